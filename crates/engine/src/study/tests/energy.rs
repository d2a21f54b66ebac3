//! Specific fan power, and the cost of dirty filters.

use super::*;
use crate::study::energy;
use crate::study::energy::EnergyUse;

/// Two systems. The first passes 1 m³/s through a part of 200 Pa, and a filter of 100 Pa that loses 200 Pa when it is
/// dirty. The second extracts 0.5 m³/s through a part of 150 Pa.
fn filtered(fan: &str) -> String {
    format!(
        r#"(version: 2, losses: Given, efficiency_pct: 50, running_h: 4000, price_per_kwh: 0.3,
        catalogue: [(name: "F", kind: Filter, loss_pa: 100, at_m3h: 3600, dirty_loss_pa: 200)], systems: [(), ()],
        ducts: [
            (id: "a", from: 1, to: 2, diameter_mm: 500, fan: {fan}, design_m3h: 3600,
                fittings: [(part: Catalogue("F")), (part: Rated(loss_pa: 200))]),
            (id: "b", from: 3, to: 4, system: 2, direction: Exhaust, diameter_mm: 500, fan: DesignFlow,
                design_m3h: 1800, fittings: [(part: Rated(loss_pa: 150))])])"#
    )
}

fn watts(clean_and_dirty: [Option<EnergyUse>; 2]) -> [f64; 2] {
    clean_and_dirty.map(|used| used.unwrap().power.0)
}

#[track_caller]
fn assert_watts(clean_and_dirty: [Option<EnergyUse>; 2], expected: [f64; 2], relative: f64) {
    for (found, expected) in watts(clean_and_dirty).into_iter().zip(expected) {
        assert_close(found, expected, relative);
    }
}

fn energy_with_plain_tees(system: &System) -> [Option<EnergyUse>; 2] {
    compared(system).get(Variant::Tees).unwrap().energy
}

fn energy_rows(project: &Project) -> Vec<energy::EnergyRow> {
    let solved: Vec<_> = project.systems().map(|(id, system)| (id, solve(system).unwrap())).collect();
    let results: Vec<_> = solved.iter().map(|(id, solved)| (*id, solved)).collect();
    energy::rows(project, &results)
}

#[test]
fn the_classes_end_where_the_standard_says() {
    let classes = [299.0, 300.0, 500.0, 501.0, 750.0, 1250.0, 2000.0, 3000.0, 4500.0, 4501.0]
        .map(|specific| energy::sfp_class(SpecificPower(specific)));
    assert_eq!(classes, [0, 1, 1, 2, 2, 3, 4, 5, 6, 7].map(|class| format!("SFP {class}")));
}

#[test]
fn a_pairs_power_goes_over_the_larger_flow() {
    let project = project(&filtered("DesignFlow"));
    let rows = energy_rows(&project);
    // Pressure over efficiency: 300 and 400 Pa, then 150 Pa at half the flow, then both fans.
    assert_eq!(rows.len(), 5);
    for (row, expected) in rows.iter().zip([600.0, 800.0, 300.0, 750.0, 950.0]) {
        assert_close(row.used.unwrap().specific().unwrap().0, expected, 1e-6);
    }
    let clean = rows[0].used.unwrap();
    assert_close(clean.yearly().in_unit(Unit::KilowattHour), 2400.0, 1e-6);
    assert_close(clean.cost().0, 720.0, 1e-6);
}

#[test]
fn a_variant_holds_its_flow_with_dirty_filters_and_takes_its_power_from_the_curve() {
    let mut system = schedule(&filtered("DesignFlow"));
    for filters in Filters::BOTH {
        shared(&mut system).case.filters = filters;
        assert_watts(energy_with_plain_tees(&system), [600.0, 800.0], 1e-6);
    }

    // At half its speed the curve's middle point is the duty, and draws an eighth.
    let curve = "Fan(speed_pct: 100, curve: [(flow_m3h: 0, pressure_pa: 1600, power_w: 2000), \
                 (flow_m3h: 7200, pressure_pa: 1200, power_w: 4000), \
                 (flow_m3h: 14400, pressure_pa: 0, power_w: 5000)])";
    let system = schedule(&filtered(curve));
    assert_close(watts(energy_with_plain_tees(&system))[0], 500.0, 1e-6);
    assert_close(EnergyUse::of(&system, &design(&system).unwrap()).power.0, 500.0, 1e-6);

    // A duty beyond the curve keeps the efficiency of the nearest point, which is 60% at 7200 m³/h.
    let short = schedule(
        &filtered(&curve.replace("(flow_m3h: 0, pressure_pa: 1600, power_w: 2000), ", ""))
            .replace("efficiency_pct: 50", "efficiency_pct: 10"),
    );
    assert_close(watts(energy_with_plain_tees(&short))[1], 400.0 / 0.6, 1e-6);
}

const CURVE: &str = "Fan(speed_pct: 50, curve: [(flow_m3h: 0, pressure_pa: 1600), \
                     (flow_m3h: 7200, pressure_pa: 1200), (flow_m3h: 14400, pressure_pa: 0)])";

