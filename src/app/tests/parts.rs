//! Terminals, catalogue parts, regulators, dampers and leakage.

use airsplit_model::network::{PartOrigin, Placement};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::friction::Material;
use airsplit_model::physics::shape::Profile;

use super::*;

/// A rated part loses its rated loss times the square of its share of the rated flow.
#[track_caller]
fn assert_rated(window: &Window, section: &str, part: &str, rated_loss: f64, rated_flow: f64) {
    assert_close(window.loss(section, part), rated_loss * (window.flow(section) / rated_flow).powi(2), 1e-6);
}

#[test]
fn every_use_follows_a_change_in_the_catalogue() {
    let mut window = Window::with_plain_trunk();
    window.select_all_of(&BRANCHES);
    window.choose("Terminal", "Generic diffuser Ø160");
    assert!(window.shows("Generic figures"));
    assert_rated(&window, "b1", "Generic diffuser Ø160", 20.0, 200.0);

    window.click("Edit the part");
    assert!(window.shows("used in 5 places"));
    assert!(!window.shows("Remove the part"));

    window.fill("Part's name", "Swirl 160");
    window.fill("Rated loss", "35");
    window.click("It has its own damper");
    for name in BRANCHES {
        assert_rated(&window, name, "Swirl 160", 35.0, 200.0);
        assert_eq!(window.section(name).damper.unwrap().blades, Blades::InTerminal);
    }
    assert!(window.project().shared().catalogue.iter().all(|(_, part)| part.origin == PartOrigin::User));

    window.choose("Given by", "A k-factor");
    assert_rated(&window, "b3", "Swirl 160", 35.0, 200.0);

    window.fill("k-factor", "10 L/s");
    assert_rated(&window, "b3", "Swirl 160", 1.0, 36.0);

    window.click("Close");

    window.click("Balance");
    for name in BRANCHES {
        assert_close(window.flow(name), 250.0, 0.001);
    }
    window.choose("Terminal", "Own rated loss");
    window.fill("Terminal's loss", "30");
    window.fill("Rated at", "300");
    assert_rated(&window, "b2", "Terminal", 30.0, 300.0);
    assert!(window.system().controls().is_empty(), "the old terminals took their dampers along");
}

#[test]
fn parts_are_made_pasted_read_and_removed() {
    let mut window = Window::with_plain_trunk();
    let folder = tempfile::tempdir().unwrap();
    let names = |window: &Window| -> Vec<String> {
        window.project().shared().catalogue.iter().map(|(_, part)| part.name.clone()).collect()
    };
    window.run(Command::Catalogue);
    window.click("New part");
    window.fill("Rated flow", "0");
    assert!(window.shows("must be above zero"));

    window.send(Event::Paste("name\tkind\tloss_pa\tflow_m3h\nSlot 2\tdiffuser\t18\t220\n".to_owned()));
    let path = folder.path().join("parts.csv");
    std::fs::write(&path, "name,kind,loss_pa,flow_m3h\nSlot 2,diffuser,24,220\nHeater,coil,40,1250\n").unwrap();
    window.click("Read a table…");
    window.enter_path(&path);
    assert_eq!(names(&window), ["Part 1", "Slot 2", "Heater"]);

    window.click("Part 1");
    window.click("Remove the part");
    window.send(Event::Paste("nothing\tof use\n".to_owned()));
    assert!(window.shows("The catalogue was not changed"));

    window.click("OK");
    assert_eq!(names(&window), ["Slot 2", "Heater"]);

    window.click("Close");

    window.select("b1");
    window.choose("Terminal", "Slot 2");
    assert_rated(&window, "b1", "Slot 2", 24.0, 220.0);

    window.select("t1");
    window.choose("Add a fitting…", "Heater");
    assert_close(window.loss("t1", "Heater"), 40.0, 1e-6);
}

#[test]
fn a_filter_gets_dirty_and_ducts_leak() {
    let mut window = Window::with_plain_trunk();
    window.select("t1");
    window.choose("Add a fitting…", "Generic fine filter");
    assert_rated(&window, "t1", "Generic fine filter", 100.0, 3400.0);

    window.click("System");
    window.choose("Filters", "Dirty");
    assert_rated(&window, "t1", "Generic fine filter", 200.0, 3400.0);

    window.choose("Leakage", "Tightness class A");
    let solved = window.app().session.live.results().unwrap();
    let leak = m3h(solved.total_leak().unwrap());
    let delivered = BRANCHES.map(|name| window.flow(name)).iter().sum::<f64>();
    assert!(leak > 1.0);
    assert!(window.shows("The ducts leak"));
    assert_close(delivered + leak, m3h(solved.total_flow()), 1e-6);

    window.click("Table");
    assert!(window.shows("Sort by Leakage"));

    window.visit_every_tab();

    window.choose("Tees and ends", "Among my own ζ");
    let solved = window.app().session.live.results().unwrap();
    assert_eq!(solved.section(window.id("b1")).junction.unwrap().0, 0.0);
}

#[test]
fn a_regulator_holds_its_flow() {
    let mut window = Window::with_plain_trunk();
    window.choose("Source", "A fixed pressure");
    window.fill("Total pressure", "200");
    window.select("b2");
    window.choose("Add a fitting…", "Constant-flow regulator");
    assert_close(window.flow("b2"), 250.0, 1e-3);

    window.fill("Set flow", "180");
    assert_close(window.flow("b2"), 180.0, 1e-3);

    window.visit_every_tab();
}

#[test]
fn a_duct_becomes_flat_oval_and_flexible_with_a_multi_leaf_damper() {
    let mut window = Window::with_plain_trunk();
    window.select("b2");
    window.choose("Shape", "Flat oval");
    window.fill("Height", "150");
    assert_eq!(window.section("b2").shape.profile(), Profile::Oval);

    window.choose("Material", Material::Flexible.name());
    let stretched = window.flow("b2");
    window.fill("Compression", "15");
    assert!(window.flow("b2") < stretched);

    window.click("Damper in this duct");
    window.choose("Blades", "Multi-leaf");
    window.fill("Damper's place", "0.3");
    let damper = window.section("b2").damper.unwrap();
    assert_eq!(damper.blades, Blades::Opposed);
    assert_eq!(damper.position.0, 0.2);
}

#[test]
fn dampers_are_fitted_at_take_offs_and_on_sub_mains() {
    let mut window = Window::with_plain_trunk();
    window.run(Command::FitControls(Placement::SubmainDampers));
    assert!(window.shows("There is no sub-main"));

    window.select("b1");
    window.draw_on(2.0, 3.0);
    window.draw((8.0, 1.0), (9.0, 1.0));
    let dampers = |window: &Window| window.system().controls().len();
    window.run(Command::FitControls(Placement::SubmainDampers));
    assert_eq!(dampers(&window), 1);

    window.click("Tools");
    window.click_item("Fit dampers at take-offs");
    assert_eq!(dampers(&window), 7, "b1's sits in the piece at the tee");
    assert!(window.section("b1").damper.is_none(), "b1's sits in the piece at the tee");

    window.click("Balance");
    assert!(window.shows("Balanced: every outlet gets its design flow"));
}
