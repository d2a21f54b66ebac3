//! Whether rows whose flows only fall may be parallel branches, and not one run.

use airsplit_model::network::ROUNDING;

fn is_about(flow: f64, wanted: f64) -> bool {
    (flow - wanted).abs() <= ROUNDING * wanted
}

/// A name without the number or the single letter that counts it: "Branch" of "Branch B", and "s" of "s12".
fn series_of(name: &str) -> &str {
    let is_counter = |word: &str| word.chars().count() == 1;
    match name.rsplit_once([' ', '-', '_', '.']) {
        Some((series, last)) if is_counter(last) => series,
        None if is_counter(name) => "",
        _ => name.trim_end_matches(|c: char| c.is_ascii_digit() || " -_.".contains(c)),
    }
}

/// Whether rows with the same flow could share the flow of the row before them.
fn has_equal_branches(flows: &[f64]) -> bool {
    let groups: Vec<&[f64]> = flows.chunk_by(|&a, &b| is_about(b, a)).collect();
    groups.windows(2).any(|pair| {
        let (trunk, branch, count) = (pair[0][0], pair[1][0], pair[1].len() as f64);
        let shares = (trunk / branch).round();
        (shares >= 2.0 && shares <= count && is_about(shares * branch, trunk)) || (count >= 3.0 && count <= shares)
    })
}

/// Whether rows that are named alike, such as "Branch A" and "Branch B", could all be fed by the row before them.
fn has_named_branches(flows: &[f64], names: &[&str]) -> bool {
    let mut start: usize = 0;
    for group in names.chunk_by(|a, b| series_of(a) == series_of(b)) {
        let sum: f64 = flows[start..start + group.len()].iter().sum();
        if start > 0 && group.len() > 1 && sum <= flows[start - 1] * (1.0 + ROUNDING) {
            return true;
        }
        start += group.len();
    }
    false
}

/// Whether the rows make a tree that leaves no branch out: the last rows add up to an earlier one, and so on to the first.
fn is_whole_tree(mut flows: &[f64]) -> bool {
    let trunks = flows.iter().take_while(|&&flow| is_about(flow, flows[0])).count();
    let mut rest: f64 = flows[trunks..].iter().sum();
    while flows.len() > trunks + 1 && !is_about(rest, flows[0]) {
        let (mut first, mut sum) = (flows.len() - 1, flows[flows.len() - 1]);
        loop {
            first -= 1;
            sum += flows[first];
            if first <= trunks {
                return false;
            }
            let large = flows[..first].partition_point(|&flow| flow >= sum * (1.0 - ROUNDING));
            if large > 0 && is_about(sum, flows[large - 1]) {
                break;
            }
        }
        (flows, rest) = (&flows[..first], rest - sum);
    }
    flows.len() > trunks + 1
}

/// The rows start at the fan, and no flow is above the one before it.
pub fn may_branch(flows: &[f64], names: &[&str]) -> bool {
    // Flows that fall step by step may add up by chance. Such a run is numbered through, and keeps most of its air at first.
    let is_numbered_run = flows.len() > 3
        && flows[1] > flows[0] / 2.0
        && !is_about(flows[1] + flows[2], flows[0])
        && flows.is_sorted_by(|before, after| before > after)
        && names.iter().all(|name| series_of(name) == series_of(names[0]));
    has_equal_branches(flows) || has_named_branches(flows, names) || (!is_numbered_run && is_whole_tree(flows))
}
