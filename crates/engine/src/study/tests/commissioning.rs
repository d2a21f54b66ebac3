//! Commissions simulated buildings, and checks the figures that docs/accuracy.md gives under "Site mode".
//!
//! A building differs from its drawing by hidden losses. Each round measures the building, fits the drawing to the
//! readings, balances the drawing, and sets the building's dampers as in the drawing.

use super::*;

const BUILDINGS: u64 = 200;

/// What a building hides, and how it is measured.
#[derive(Clone, Copy)]
struct SiteConditions {
    /// The largest hidden ζ in an outlet.
    hidden_in_outlets: f64,
    /// The largest hidden ζ in any other section.
    hidden_elsewhere: f64,
    /// The largest share by which a reading is really wrong.
    noise: f64,
    /// The share by which the fit is told that a reading may be wrong.
    spread: f64,
    /// The chance that an outlet is not read in a round.
    unread: f64,
    measures_fan_pressure: bool,
    keeps_corrections: bool,
}

const EXACT_FLOWS: SiteConditions = SiteConditions {
    hidden_in_outlets: 5.0,
    hidden_elsewhere: 0.5,
    noise: 0.0,
    spread: 0.0,
    unread: 0.0,
    measures_fan_pressure: false,
    keeps_corrections: true,
};

/// The largest error of any outlet in percent, straight from the building's flows.
fn worst_percent(building: &System, solved: &Solved) -> f64 {
    let network = &building.network;
    let error = |outlet: SectionId| solved.flow(outlet) / network.operation(outlet).design.unwrap() - 1.0;
    100.0 * network.outlets().map(|outlet| error(outlet).abs()).fold(0.0, f64::max)
}

/// Commissions one building. Returns the error of its worst outlet after each of two rounds.
fn commission(seed: u64, site: SiteConditions) -> [f64; 2] {
    let mut drawing = random_tree(seed, 4..=25, TreeKind::Ordinary, either_direction(seed));
    shared(&mut drawing).reading_spread = Fraction(site.spread);
    drawing.fit_everywhere(ControlKind::Damper);
    balanced(&mut drawing);

    let mut random = fastrand::Rng::with_seed(!seed);
    let mut building = drawing.clone();
    for id in drawing.network.ids() {
        let most = if drawing.network.is_outlet(id) { site.hidden_in_outlets } else { site.hidden_elsewhere };
        building.network[id].fittings.push(FittingKind::Own(Zeta::new(random.f64() * most)).placed());
    }

    let outlets: Vec<SectionId> = drawing.network.outlets().collect();
    let mut real = solve(&building).unwrap();
    let mut errors = [0.0; 2];
    for error in &mut errors {
        for (index, &outlet) in outlets.iter().enumerate() {
            let reading = real.flow(outlet) * (1.0 + site.noise * between(&mut random, -1.0, 1.0));
            let is_read = index == 0 || random.f64() >= site.unread;
            drawing.network[outlet].outlet.measured = if is_read { Some(reading) } else { None };
        }
        drawing.measured_pressure = if site.measures_fan_pressure { Some(real.source_pressure()) } else { None };
        if !site.keeps_corrections {
            drawing.clear_corrections();
        }
        site::fit(&mut drawing, &Progress::default()).unwrap();
        balanced(&mut drawing);

        for &outlet in &outlets {
            building.network[outlet].damper = drawing.network[outlet].damper;
        }
        real = solve(&building).unwrap();
        *error = worst_percent(&building, &real);
    }
    errors
}

/// Checks one row of the table, to the digits printed. The row has the median and the largest error over the buildings
/// after the first round, and then the same after the second round.
#[track_caller]
fn assert_row(site: SiteConditions, documented: [f64; 4]) {
    let buildings: Vec<[f64; 2]> = (0..BUILDINGS).map(|seed| commission(seed, site)).collect();
    let mut row = Vec::new();
    for round in 0..2 {
        let mut errors: Vec<f64> = buildings.iter().map(|errors| errors[round]).collect();
        errors.sort_by(f64::total_cmp);
        row.extend([errors[errors.len() / 2], errors[errors.len() - 1]]);
    }
    assert_eq!(format!("{row:.1?}"), format!("{documented:.1?}"));
}

fn usual_spread() -> f64 {
    Shared::default().reading_spread.0
}

#[test]
fn flows_only() {
    assert_row(EXACT_FLOWS, [0.5, 2.1, 0.0, 0.4]);
}

#[test]
fn flows_and_fan_pressure() {
    assert_row(SiteConditions { measures_fan_pressure: true, ..EXACT_FLOWS }, [0.4, 2.0, 0.0, 0.2]);
}

#[test]
fn flows_with_noise() {
    assert_row(SiteConditions { noise: 0.03, ..EXACT_FLOWS }, [2.8, 5.4, 3.0, 4.9]);
}

#[test]
fn a_quarter_of_the_outlets_unread() {
    assert_row(SiteConditions { unread: 0.25, ..EXACT_FLOWS }, [5.9, 20.5, 2.1, 11.5]);
}

#[test]
fn a_quarter_of_the_outlets_unread_with_the_fan_pressure() {
    assert_row(SiteConditions { unread: 0.25, measures_fan_pressure: true, ..EXACT_FLOWS }, [5.5, 20.7, 1.4, 12.6]);
}

#[test]
fn flows_only_at_the_usual_spread() {
    assert_row(SiteConditions { spread: usual_spread(), ..EXACT_FLOWS }, [1.8, 5.9, 1.8, 5.9]);
}

#[test]
fn flows_with_noise_at_the_usual_spread() {
    assert_row(SiteConditions { noise: 0.03, spread: usual_spread(), ..EXACT_FLOWS }, [3.2, 6.9, 3.1, 6.3]);
}

#[test]
fn corrections_dropped_between_rounds() {
    assert_row(SiteConditions { keeps_corrections: false, ..EXACT_FLOWS }, [0.5, 2.1, 0.0, 0.4]);
}

#[test]
fn all_hidden_loss_in_the_outlets() {
    assert_row(SiteConditions { hidden_elsewhere: 0.0, ..EXACT_FLOWS }, [0.8, 2.9, 0.1, 0.4]);
}

#[test]
fn the_same_hidden_loss_everywhere() {
    assert_row(SiteConditions { hidden_in_outlets: 0.5, ..EXACT_FLOWS }, [0.4, 2.3, 0.1, 0.5]);
}