#[test]
fn dirty_filters_are_paid_for_at_the_same_flow_in_every_table() {
    // Each of these gives 3600 m³/h at 300 Pa, which become 400 Pa. The efficiency is a half.
    for fan in ["DesignFlow", "Pressure(pa: 300)", CURVE] {
        let system = schedule(&filtered(fan));
        let by_solve = EnergyUse::clean_and_dirty(&system, &solve(&system).unwrap());
        let by_design = EnergyUse::clean_and_dirty(&system, &design(&system).unwrap());
        for both in [by_solve, by_design, energy_with_plain_tees(&system)] {
            assert_watts(both, [600.0, 800.0], 1e-6);
            assert_eq!(both[1].unwrap().overspeed, None);
        }
    }
}

#[test]
fn a_fan_that_cannot_make_up_for_dirty_filters_is_marked() {
    // The curve is 600 − 300·q, so n²·600 − n·300 = 400 needs n = 1.1039.
    let line = "Fan(speed_pct: 100, curve: [(flow_m3h: 0, pressure_pa: 600), (flow_m3h: 7200, pressure_pa: 0)])";
    let system = schedule(&filtered(line));
    let [clean, dirty] =
        EnergyUse::clean_and_dirty(&system, &solve(&system).unwrap()).map(|used| used.unwrap().overspeed);
    assert_eq!(clean, None);
    assert_close(dirty.unwrap().0, 1.1039, 1e-4);
}

#[test]
fn a_mixing_duct_does_not_add_the_supply_to_the_extract() {
    let shop = |blade: &str| {
        format!(
            "id,from_node,to_node,diameter_mm,design_m3h,terminal_pa,loss_pa,rated_m3h,fan_m3h,\
             damper_deg,room,junction_losses\n\
             extract,,A,400,1800,100,,,,,Shop,given\nextract fan,A,B,400,,,,,1800,,,\n\
             discharge,B,,400,,50,,1800,,,,\n\
             mixing,B,C,400,,,,,,{blade},,\nintake,,C,400,,50,,1800,,,,\nsupply fan,C,D,400,,,200,1800,1800,,,\n\
             supply,D,,400,1800,100,,,,,Shop,\n"
        )
    };
    for blade in ["90", "60", "0"] {
        let system = schedule(&shop(blade));
        assert_close(m3h(EnergyUse::of(&system, &solve(&system).unwrap()).flow), 1800.0, 1e-4);
    }
    // 150 Pa and 350 Pa, at 60%.
    let system = schedule(&shop("90"));
    assert_close(EnergyUse::of(&system, &solve(&system).unwrap()).specific().unwrap().0, 833.33, 1e-4);

    // Another 900 m³/h of extract makes that the larger side.
    let mut project = project(&shop("90"));
    let toilets = project.add_system(String::new());
    project[toilets].network = schedule("id,air_direction,diameter_mm,design_m3h\nwc,exhaust,315,900\n").network;
    let rows = energy_rows(&project);
    assert_close(m3h(rows[2].used.unwrap().flow), 2700.0, 1e-4);
}

#[test]
fn fans_side_by_side_add_their_flows_and_a_booster_does_not() {
    let header = "id,from_node,to_node,size_mm,design_m3h,fan_m3h\n";
    for (rows, expected) in [
        ("f,,1,200,,150\ng,,1,200,,250\na,1,,200,400,\n", 400.0),
        ("f,,1,200,,400\na,1,,200,300,\ng,1,2,200,,100\nb,2,,200,100,\n", 400.0),
    ] {
        let system = schedule(&format!("{header}{rows}"));
        assert_close(m3h(EnergyUse::of(&system, &solve(&system).unwrap()).flow), expected, 1e-6);
    }
}

#[test]
fn two_fans_round_a_shut_mixing_duct_hold_their_flows_against_a_dirty_filter() {
    // The supply fan gives 300 Pa and the extract fan 100 Pa, each at 1 m³/s. The dirty filter adds 100 Pa.
    let system = schedule(
        r#"(version: 2, losses: Given, efficiency_pct: 50,
        catalogue: [(name: "F", kind: Filter, loss_pa: 100, at_m3h: 3600, dirty_loss_pa: 200)], ducts: [
        (id: "extract", from: 1, to: 2, diameter_mm: 400, fan: Pressure(pa: 100),
            fittings: [(part: Rated(loss_pa: 50, at_m3h: 3600))]),
        (id: "discharge", from: 2, to: 3, diameter_mm: 400, fittings: [(part: Rated(loss_pa: 50, at_m3h: 3600))]),
        (id: "mixing", from: 2, to: 4, diameter_mm: 400, damper_deg: 90),
        (id: "intake", from: 4, to: 5, direction: Exhaust, diameter_mm: 400, fittings: [(part: Catalogue("F"))]),
        (id: "fan", from: 4, to: 6, diameter_mm: 400, fan: Pressure(pa: 300), fan_at_pct: 50),
        (id: "supply", from: 6, to: 7, diameter_mm: 400, design_m3h: 3600, fittings: [(part: Rated(loss_pa: 200))])])"#,
    );
    assert_watts(EnergyUse::clean_and_dirty(&system, &solve(&system).unwrap()), [800.0, 1000.0], 1e-4);
}
