//! The workloads that `benches/speed.rs` times. A benchmark cannot reach private modules, and this keeps them private.

use std::fmt::Write;
use std::hint::black_box;

use airsplit_engine::solver::{Circuit, Solver};
use airsplit_engine::study;
use airsplit_engine::study::balance::{Freedom, settle};
use airsplit_engine::study::robustness::{Robustness, Sampling};
use airsplit_formats::{ReadOptions, read_pasted};
use airsplit_model::network::{ControlKind, Shared, System};
use airsplit_model::progress::Progress;

/// Each is named for what one run does.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Workload {
    Compile,
    /// A cold solve of a three-level tree.
    Solve,
    /// A cold solve of one trunk with a branch for every outlet.
    SolveTrunk,
    BalanceDampers,
    BalanceSeparators,
    /// 1000 samples of the drawing, and of each variant.
    Robustness,
    /// One frame of a plate's drag, from input to triangles.
    #[cfg(feature = "gui")]
    DragFrame,
    /// The same at the zoom with the most detail in sight.
    #[cfg(feature = "gui")]
    DragFrameZoomed,
    /// Both again, to scale over a PDF.
    #[cfg(feature = "gui")]
    DragFrameOnPlan,
    #[cfg(feature = "gui")]
    DragFrameOnPlanZoomed,
    /// One frame of a pan across that plan.
    #[cfg(feature = "gui")]
    PanFrame,
}

/// A tree with `levels` of trunks, sized for 3 to 5 m/s, with outlets of unequal length and resistance.
fn tree(outlets: usize, levels: i32) -> System {
    let mut text = "id,from,leg,length_m,width_mm,height_mm,zeta,design_m3h\n".to_owned();
    let (mut random, mut count): (fastrand::Rng, usize) = (fastrand::Rng::with_seed(1), 0);
    let mut trunks = vec![(outlets, levels, String::new())];
    while let Some((mut left, level, mut from)) = trunks.pop() {
        let each = (left as f64).powf(1.0 - 1.0 / f64::from(level)).round() as usize;
        let mut leg = "branch";
        while left > 0 {
            count += 1;
            let side = (left as f64 * 150.0 / 3600.0 / (2.5 + f64::from(level) * 0.8)).sqrt() * 1000.0;
            writeln!(text, "t{count},{from},{leg},3,{:.0},{:.0},,", side * 1.25, side * 0.8).ok();
            (from, leg) = (format!("t{count}"), "run");
            match level {
                1 => writeln!(
                    text,
                    "b{count},{from},branch,{:.2},120,100,{:.2},150",
                    1.0 + 3.0 * random.f64(),
                    2.0 + 4.0 * random.f64()
                )
                .unwrap_or(()),
                _ => trunks.push((each.min(left), level - 1, from.clone())),
            }
            left -= each.min(left);
        }
    }
    let project = read_pasted(&text, &ReadOptions::default()).expect("the generated schedule is valid").project;
    System::new(project[project.first()].network.clone(), Shared::default())
}

/// Builds a system with this many outlets, and returns one run of the work on it.
pub fn prepare(workload: Workload, outlets: usize) -> Box<dyn FnMut()> {
    let mut project = tree(outlets, if matches!(workload, Workload::SolveTrunk) { 1 } else { 3 });
    let compile = |project: &System| -> Circuit { study::compile(project).expect("it has sections") };
    match workload {
        Workload::Compile => Box::new(move || {
            black_box(compile(&project));
        }),
        Workload::Solve | Workload::SolveTrunk => {
            let circuit = compile(&project);
            Box::new(move || {
                black_box(Solver::default().solve(&circuit).expect("it converges"));
            })
        }
        Workload::BalanceDampers | Workload::BalanceSeparators => {
            project.fit_everywhere(if matches!(workload, Workload::BalanceDampers) {
                ControlKind::Damper
            } else {
                ControlKind::Separator
            });
            let mut circuit = compile(&project);
            let free = Freedom::of(&project, &circuit);
            // Balancing first opens every control, so no run profits from the one before.
            Box::new(move || {
                black_box(
                    settle(&mut circuit, &free, project.shared.tolerance, &Progress::default()).expect("it balances"),
                );
            })
        }
        Workload::Robustness => Box::new(move || {
            black_box(Robustness::of(&project, Sampling::default(), &Progress::default()).expect("it converges"));
        }),
        #[cfg(feature = "gui")]
        Workload::PanFrame => Box::new(crate::app::benchmark::pan(crate::app::benchmark::on_plan(project))),
        #[cfg(feature = "gui")]
        Workload::DragFrame
        | Workload::DragFrameZoomed
        | Workload::DragFrameOnPlan
        | Workload::DragFrameOnPlanZoomed => {
            use crate::app::benchmark::{Sight, drag, on_plan};
            project.fit_everywhere(ControlKind::Separator);
            let is_whole = matches!(workload, Workload::DragFrame | Workload::DragFrameOnPlan);
            let is_schematic = matches!(workload, Workload::DragFrame | Workload::DragFrameZoomed);
            Box::new(drag(
                if is_schematic { project.into() } else { on_plan(project) },
                if is_whole { Sight::Whole } else { Sight::Busiest },
            ))
        }
    }
}
