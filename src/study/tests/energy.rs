use super::*;
use crate::study::compare::{Comparison, Variant};
use crate::study::energy::{self, EnergyUse};

/// 1 m³/s through a filter of 100 Pa that has 200 when dirty, and a part of 200 Pa.
fn filtered(fan: &str) -> String {
    format!(
        "(version: 2, losses: Given, efficiency_pct: 50, running_h: 4000, price_per_kwh: 0.3,\n\
         catalogue: [(name: \"F\", kind: Filter, loss_pa: 100, at_m3h: 3600, dirty_loss_pa: 200)], systems: [(), ()], ducts: [\n\
         (id: \"a\", from: 1, to: 2, diameter_mm: 500, fan: {fan}, design_m3h: 3600, fittings: [(part: Catalogue(\"F\")), (part: Rated(loss_pa: 200))]),\n\
         (id: \"b\", from: 3, to: 4, system: 2, direction: Exhaust, diameter_mm: 500, fan: DesignFlow, design_m3h: 1800, fittings: [(part: Rated(loss_pa: 150))])])"
    )
}

fn watts(both: [Option<EnergyUse>; 2]) -> [f64; 2] {
    both.map(|it| it.unwrap().power.0)
}

#[test]
fn the_classes_end_where_the_standard_says() {
    let classes = [299.0, 300.0, 500.0, 501.0, 750.0, 1250.0, 2000.0, 3000.0, 4500.0, 4501.0]
        .map(|it| energy::class(SpecificPower(it)));
    assert_eq!(classes, [0, 1, 1, 2, 2, 3, 4, 5, 6, 7].map(|it| format!("SFP {it}")));
}

#[test]
fn a_pairs_power_goes_over_the_larger_flow() {
    let project = project(&filtered("DesignFlow"));
    let solved: Vec<_> = project.systems().map(|(id, system)| (id, solve(system).unwrap())).collect();
    let rows = energy::rows(&project, &solved.iter().map(|(id, it)| (*id, it)).collect::<Vec<_>>());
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
        shared(&mut system).filters = filters;
        let found = watts(Comparison::of(&system, &Progress::default()).unwrap().get(Variant::Tees).unwrap().energy);
        found.into_iter().zip([600.0, 800.0]).for_each(|(found, expected)| assert_close(found, expected, 1e-6));
    }
    // At half its speed the curve's middle point is the duty, and draws an eighth.
    let curve = "Fan(speed_pct: 100, curve: [(flow_m3h: 0, pressure_pa: 1600, power_w: 2000), \
                 (flow_m3h: 7200, pressure_pa: 1200, power_w: 4000), (flow_m3h: 14400, pressure_pa: 0, power_w: 5000)])";
    let comparison = Comparison::of(&schedule(&filtered(curve)), &Progress::default()).unwrap();
    assert_close(watts(comparison.get(Variant::Tees).unwrap().energy)[0], 500.0, 1e-6);
    let system = schedule(&filtered(curve));
    assert_close(EnergyUse::of(&system, &design(&system).unwrap()).power.0, 500.0, 1e-6);
    // A duty beyond the curve's points keeps the nearest one's efficiency, which is 60% at 7200 m³/h.
    let short = schedule(
        &filtered(&curve.replace("(flow_m3h: 0, pressure_pa: 1600, power_w: 2000), ", ""))
            .replace("efficiency_pct: 50", "efficiency_pct: 10"),
    );
    let comparison = Comparison::of(&short, &Progress::default()).unwrap();
    assert_close(watts(comparison.get(Variant::Tees).unwrap().energy)[1], 400.0 / 0.6, 1e-6);
}
