//! The bands against a closed form and against the solved flows, and their repeatability.

use airsplit_model::network::{Source, System, Uncertainty};
use airsplit_model::physics::tee::Direction;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Flow, Fraction, Pressure};

use super::trials::ProgressPart;
use super::{FlowScatter, Robustness, Sampling};
use crate::study::{self, Failure};
use crate::testing::*;

fn scatter(system: &System, samples: usize, seed: u64) -> FlowScatter {
    let progress = ProgressPart { progress: &Progress::default(), index: 0, parts: 1 };
    FlowScatter::of(system, study::compile(system).unwrap(), Sampling { samples, seed }, progress).unwrap()
}

fn total_band_width(system: &System, seed: u64) -> Flow {
    scatter(system, 2000, seed).bands.iter().map(|band| band.flows[2] - band.flows[0]).sum()
}

#[test]
fn the_band_of_one_uncertain_outlet_is_known_in_closed_form() {
    // The flow goes with ζ^(−1/2), and the 5th and 95th percentiles of ζ lie at ±90% of its spread.
    let mut system = schedule("id,diameter_mm,design_m3h\nduct,200,100\n");
    system.set_source(Source::Pressure(Pressure(10.0)));
    shared(&mut system).uncertainty.settled = Fraction(0.2);
    let nominal = study::solve(&system).unwrap().total_flow().0;

    let band = scatter(&system, 2000, 1).bands[0];
    for (flow, zeta_factor) in band.flows.into_iter().zip([1.18f64, 1.0, 0.82]) {
        assert_close(flow.0, nominal / zeta_factor.sqrt(), 0.005);
    }
}

#[test]
fn bands_repeat_with_their_seed_and_widen_with_crowding() {
    let mut system = Example::PaperSeparators.system();
    let crowded_width = total_band_width(&system, 1);
    assert_eq!(total_band_width(&system, 1), crowded_width);
    assert_ne!(total_band_width(&system, 2), crowded_width);
    assert_eq!(scatter(&system, 1, 1).influences[0].name, "Separator");

    shared(&mut system).uncertainty.crowded = system.shared.uncertainty.settled;
    assert!(total_band_width(&system, 1) < crowded_width * 0.5);

    shared(&mut system).uncertainty = Uncertainty { settled: Fraction(0.0), crowded: Fraction(0.0) };
    assert_eq!(scatter(&system, 2000, 1).within, Fraction(1.0));
}

#[test]
fn the_number_of_threads_changes_no_band() {
    let tree = random_tree(3, 12..=12, TreeKind::Harsh, Direction::Exhaust);
    let network = random_network(1, 8..=8, TreeKind::Ordinary);
    for system in [tree, Example::PaperSeparators.system(), network] {
        let [on_one, on_two, on_five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            format!("{:?}", pool.install(|| scatter(&system, 150, 7)))
        });
        assert_eq!(on_two, on_one);
        assert_eq!(on_five, on_one);
    }
}

#[test]
fn the_bands_lie_about_the_solved_flows_on_rings_and_with_several_fans() {
    let header = "id,from_node,to_node,length_m,size_mm,design_m3h,terminal_pa,fan_m3h,fan_curve\n";
    let both_sides = "e1,,1,3,200,500,10,,\ne2,,1,12,250,400,15,,\nreturn,1,2,6,315,,,,\nfan,2,3,1,400x250,,,design,\n\
        s1,3,,2,200,300,20,,\nrun,3,4,8,300x250,,,,\ns2,4,,2,160,200,20,,\ns3,4,,9,250,400,20,,\n";
    let ring = "intake,,1,4,400,,15,,\nfan,1,0,2,400,,,design,\n\
        r1,0,2,5,315,,,,\nr2,2,3,6,315,,,,\nr3,3,4,7,315,,,,\nr4,4,0,15,315,,,,\n\
        a,2,,1,200,300,12,,\nb,3,,6,200,450,25,,\nc,4,,2,160,250,18,,\n";
    let parallel_fans = "left,,1,2,315,,,,0:260 600:200 1200:0\nright,,1,4,315,,,,0:240 600:190 1200:0\n\
        main,1,2,8,400x250,,,,\na,2,,2,200,400,20,,\nb,2,,14,250,600,30,,\n";

    for (rows, outlets) in [(both_sides, 5), (ring, 3), (parallel_fans, 2)] {
        let system = schedule(&format!("{header}{rows}"));
        let solved = study::solve(&system).unwrap();
        let bands = scatter(&system, 200, 1).bands;
        assert_eq!(bands.len(), outlets);
        for band in bands {
            let flow = solved.flow(band.outlet);
            assert!(band.flows[0] < flow && flow < band.flows[2]);
            assert_close(band.flows[1].0, flow.0, 0.02);
        }
    }
}

#[test]
fn cancelled_work_stops() {
    let progress = Progress::default();
    progress.cancel();
    let outcome = Robustness::of(&Example::Office.system(), Sampling::default(), &progress);
    assert!(matches!(outcome, Err(Failure::Cancelled)));
}
