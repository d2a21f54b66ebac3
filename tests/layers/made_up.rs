//! The checker itself, on made-up sources.

use crate::resolve::{self, Imports};
use crate::{rules, scan};

fn imports(sources: &[(&str, &str)]) -> Imports {
    resolve::imports(&scan::scan(sources))
}

#[test]
fn a_downward_import_is_caught_however_it_is_written() {
    for text in [
        "use crate::solver::Solver;",
        "use crate::solver::{Solver as Other};",
        "use crate::solver::{self}; fn f() { solver::Solver::new(); }",
        "use crate::solver::*; fn f(_: Solver) {}",
        "fn f(_: Vec<super::super::solver::Solver>) {}",
        "fn f() { assert!(matches!(x, crate::solver::Solver { .. })); }",
        "mod inner { use crate::solver::Solver; }",
    ] {
        let found = rules::downward(&imports(&[
            ("network/graph.rs", text),
            ("solver/mod.rs", "mod newton; pub use newton::Solver;"),
            ("solver/newton.rs", "pub struct Solver;"),
        ]));
        assert!(found.len() == 1 && found[0].ends_with("from solver/newton.rs"), "{text}: {found:?}");
    }
}

#[test]
fn the_two_fronts_may_import_upward_but_not_each_other() {
    let found = rules::downward(&imports(&[
        ("units.rs", "pub struct Flow;"),
        ("cli.rs", "use crate::units::Flow; pub fn run() { crate::app::open() }"),
        ("app.rs", "pub fn open() { crate::cli::run() }"),
    ]));
    assert_eq!(found, ["app.rs imports crate::cli::run from cli.rs", "cli.rs imports crate::app::open from app.rs"]);
}

#[test]
fn a_circle_is_caught_through_a_reexport_and_a_glob() {
    let found = rules::circles(&imports(&[
        ("solver/mod.rs", "mod a; mod b; pub use a::A; pub use b::*;"),
        ("solver/a.rs", "use super::B; pub struct A(B);"),
        ("solver/b.rs", "records! { B } fn f(_: crate::solver::A) {}"),
    ]));
    assert_eq!(found, ["solver/a.rs -> solver/b.rs (B) -> solver/a.rs (crate::solver::A)"]);
}

#[test]
fn a_parent_is_on_a_circle_only_if_it_uses_the_child_that_uses_it() {
    let circles = |parent: &str| {
        rules::circles(&imports(&[("app/mod.rs", parent), ("app/show.rs", "use super::App; pub fn show(_: App) {}")]))
    };
    assert!(circles("mod show; pub use show::show; pub struct App;").is_empty());
    assert_eq!(circles("mod show; pub struct App; fn f() { show::show(App) }").len(), 1);
    assert_eq!(circles("mod show; pub use show::show; pub struct App; fn f() { show(App) }").len(), 1);
}

#[test]
fn test_code_is_left_out() {
    let down = "use crate::app::App;";
    let found = imports(&[
        ("app.rs", "pub struct App;"),
        ("testing.rs", down),
        ("units/tests/laws.rs", down),
        ("units/samples.rs", down),
        ("units/mod.rs", "#[cfg(test)] mod samples; #[cfg(test)] use crate::app::App;"),
        ("units/flow.rs", "impl Flow { #[cfg(test)] fn f(_: crate::app::App) {} }"),
    ]);
    assert!(rules::downward(&found).is_empty() && rules::unplaced(&found).is_empty());
}

#[test]
fn a_confined_crate_is_caught_even_behind_a_reexport() {
    let found = rules::strayed_crates(&imports(&[
        ("network.rs", "pub use petgraph::graph::NodeIndex;"),
        ("solver.rs", "use crate::network::NodeIndex;"),
        ("files.rs", "fn f(_: egui_plot::Line) {}"),
        ("app.rs", "use eframe::egui;"),
    ]));
    assert_eq!(found, ["files.rs uses egui_plot", "solver.rs uses petgraph"]);
}

#[test]
fn of_the_formats_only_the_report_may_use_the_schedule() {
    let found = rules::crossed_formats(&imports(&[
        ("files/schedule/mod.rs", "pub fn table() {}"),
        ("files/report/pdf.rs", "use crate::files::schedule::table;"),
        ("files/open.rs", "use super::schedule::table;"),
        ("files/fan.rs", "use super::schedule::table;"),
    ]));
    assert_eq!(found, ["files/fan.rs imports super::schedule::table from files/schedule/mod.rs"]);
}

#[test]
fn what_cannot_be_placed_is_reported() {
    let found = rules::unplaced(&imports(&[("extra.rs", ""), ("units.rs", "use crate::extra::Gone;")]));
    assert_eq!(found, ["extra.rs is in no layer", "units.rs names crate::extra::Gone, which was not found"]);
}
