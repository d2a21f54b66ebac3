//! Cases, air handlers and manifolds, as a designer makes them in the window.

use airsplit_engine::study::compare::{Comparison, Variant};
use airsplit_model::network::Mixing;
use airsplit_model::physics::shape::Shape;
use airsplit_model::progress::Progress;

use super::*;
use crate::app::commands::tool::Tool;

fn shapes(window: &Window) -> Vec<Shape> {
    let network = &window.system().network;
    network.ids().map(|id| network[id].shape).collect()
}

#[test]
fn a_flow_that_is_typed_in_a_case_belongs_to_that_case_alone() {
    let mut window = Window::with_plain_trunk();
    assert!(!window.shows("This case"));
    let first_flow = window.design("b1").map(m3h);
    let sizes = shapes(&window);

    window.run(Command::AddCase);
    window.fill("Case's name", "Night");
    window.fill("Wanted flows", "40");
    window.select("b1");
    window.fill("Design flow", "20");
    assert_close(m3h(window.design("b1").unwrap()), 20.0, 1e-9);
    assert_close(m3h(window.design("b2").unwrap()), 0.4 * first_flow.unwrap(), 1e-9);
    window.select("b3");
    window.click("Shut in this case");
    assert_eq!(window.flow("b3"), 0.0);
    window.visit_every_tab();

    window.app_mut().session.show_case(0);
    window.settle();
    assert_eq!(window.design("b1").map(m3h), first_flow);
    assert!(window.flow("b3") > 0.0);
    assert_eq!(shapes(&window), sizes);
}

#[test]
fn undo_brings_back_a_case_that_was_removed() {
    let mut window = Window::with_plain_trunk();
    window.run(Command::AddCase);
    window.select("b2");
    window.click("Shut in this case");
    let with_case = window.app().session.document().project().clone();

    window.run(Command::RemoveCase);
    assert!(!window.project().shared().has_several_cases());
    window.run(Command::Undo);
    assert_eq!(*window.app().session.document().project(), with_case);
}

#[test]
fn a_machines_flow_holds_in_all_cases_of_any_two() {
    let mut window = Window::with_plain_trunk();
    window.run(Command::AddCombinations);
    window.click("Make the cases");
    // Five outlets make ten pairs.
    assert_eq!(window.project().shared().running_cases().len(), 10);

    window.select("b1");
    window.fill("Design flow", "400");
    window.click("Next");
    assert_eq!(window.project().shared().case.name, "b1 + b3");
    assert_close(m3h(window.design("b1").unwrap()), 400.0, 1e-9);
    assert_eq!(window.flow("b2"), 0.0);
}

#[test]
fn an_air_handler_is_placed_with_both_sides_and_feeds_a_manifold() {
    let mut window = Window::tall();
    window.key(Modifiers::COMMAND, Key::N);
    window.run(Command::UseTool(Tool::AirHandler(Mixing::Without)));
    assert_eq!(window.project().air_handlers(), ["AHU 1"]);
    assert_eq!(window.project().system_ids().len(), 2);

    window.select("t1");
    window.run(Command::AddManifold);
    window.click("Add a tube to the manifold");
    assert_close(window.flow("t1"), 4.0 * 30.0, 1e-6);
    window.fill("Length", "1");
    assert!(window.shows("Not balanced"));
    window.click("Balance");
    assert!(window.shows("Balanced"));
    assert!(window.section("b4").damper.unwrap().angle > window.section("b1").damper.unwrap().angle);

    window.select("supply side");
    assert!(window.shows("Supply, external") && window.shows("Unit's SFP"));
}

#[test]
fn the_best_sensor_and_reset_are_one_click_away() {
    let mut window = Window::tall();
    window.run(Command::OpenExample(Example::VariableVolume));
    window.click("Cases");
    let pressure = |window: &Window| window.app().session.live.results().unwrap().source_pressure().0;
    let with_own_sensor = pressure(&window);

    window.click("Use the best sensor");
    assert!(window.section("t8").has_sensor && !window.section("t6").has_sensor);
    assert!(pressure(&window) < with_own_sensor);
    window.click("Use pressure reset");
    window.click("Minimum");
    assert_close(window.flow("north"), 150.0, 1e-4);
}

#[test]
fn a_drawn_fan_goes_into_an_air_handler_whose_parts_are_internal() {
    let mut window = Window::tall();
    let pressure = |window: &Window| window.app().session.live.results().unwrap().source_pressure().0;
    let bare = pressure(&window);
    window.select("t1");
    window.click("Put it in an air handler");
    assert_eq!(window.project().air_handlers(), ["AHU 1"]);
    // The generic filter, heat recovery and coil lose 100, 150 and 60 Pa at the unit's flow.
    assert_near(pressure(&window), bare + 310.0, 1.0);
}

#[test]
fn stopping_one_fan_of_an_air_handler_stops_the_unit_in_that_case() {
    let mut window = Window::tall();
    window.run(Command::OpenExample(Example::House));
    window.app_mut().session.show_case(1);
    window.settle();
    window.choose("Source", "Stopped");
    let stopped = |project: &Project| project.systems().filter(|(_, system)| system.network.is_stopped()).count();
    assert_eq!([stopped(window.project()), stopped(&window.project().in_case(0))], [2, 0]);

    window.choose("Source", "The design total");
    assert_eq!(stopped(window.project()), 0);
}

#[test]
fn a_variant_that_is_taken_in_one_case_keeps_the_plate_of_a_shut_branch() {
    let mut window = Window::tall();
    let plate = window.section("b3").inlet.separator;
    window.run(Command::AddCase);
    window.select("b3");
    window.click("Shut in this case");
    let comparison = Comparison::of(window.system(), &Progress::default()).unwrap();
    let taken = comparison.get(Variant::Separators).unwrap().system(window.system());
    assert!(plate.is_some() && taken.network[window.id("b3")].inlet.separator == plate);
}
