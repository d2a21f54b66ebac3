//! Judges whether rows whose flows only fall may be parallel branches, and not one run.
//!
//! All flows here are listed from the fan on, and none is above the one before it.

use airsplit_model::network::FLOW_ROUNDING;

pub fn may_be_branches(flows: &[f64], names: &[&str]) -> bool {
    has_equal_branches(flows)
        || has_named_branches(flows, names)
        || (!is_numbered_run(flows, names) && add_up_as_whole_tree(flows))
}

fn is_about(flow: f64, expected: f64) -> bool {
    (flow - expected).abs() <= FLOW_ROUNDING * expected
}

/// A name without the number or the single letter that counts it: "Branch" of "Branch B", and "s" of "s12".
fn name_stem(name: &str) -> &str {
    const SEPARATORS: [char; 4] = [' ', '-', '_', '.'];

    let is_one_character = |word: &str| word.chars().count() == 1;
    match name.rsplit_once(SEPARATORS) {
        Some((stem, last_word)) if is_one_character(last_word) => stem,
        None if is_one_character(name) => "",
        _ => name.trim_end_matches(|last: char| last.is_ascii_digit() || SEPARATORS.contains(&last)),
    }
}

/// Whether rows with the same flow could share the flow of the row before them.
fn has_equal_branches(flows: &[f64]) -> bool {
    let groups: Vec<&[f64]> = flows.chunk_by(|&flow, &next| is_about(next, flow)).collect();
    groups.windows(2).any(|pair| {
        let trunk_flow = pair[0][0];
        let branch_flow = pair[1][0];
        let branch_count = pair[1].len() as f64;
        let shares = (trunk_flow / branch_flow).round();

        let some_take_it_all = (2.0..=branch_count).contains(&shares) && is_about(shares * branch_flow, trunk_flow);
        let many_take_a_part = (3.0..=shares).contains(&branch_count);
        some_take_it_all || many_take_a_part
    })
}

/// Whether rows that are named alike, such as "Branch A" and "Branch B", could all be fed by the row before them.
fn has_named_branches(flows: &[f64], names: &[&str]) -> bool {
    let mut start = 0;
    for group in names.chunk_by(|name, next| name_stem(name) == name_stem(next)) {
        let sum: f64 = flows[start..start + group.len()].iter().sum();
        if start > 0 && group.len() > 1 && sum <= flows[start - 1] * (1.0 + FLOW_ROUNDING) {
            return true;
        }
        start += group.len();
    }
    false
}

/// The flows of a run that fall step by step may add up by chance. Such a run is numbered from end to end, and keeps
/// most of its air in its first step.
fn is_numbered_run(flows: &[f64], names: &[&str]) -> bool {
    flows.len() > 3
        && flows[1] > flows[0] / 2.0
        && !is_about(flows[1] + flows[2], flows[0])
        && flows.is_sorted_by(|flow, next| flow > next)
        && names.iter().all(|name| name_stem(name) == name_stem(names[0]))
}

/// Whether the rows make a tree that leaves no branch out. In such a tree the last rows add up to an earlier row, the
/// rows before those add up to another, and so on until the rows that are left add up to the first.
fn add_up_as_whole_tree(mut flows: &[f64]) -> bool {
    let trunk_count = flows.iter().take_while(|&&flow| is_about(flow, flows[0])).count();
    let mut flow_after_trunk: f64 = flows[trunk_count..].iter().sum();
    while flows.len() > trunk_count + 1 {
        if is_about(flow_after_trunk, flows[0]) {
            return true;
        }
        let Some(first) = start_of_last_branches(flows, trunk_count) else { return false };
        flow_after_trunk -= flows[first..].iter().sum::<f64>();
        flows = &flows[..first];
    }
    false
}

/// The index from which on the last two or more flows add up to an earlier flow.
fn start_of_last_branches(flows: &[f64], trunk_count: usize) -> Option<usize> {
    let mut sum = flows[flows.len() - 1];
    for first in (trunk_count + 1..flows.len() - 1).rev() {
        sum += flows[first];
        let large_enough_count = flows[..first].partition_point(|&flow| flow >= sum * (1.0 - FLOW_ROUNDING));
        if large_enough_count > 0 && is_about(sum, flows[large_enough_count - 1]) {
            return Some(first);
        }
    }
    None
}
