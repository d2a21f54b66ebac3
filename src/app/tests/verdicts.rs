//! The window's verdict after an edit is the one that the saved project gives.

use airsplit_engine::study::Verdict;
use airsplit_model::network::{ControlKind, Counting, FittingKind, Part, PartKind};
use airsplit_model::units::{Flow, Quantity, Unit, Units};
use airsplit_testing::{id, project};

use super::*;
use crate::app::edits::edit::Edit;
use crate::app::state::document::Document;
use crate::app::state::session::Session;

fn session_of(text: &str) -> Session {
    Session::new(Document::new(project(text), "test"), Units::Si)
}

/// Also checks it against the saved project's.
fn verdict(session: &Session) -> String {
    let saved = reopened(&airsplit_formats::project::to_text(session.project()));
    let (system, shown) = (&saved[saved.first()], session.live.verdict.as_ref().unwrap().1.clone());
    let solved = airsplit_engine::study::solve(system).unwrap();
    assert_eq!(shown, Verdict::of(system, &solved).sentence(system, &solved, Units::Si));
    shown
}

fn set_design(session: &mut Session, name: &str, m3h: f64) {
    let flow = Some(Flow::of(m3h, Unit::CubicMetrePerHour));
    session.apply(Edit::ducts(&[id(session.system(), name)], move |it| it.operation.set_design(flow)));
}

#[test]
fn readings_stop_confirming_the_balance_once_a_damper_moves() {
    let mut session = session_of(
        "id,from,length_m,diameter_mm,design_m3h,damper_deg,measured_m3h\nm,,5,250,,,\na,m,2,160,200,0,204\nb,m,2,160,200,0,197\n",
    );
    assert!(verdict(&session).starts_with("Balanced, by measurement"));
    let control = airsplit_model::network::Control { section: id(session.system(), "a"), kind: ControlKind::Damper };
    session.adjust(control, ControlKind::Damper.setting(0.6));
    session.end_gesture();
    assert!(verdict(&session).starts_with("Not balanced"));
    session.undo();
    assert!(verdict(&session).starts_with("Balanced, by measurement"));
    session.apply(Edit::sections(&[control.section], |it| it.set(ControlKind::Damper.setting(0.6))));
    assert!(verdict(&session).starts_with("Not balanced"));
}

#[test]
fn a_part_keeps_its_rating_and_objects_when_its_air_triples() {
    let mut session = session_of("id,length_m,diameter_mm,design_m3h,loss_pa\nd,5,500,600,150\n");
    set_design(&mut session, "d", 1800.0);
    assert!(verdict(&session).starts_with("Not balanced: a part in d carries 1800 m³/h, and is rated for 600.0 m³/h"));
}

#[test]
fn a_generic_part_is_given_the_size_for_its_duct() {
    let mut session = session_of("id,length_m,diameter_mm,design_m3h\nd,5,500,500\n");
    let silencer = Part::generics().into_iter().find(|part| part.kind == PartKind::Silencer).unwrap();
    let duct = id(session.system(), "d");
    session.apply(crate::app::edits::project_edits::use_part(silencer, &[duct], |it, part| {
        it.add_part(FittingKind::Part(part))
    }));
    for flow in [500.0, 2000.0, 8000.0] {
        set_design(&mut session, "d", flow);
        assert_close(session.live.results().unwrap().section(duct).fittings.0, 20.0, 1e-6);
        assert_eq!(session.project().shared().catalogue.iter().count(), 1);
    }
}

#[test]
fn a_drawn_ring_counts_by_the_way_that_its_air_goes() {
    let duct = |name: &str, from: u32, to: u32, more: &str| {
        format!("(id: \"{name}\", from: {from}, to: {to}, length_m: 5, diameter_mm: 250{more}),")
    };
    let ducts = [
        duct("fan", 1, 2, ", fan: DesignFlow"),
        duct("north", 2, 3, ""),
        duct("south", 2, 4, ""),
        duct("link", 3, 4, ""),
        duct("a", 3, 5, ", design_m3h: 100"),
        duct("b", 4, 6, ", design_m3h: 100"),
    ];
    let mut session = session_of(&format!("(version: 3, ducts: [{}])", ducts.concat()));
    let mut countings = Vec::new();
    for (a, b) in [(900.0, 100.0), (100.0, 900.0)] {
        set_design(&mut session, "a", a);
        set_design(&mut session, "b", b);
        countings.push(session.system().network.counting(id(session.system(), "link")));
    }
    assert!(countings.contains(&Counting::WithAir) && countings.contains(&Counting::AgainstAir));
    let (system, solved) = (session.system(), session.live.results().unwrap());
    for id in system.network.ids() {
        let row = airsplit_report::tables::section_row(system, solved, id);
        // Its flow, its velocity and its friction.
        assert!([2, 4, 5].iter().all(|&at| matches!(row[at], airsplit_formats::table::Cell::Number(it) if it > 0.0)));
    }
}
