//! The DXF and the SVG.

use airsplit_model::network::Project;
use airsplit_model::progress::Progress;
use airsplit_model::units::UnitSystem;
use airsplit_testing::Example;
use dxf::entities::{Entity, EntityType};

use super::{awkward_names, report, report_in_units, try_report};
use crate::{ReportContents, ReportProblem, ReportRequest};

/// The office plan, with one of its terminals given this name.
fn plan_with_terminal_named(name: &str) -> Project {
    let mut project = Example::OfficePlan.project();
    let first = project.first();
    let network = &mut project[first].network;
    let terminal = network.ids().find(|&id| network.is_terminal(id)).unwrap();
    network[terminal].name = name.to_owned();
    project
}

fn width_of_outline(entity: &Entity) -> Option<f64> {
    let EntityType::Polyline(outline) = &entity.specific else {
        return None;
    };
    let xs: Vec<f64> = outline.vertices().map(|vertex| vertex.location.x).collect();
    Some(xs.iter().copied().reduce(f64::max)? - xs.iter().copied().reduce(f64::min)?)
}

#[test]
fn a_dxf_is_at_full_scale_in_the_unit_that_it_names() {
    // The open office is 10.8 m wide.
    for (units, unit, width) in [
        (UnitSystem::Si, dxf::enums::Units::Millimeters, 10_800.0),
        (UnitSystem::Us, dxf::enums::Units::Inches, 425.197),
    ] {
        let bytes = report_in_units(&Example::OfficePlan.project(), "a.dxf", ReportContents::default(), units);
        let drawing = dxf::Drawing::load(&mut bytes.as_slice()).unwrap();
        assert_eq!(drawing.header.version, dxf::enums::AcadVersion::R12);
        assert_eq!(drawing.header.default_drawing_units, unit);

        let mut rooms = drawing.entities().filter(|entity| entity.common.layer == "ROOMS");
        assert!(rooms.any(|room| width_of_outline(room).is_some_and(|found| (found - width).abs() < 0.002)));
    }
}

#[test]
fn a_name_stays_text_in_a_dxf() {
    let long_name = "ж".repeat(100);
    let what_fits = r"\U+0436".repeat(36);
    let cases = [
        ("Büro 会", r"B\U+00FCro \U+4F1A"),
        ("Ø200 Øst", r"%%c200 \U+00D8st"),
        ("50%", "50%"),
        ("%%u", "%%%%%%u"),
        (r"a\Pb^c", r"a\U+005CPb^ c"),
        ("a\n0\nEOF", "a 0 EOF"),
        ("a😀1", r"a\U+FFFD1"),
        (&long_name, &what_fits),
    ];
    for (name, in_file) in cases {
        let text =
            String::from_utf8(report(&plan_with_terminal_named(name), "a.dxf", ReportContents::default())).unwrap();
        assert!(text.is_ascii() && text.lines().any(|line| line == in_file), "{name}");
    }
}

#[test]
fn a_schematic_has_no_dxf() {
    let request = ReportRequest { units: UnitSystem::Si, contents: ReportContents::default() };
    let error = try_report(&Example::PaperTees.project(), "a.dxf", &request, &Progress::default()).err().unwrap();
    assert!(matches!(error.problem, ReportProblem::NoPlan));
}

#[test]
fn a_name_stays_text_in_an_svg() {
    let drawing = String::from_utf8(report(&awkward_names(), "a.svg", ReportContents::default())).unwrap();
    assert!(drawing.contains("&lt;b&gt;&amp;") && !drawing.contains("<b>"));
}
