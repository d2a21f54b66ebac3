//! Drawing and editing a schematic with the pointer.

use airsplit_model::network::ControlKind;
use airsplit_model::physics::shape::Shape;

use super::*;

fn gate(window: &Window, name: &str) -> f64 {
    window.section(name).inlet.separator.unwrap().gate.0
}

#[test]
fn a_drag_and_a_balance_are_one_undo_step_each() {
    let mut window = Window::new();
    window.drag_handle("Separator plate of b1", vec2(0.0, -30.0));
    let dragged = window.project().clone();
    window.click("Balance");
    assert_close(window.flow("b3"), 250.0, 0.001);

    window.click("Undo");
    assert_eq!(*window.project(), dragged);

    window.key(Modifiers::COMMAND, Key::Z);
    assert!(*window.project() == Example::FiveBranches.project());
    assert!(!window.app().session.document().is_unsaved());

    window.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(*window.project(), dragged);
}

#[test]
fn escape_takes_a_drag_back() {
    let mut window = Window::new();
    let handle = window.centre("Separator plate of b2");
    window.press(handle);
    window.move_to(handle + vec2(0.0, 20.0));
    window.key(Modifiers::NONE, Key::Escape);
    window.release(handle + vec2(0.0, 20.0));
    assert_eq!(*window.project(), Example::FiveBranches.project());
}

#[test]
fn a_plate_is_nudged_and_typed_at_its_handle() {
    let mut window = Window::new();
    window.focus("Separator plate of b2");
    window.key(Modifiers::NONE, Key::ArrowUp);
    window.key(Modifiers::SHIFT, Key::ArrowDown);
    assert_eq!(gate(&window, "b2"), 0.339);

    window.key(Modifiers::NONE, Key::Enter);
    window.enter("0,3");
    assert_eq!(gate(&window, "b2"), 0.3);

    window.fill("Plate b", "4 in");
    assert_eq!(gate(&window, "b2"), 0.254);
}

#[test]
fn a_damper_is_dragged_shut() {
    let mut window = Window::new();
    window.click_on(4.0, 1.0);
    window.run(Command::ToggleControl(ControlKind::Damper));
    window.drag(window.centre("Damper blade of b2"), window.at(3.0, 0.7));
    assert_eq!(window.section("b2").damper.unwrap().angle.0, 90.0);
    assert_eq!(window.flow("b2"), 0.0);
}

#[test]
fn a_branch_is_stretched_resized_moved_and_deleted_with_the_mouse() {
    let mut window = Window::new();
    window.click_on(4.0, 1.0);
    let metre = window.at(0.0, 1.0).y - window.at(0.0, 0.0).y;
    window.drag_handle("Move the end of b2", vec2(0.0, 0.5 * metre));
    window.drag_handle("Resize b2", vec2(-0.1 * metre, 0.0));
    assert_eq!(window.section("b2").length.0, 2.0);
    assert_eq!(window.section("b2").shape, Shape::rectangular_mm(600.0, 200.0));

    window.drag(window.centre("Reattach b2"), window.at(7.0, -0.2));
    let placed = *window.app().session.live.layout.get(window.id("b2"));
    assert_eq!(placed.start, Point::new(7.0, 0.0));
    assert_eq!(placed.end, Point::new(7.0, -2.0));

    window.right_click_at(window.at(7.0, -0.6));
    window.click_item("Delete");
    assert_eq!(window.system().network.len(), 8);
}

#[test]
fn a_duct_cannot_be_moved_onto_one_that_it_feeds() {
    let mut window = Window::new();
    window.select("t2");
    window.drag(window.centre("Reattach t2"), window.at(7.0, 0.0));
    assert!(window.shows("would close a loop"));
    assert!(*window.project() == Example::FiveBranches.project());
}

#[test]
fn a_box_selects_several_ducts_for_one_edit() {
    let mut window = Window::new();
    window.send(Event::ModifiersChanged(Modifiers::SHIFT));
    window.draw((1.0, 0.6), (7.0, 1.3));
    window.send(Event::ModifiersChanged(Modifiers::NONE));
    window.fill("Design flow", "120 cfm");
    let designs = ["b1", "b2", "b3", "b4"].map(|name| m3h(window.design(name).unwrap()).round());
    assert_eq!(designs, [204.0, 204.0, 204.0, 250.0]);
}

