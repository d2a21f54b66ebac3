//! The plate law against the simulated trunks in `simulations/trunks.csv`. docs/accuracy.md quotes these figures.

use std::collections::HashMap;

use super::*;
use crate::study::wake::Bands;

/// The speed in m/s at which a trunk 1 m wide has the simulations' Reynolds number.
const INLET_SPEED: f64 = 1.81e-5 / 1.2 / 6e-6;

struct SimulatedTrunk(HashMap<&'static str, &'static str>);

/// The law's errors on one trunk. Those of the outlets are shares of the mean flow.
struct Misses {
    outlets: Vec<f64>,
    bands: Vec<f64>,
    pressure: f64,
}

impl Misses {
    fn worst_outlet(&self) -> f64 {
        self.outlets.iter().copied().fold(0.0, f64::max)
    }
}

impl SimulatedTrunk {
    fn all(purpose: &str) -> Vec<Self> {
        let mut lines = include_str!("../../../../../simulations/trunks.csv").lines();
        let header = lines.next().unwrap();
        let trunks = lines.map(|line| Self(header.split(',').zip(line.split(',')).collect()));
        trunks.filter(|trunk| trunk.0["use"] == purpose).collect()
    }

    fn numbers(&self, column: &str) -> Vec<f64> {
        self.0[column].split(' ').map(|word| word.parse().unwrap()).collect()
    }

    /// The trunk as a schedule. With `has_distances` false, its tees have no lengths between them.
    fn system(&self, has_distances: bool) -> System {
        let [height, branch_height] = ["height", "branch_height"]
            .map(|column| self.numbers(column)[0])
            .map(|height| if height == 0.0 { 1e5 } else { 1e3 * height });
        let count = self.numbers("gate").len();
        let design = 3.6 * height * INLET_SPEED / count as f64;
        let mut text =
            "id,from,leg,length_m,size_mm,roughness_mm,design_m3h,outlet_zeta,gate,plate_mm,side\n".to_owned();
        for tee in 0..count {
            let [spacing, width, opening, plate, gate, wall, diffuser] =
                ["spacing", "width", "opening", "plate", "gate", "wall", "diffuser"]
                    .map(|column| self.numbers(column)[tee]);
            let feeder = if tee == 0 { ",".to_owned() } else { format!("t{},run", tee - 1) };
            let across = if self.0["shape"] == "round" { String::new() } else { format!("x{branch_height}") };
            let separator = if gate == 0.0 { ",".to_owned() } else { format!("{gate},{:.0}", 1e3 * plate) };
            text += &format!(
                "t{tee},{feeder},{},{:.0}x{height},0,,,,,\n",
                if has_distances { spacing } else { 0.0 },
                1e3 * width
            );
            text += &format!(
                "b{tee},t{tee},branch,{:.2},{:.0}{across},0,{design},{},{separator},{}\n",
                12.0 * opening,
                1e3 * opening,
                1.0 + diffuser,
                if wall > 0.0 { "right" } else { "left" }
            );
        }
        schedule(&text)
    }

    fn misses(&self, has_distances: bool) -> Misses {
        let system = self.system(has_distances);
        let solved = solve(&system).unwrap();
        let bands = Bands::of(&solved.circuit, &solved.solution);
        let shares = self.numbers("shares");
        let outlets: Vec<SectionId> = (0..shares.len()).map(|tee| id(&system, &format!("b{tee}"))).collect();
        let miss = |(&outlet, share): (&SectionId, &f64)| {
            (solved.flow(outlet) / solved.total_flow() - share).abs() * shares.len() as f64
        };
        Misses {
            outlets: outlets.iter().zip(&shares).map(miss).collect(),
            bands: outlets.iter().map(|&outlet| bands.of_outlet(&solved, outlet).unwrap_or_default().0).collect(),
            pressure: (solved.source_pressure().0 / (0.6 * INLET_SPEED * INLET_SPEED) / self.numbers("zeta")[0] - 1.0)
                .abs(),
        }
    }
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

struct Summary {
    median: f64,
    largest: f64,
    pressure_median: f64,
    within_band: f64,
}

/// Prints a row of the table in docs/accuracy.md.
fn summarise(name: &str, trunks: &[SimulatedTrunk], has_distances: bool) -> Summary {
    let misses: Vec<Misses> = trunks.iter().map(|trunk| trunk.misses(has_distances)).collect();
    let worst = sorted(misses.iter().map(Misses::worst_outlet));
    let is_held: Vec<bool> = misses
        .iter()
        .flat_map(|trunk| trunk.outlets.iter().zip(&trunk.bands).map(|(miss, band)| miss <= band))
        .collect();
    let summary = Summary {
        median: worst[worst.len() / 2],
        largest: worst[worst.len() - 1],
        pressure_median: sorted(misses.iter().map(|trunk| trunk.pressure))[worst.len() / 2],
        within_band: is_held.iter().filter(|&&is_held| is_held).count() as f64 / is_held.len() as f64,
    };
    let figures =
        [summary.median, worst[worst.len() * 9 / 10], summary.largest, summary.pressure_median, summary.within_band];
    println!("| {name} | {} | {} |", trunks.len(), figures.map(|share| format!("{:.1}%", 100.0 * share)).join(" | "));
    summary
}

#[test]
fn the_law_foresees_the_trunks_that_were_set_aside() {
    let aside = SimulatedTrunk::all("aside");
    let summary = summarise("Set aside", &aside, true);
    let without_wake = summarise("Set aside, with no wake", &aside, false);
    let mut spaced = SimulatedTrunk::all("aside");
    spaced.retain(|trunk| trunk.numbers("spacing")[1..].iter().all(|&spacing| spacing >= 4.0));
    let spaced = summarise("Set aside, with tees at least 4 B apart", &spaced, true);
    let solid: Vec<SimulatedTrunk> = aside.into_iter().filter(|trunk| trunk.0["height"] != "0").collect();
    summarise("Set aside, in three dimensions", &solid, true);
    summarise("Fitted", &SimulatedTrunk::all("fit"), true);
    summarise("On finer meshes", &SimulatedTrunk::all("finer"), true);

    assert!(summary.median <= 0.12 && summary.pressure_median <= 0.10);
    // Between closer tees a jet can flip to the other wall, and the law misses by more. It must not get worse there.
    assert!(spaced.largest <= 0.35 && summary.largest <= 0.76);
    assert!((0.85..=0.95).contains(&summary.within_band));
    assert!(without_wake.median > 1.5 * summary.median);
}

#[test]
fn a_capped_tee_loses_what_its_simulations_do() {
    for trunk in SimulatedTrunk::all("cap") {
        let mut system = trunk.system(true);
        system.fit_everywhere(ControlKind::Separator);
        let pressure = solve(&system).unwrap().source_pressure().0;
        assert_close(pressure / (0.6 * INLET_SPEED * INLET_SPEED), trunk.numbers("zeta")[0], 0.07);
    }
}
