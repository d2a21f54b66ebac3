//! Joins the trees of a circuit again, by a cut edge for each duct that was cut.

use airsplit_model::network::{End, Network, SectionId};

use super::order::SlotOrder;
use crate::solver::circuit::Circuit;
use crate::solver::circuit::mesh::{Chain, CutEdge, CutEnd, Mesh};
use crate::solver::circuit::parts::SlotBottom;
use crate::solver::linear::loop_matrix;

/// The mesh of a circuit whose slots are filled.
pub fn join_trees(circuit: &Circuit, network: &Network, order: &SlotOrder) -> Mesh {
    let mut mesh = Mesh { tree_count: circuit.tree_count(), ..Mesh::default() };
    for slot in 0..circuit.len() {
        let tree = if circuit.is_root(slot) { slot } else { mesh.tree_of[circuit.parent(slot)] };
        mesh.tree_of.push(tree);
    }
    add_chains(&mut mesh, circuit);
    add_cut_edges(&mut mesh, circuit, network, order);
    mesh.reference_ends = reference_ends(&mesh, circuit);
    mesh.matrix_pattern = loop_matrix::pattern(circuit, &mesh);
    mesh
}

/// Marks the meshed slots, and groups them into chains.
fn add_chains(mesh: &mut Mesh, circuit: &Circuit) {
    mesh.is_meshed = vec![false; circuit.len()];
    let mut meshed_legs = vec![0; circuit.len()];
    for slot in (0..circuit.len()).rev() {
        mesh.is_meshed[slot] = meshed_legs[slot] > 0 || circuit.parts(slot).bottom == SlotBottom::CutEdge;
        if mesh.is_meshed[slot] && !circuit.is_root(slot) {
            meshed_legs[circuit.parent(slot)] += 1;
        }
    }

    mesh.chain_of = vec![None; circuit.len()];
    for slot in 0..circuit.len() {
        if !circuit.is_root(slot) && !mesh.is_meshed[slot] {
            continue;
        }
        let parent = circuit.parent(slot);
        match mesh.chain_of[parent] {
            Some(chain) if meshed_legs[parent] == 1 => {
                mesh.chain_of[slot] = Some(chain);
                mesh.chains[chain].bottom = slot;
            }
            // A root finds no chain above it, because it is its own parent.
            above => {
                mesh.chain_of[slot] = Some(mesh.chains.len());
                mesh.chains.push(Chain { top: slot, bottom: slot, above });
            }
        }
    }
}

fn add_cut_edges(mesh: &mut Mesh, circuit: &Circuit, network: &Network, order: &SlotOrder) {
    let mut cut_without_fan = Vec::new();
    for (slot, placed) in order.slots.iter().enumerate() {
        let Some(end) = placed.piece.half else { continue };
        let id = placed.piece.id;
        if !mesh.halves.contains_key(&id) && !network.has_fan(id) {
            cut_without_fan.push(id);
        }
        let halves = mesh.halves.entry(id).or_default();
        match end {
            End::Near => halves.near = Some(slot),
            End::Far => halves.far = Some(slot),
        }
    }

    for (index, fan) in circuit.fans.iter().enumerate() {
        mesh.cut_edges.push(cut_edge(mesh, circuit, network, fan.section, Some(index)));
    }
    for id in cut_without_fan {
        mesh.cut_edges.push(cut_edge(mesh, circuit, network, id, None));
    }
}

fn cut_edge(mesh: &Mesh, circuit: &Circuit, network: &Network, id: SectionId, fan: Option<usize>) -> CutEdge {
    let halves = mesh.halves[&id];
    let far_side = network.direction(id);
    let mut ends = Vec::new();
    for (half, side) in [(halves.near, far_side.opposite()), (halves.far, far_side)] {
        let Some(slot) = half else { continue };
        ends.push(CutEnd {
            slot,
            is_top: circuit.is_root(slot),
            tree: mesh.tree_of[slot],
            chain: mesh.chain_of[slot].expect("a half is a root or is meshed, so it is in a chain"),
            flow_sign: circuit.parts(slot).sign(),
            rise_sign: circuit.outward(slot) * side.outward(),
            side,
        });
    }
    CutEdge { first: ends[0], second: ends.get(1).copied(), fan }
}

/// For each tree, a side of the first fan that the tree's air reaches without passing another fan.
fn reference_ends(mesh: &Mesh, circuit: &Circuit) -> Vec<CutEnd> {
    let zones = mesh.zones_between_fans();
    let mut fan_of_zone: Vec<Option<&CutEdge>> = vec![None; zones.len()];
    for edge in mesh.fan_edges() {
        for end in edge.ends() {
            fan_of_zone[zones[end.tree]].get_or_insert(edge);
        }
    }

    let mut references = Vec::new();
    for tree in 0..circuit.tree_count() {
        // Where a duct leads round a fan, both sides of the fan lie in the zone. The tree's own direction then decides.
        let direction = circuit.parts(tree).direction;
        let reference = fan_of_zone[zones[tree]].and_then(|edge| {
            let ends_in_zone = edge.ends().filter(|end| zones[end.tree] == zones[tree]);
            ends_in_zone.min_by_key(|end| end.side != direction)
        });
        references.push(reference.unwrap_or(mesh.cut_edges[0].first));
    }
    references
}
