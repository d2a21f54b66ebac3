//! When two networks count as equal. Their ids may differ, since saving and opening hands out new ids.

use super::graph::{End, Network};

/// Equal networks list equal sections in the same order, joined in the same way.
impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        if self.len() != other.len()
            || self.node_count() != other.node_count()
            || self.geometry != other.geometry
            || self.case.wind != other.case.wind
        {
            return false;
        }

        // The ids may differ, so each node is paired with the other network's node when it is first met.
        let mut paired_nodes = vec![None; self.node_bound()];
        for (mine, theirs) in self.ids().zip(other.ids()) {
            let is_same_duct = self[mine] == other[theirs]
                && self.operation(mine) == other.operation(theirs)
                && self.cases(mine) == other.cases(theirs)
                && self.direction(mine) == other.direction(theirs)
                && self.counting(mine) == other.counting(theirs);
            if !is_same_duct {
                return false;
            }

            for end in End::BOTH {
                let their_node = other.node_id(theirs, end);
                let is_same_end = *paired_nodes[self.node_index(mine, end)].get_or_insert(their_node) == their_node
                    && self.node(mine, end) == other.node(theirs, end)
                    && self.node_name(mine, end) == other.node_name(theirs, end)
                    && self.is_in_line(mine, end) == other.is_in_line(theirs, end);
                if !is_same_end {
                    return false;
                }
            }
        }
        true
    }
}
