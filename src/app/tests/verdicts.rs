//! The window's verdict after an edit is the one that the saved project gives.

use airsplit_engine::study::Verdict;
use airsplit_formats::table::Cell;
use airsplit_model::network::{Control, ControlKind, FittingKind, FlowSign, Part, PartKind};
use airsplit_model::units::{Flow, Quantity, Unit, UnitSystem};

use super::*;
use crate::app::edits::edit::Edit;
use crate::app::edits::project_edits::use_part;
use crate::app::state::document::Document;
use crate::app::state::session::Session;

fn session_of(text: &str) -> Session {
    Session::new(Document::new(project(text), "test"), UnitSystem::Si)
}

/// Returns the session's verdict, after checking it against a fresh solve of the saved project.
fn checked_verdict(session: &Session) -> String {
    let saved = reopened(session.project());
    let system = &saved[saved.first()];
    let shown = session.live.verdict.as_ref().unwrap().sentence.clone();
    let solved = airsplit_engine::study::solve(system).unwrap();
    assert_eq!(shown, Verdict::of(system, &solved).sentence(system, &solved, UnitSystem::Si));
    shown
}

fn set_design(session: &mut Session, name: &str, m3h: f64) {
    let flow = Some(Flow::of(m3h, Unit::CubicMetrePerHour));
    session.apply(Edit::ducts(&[id(session.system(), name)], move |duct| duct.operation.set_design(flow)));
}

#[test]
fn readings_stop_confirming_the_balance_once_a_damper_moves() {
    let mut session = session_of(
        "id,from,length_m,diameter_mm,design_m3h,damper_deg,measured_m3h\n\
         m,,5,250,,,\n\
         a,m,2,160,200,0,204\n\
         b,m,2,160,200,0,197\n",
    );
    assert!(checked_verdict(&session).starts_with("Balanced, by measurement"));

    let control = Control { section: id(session.system(), "a"), kind: ControlKind::Damper };
    session.move_control(control, ControlKind::Damper.setting(0.6));
    session.end_gesture();
    assert!(checked_verdict(&session).starts_with("Not balanced"));

    session.undo();
    assert!(checked_verdict(&session).starts_with("Balanced, by measurement"));

    session.apply(Edit::sections(&[control.section], |section| section.set(ControlKind::Damper.setting(0.6))));
    assert!(checked_verdict(&session).starts_with("Not balanced"));
}

#[test]
fn a_part_keeps_its_rating_and_objects_when_its_air_triples() {
    let mut session = session_of("id,length_m,diameter_mm,design_m3h,loss_pa\nd,5,500,600,150\n");
    set_design(&mut session, "d", 1800.0);
    assert!(
        checked_verdict(&session)
            .starts_with("Not balanced: a part in d carries 1800 m³/h, and is rated for 600.0 m³/h")
    );
}

#[test]
fn a_generic_part_is_given_the_size_for_its_duct() {
    let mut session = session_of("id,length_m,diameter_mm,design_m3h\nd,5,500,500\n");
    let silencer = Part::generics().into_iter().find(|part| part.kind == PartKind::Silencer).unwrap();
    let duct = id(session.system(), "d");
    session.apply(use_part(silencer, &[duct], |section, part| section.add_part(FittingKind::Part(part))));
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

    // The link is drawn from the north side to the south side. Its air goes towards the side with the larger outlet.
    for (north_flow, south_flow, counting) in [(900.0, 100.0, FlowSign::AgainstAir), (100.0, 900.0, FlowSign::WithAir)]
    {
        set_design(&mut session, "a", north_flow);
        set_design(&mut session, "b", south_flow);
        assert_eq!(session.system().network.counting(id(session.system(), "link")), counting);
    }

    let system = session.system();
    let solved = session.live.results().unwrap();
    for id in system.network.ids() {
        let row = airsplit_report::tables::section_row(system, solved, id);
        // These columns hold the flow, the velocity and the friction, which are never shown as negative.
        for column in [2, 4, 5] {
            assert!(matches!(row[column], Cell::Number(value) if value > 0.0));
        }
    }
}
