//! The flow through a duct whose inlet faces a stream of air. After Arsenjev.

use airsplit_model::physics::air::{Air, MACH_LIMIT};
use airsplit_model::physics::facing_duct::FacingDuct;
use airsplit_model::units::{Length, Measure, Pressure, Ratio, Size, Velocity, Zeta};
use airsplit_report::Colour;

use crate::app::widgets::form::Form;
use crate::app::widgets::plots::{line, plot};
use crate::app::widgets::theme;

pub struct FacingDuctCalculator {
    duct: FacingDuct,
}

impl Default for FacingDuctCalculator {
    fn default() -> Self {
        let duct = FacingDuct {
            air: Air::STANDARD,
            applied: Pressure(50.0),
            stream: Velocity(8.0),
            length: Length(10.0),
            diameter: Size(0.2),
            friction_factor: Ratio(0.02),
            inlet: Zeta::new(0.4),
            exit: Zeta::new(0.0),
        };
        Self { duct }
    }
}

impl FacingDuctCalculator {
    pub fn show(&mut self, inputs: &mut Form<'_>, results: &mut Form<'_>) {
        let duct = &mut self.duct;
        inputs.edit("Applied pressure", &mut duct.applied);
        inputs.edit("Stream's speed", &mut duct.stream);
        inputs.edit("Duct length", &mut duct.length);
        inputs.edit("Duct diameter", &mut duct.diameter);
        inputs.edit("Friction factor λ", &mut duct.friction_factor);
        inputs.edit("Inlet ζ", &mut duct.inlet);
        inputs.edit("Exit ζ", &mut duct.exit);
        inputs
            .remark("After Arsenjev, in standard air. His gas equations are misprinted; this is their corrected form.");

        if is_valid(duct) {
            show_results(results, duct);
            plot_static_pressure(results, duct);
        } else {
            results.caution(
                "The length, the diameter and the driving pressure must be above zero, and nothing else below it.",
            );
        }
    }
}

fn is_valid(duct: &FacingDuct) -> bool {
    let must_be_positive = [duct.length.0, duct.diameter.0, duct.driving_pressure().0];
    let may_be_zero = [duct.friction_factor.0, duct.inlet.0, duct.exit.0, duct.stream.0];
    must_be_positive.iter().all(|&value| value > 0.0) && may_be_zero.iter().all(|&value| value >= 0.0)
}

fn show_results(results: &mut Form<'_>, duct: &FacingDuct) {
    results.result("Driving pressure", duct.driving_pressure());
    results.result("Outflow", duct.velocity());
    results.result("As a gas", duct.gas_velocity());

    let error = duct.velocity() / duct.gas_velocity() - 1.0;
    results.remark(&format!("Treating air as incompressible is {:.2}% out here.", 100.0 * error));
    if duct.air.mach(duct.velocity()).max(duct.air.mach(duct.stream)) > MACH_LIMIT {
        results.caution("Above Mach 0.3, air is no longer incompressible.");
    }
}

fn plot_static_pressure(results: &mut Form<'_>, duct: &FacingDuct) {
    let units = results.units;
    let ends = [Length(0.0), duct.length].map(|along| [units.value(along), units.value(duct.static_pressure(along))]);
    let pressure_line = line("", ends.to_vec(), theme::text_colour(results.ui, Colour::BLUE));

    plot("static", units.heading("From the inlet", Measure::Length), units.heading("Static", Measure::Pressure))
        .height(150.0)
        .show(results.ui, |plot| plot.line(pressure_line));
}