#[test]
fn a_subtree_is_copied_and_pasted() {
    let mut window = Window::new();
    window.run(Command::OpenExample(Example::Office));
    window.click_on(6.0, 1.0);
    let copied = window.copy();
    window.click_on(11.0, 0.0);
    window.send(Event::Paste(copied));
    assert_eq!(window.system().network.outlets().count(), 10);
}

#[test]
fn a_tap_within_one_frame_works_a_handle() {
    let mut window = Window::new();
    for label in ["Separator plate of b2", "Extend b1"] {
        window.tap_at(window.centre(label));
        assert!(window.app().session.selected().is_some(), "{label}");
    }
    assert_eq!(window.system().network.len(), Example::FiveBranches.project().section_count() + 1);
}

#[test]
fn a_branch_is_cut_and_pasted_with_its_name_and_its_separator() {
    let mut window = Window::new();
    window.click_on(4.0, 1.0);
    let cut = window.clipboard_after(Event::Cut).unwrap();
    window.click_on(7.0, 0.0);
    window.send(Event::Paste(cut));
    assert_eq!(gate(&window, "b2"), 0.33);
    assert_eq!(window.system().network.outlets().count(), 5);
}

#[test]
fn joining_two_outlets_says_that_both_are_gone() {
    let mut window = Window::with_plain_trunk();
    window.select("b1");
    window.drag_handle("Move the end of b1", window.at(4.0, 1.5) - window.at(2.0, 1.5));
    assert_eq!(window.system().network.outlets().count(), 3);
    assert!(window.shows("closes a ring. The outlets b1, b2 are gone, with their 500.0 m³/h"));

    window.run(Command::Undo);
    window.select("b1");
    window.drag_handle("Move the end of b1", window.at(4.0, 1.0) - window.at(2.0, 1.5));
    assert!(window.shows("The outlet b1 is gone, with its 250.0 m³/h"));

    window.run(Command::Undo);
    window.draw((2.0, 1.0), (4.0, 1.0));
    assert!(window.shows("closes a ring"));
    assert!(!window.shows("gone"));
}

#[test]
fn separators_keep_their_tees_when_a_ring_closes_round_them() {
    for end in [(5.0, 0.0), (7.0, 0.0), (9.0, 0.0), (10.0, 0.0)] {
        let mut window = Window::tall();
        let gates = BRANCHES.map(|name| gate(&window, name));
        window.draw((1.0, 0.0), (1.0, -2.0));
        window.draw_on(end.0, -2.0);
        window.draw_on(end.0, end.1);
        let notice = window.app().session.notice.clone().unwrap().text;
        assert!(notice.contains("closes a ring"), "{end:?}: {notice}");
        assert!(!notice.contains("No separator"), "{end:?}: {notice}");
        for project in [window.project().clone(), reopened(window.project())] {
            let system = first(&project);
            for name in BRANCHES {
                let trunk = system.network.parent(id(&system, name)).unwrap();
                assert!(system.network[id(&system, name)].inlet.separator.is_some(), "{end:?} {name}");
                assert!(system.network.offset(trunk).x > 0.0, "the plate of {name} faces the fan, for {end:?}");
            }
        }
        assert_eq!(BRANCHES.map(|name| gate(&window, name))[..4], gates[..4]);
        assert_close(BRANCHES.iter().map(|name| window.flow(name)).sum(), 1250.0, 1e-6);
    }
}

#[test]
fn a_separator_whose_tee_becomes_a_cross_is_removed_with_a_warning() {
    let mut window = Window::tall();
    window.draw((1.0, 0.0), (1.0, -2.0));
    window.draw_on(6.0, -2.0);
    window.draw_on(6.0, 0.0);
    assert!(window.section("b3").inlet.separator.is_none());
    assert!(window.shows("No separator now at b3"));
}
