//! The loss at an open end by each of its laws, and from a measured static pressure. After Dovbush and Yaroslav.

use airsplit_model::physics::air::Air;
use airsplit_model::physics::opening;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Fraction, Pressure, Ratio};

use crate::app::widgets::form::Form;

pub struct OpenEndCalculator {
    direction: Direction,
    shape: Shape,
    flow: Flow,
    /// The area of a hole in a plate over the end, as a share of the duct's area.
    hole_area: Fraction,
    measured_static: Pressure,
}

impl Default for OpenEndCalculator {
    fn default() -> Self {
        Self {
            direction: Direction::Supply,
            shape: Shape::round_mm(200.0),
            flow: Flow(500.0 / 3600.0),
            hole_area: Fraction(0.4),
            measured_static: Pressure(0.5),
        }
    }
}

fn kind_of_end(direction: Direction) -> &'static str {
    match direction {
        Direction::Supply => "Discharge",
        Direction::Exhaust => "Suction",
    }
}

impl OpenEndCalculator {
    pub fn show(&mut self, inputs: &mut Form<'_>, results: &mut Form<'_>) {
        inputs.pick("Kind of end", &mut self.direction, &Direction::BOTH, kind_of_end);
        inputs.edit_shape("Duct size", &mut self.shape);
        inputs.edit("Flow", &mut self.flow);
        inputs.edit("Hole's area", &mut self.hole_area);
        inputs.edit("Measured static", &mut self.measured_static);
        inputs.remark(
            "The static gauge pressure just inside the end; negative under suction. After Dovbush and Yaroslav, in \
             standard air.",
        );

        if self.is_valid() {
            self.show_results(results);
        } else {
            results.caution("The size and the flow must be above zero, and the hole up to 100%.");
        }
    }

    fn is_valid(&self) -> bool {
        let must_be_positive = [self.shape.width().0, self.shape.height().0, self.flow.0, self.hole_area.0];
        must_be_positive.iter().all(|&value| value > 0.0) && self.hole_area.0 <= 1.0
    }

    fn show_results(&self, results: &mut Form<'_>) {
        let velocity = self.flow / self.shape.area();
        results.result("Velocity", velocity);

        let measured =
            OpenEnd::Own(opening::zeta_from_static(self.direction, Air::STANDARD, velocity, self.measured_static));
        let laws = [
            ("Free open end", OpenEnd::Free),
            ("Their free end", OpenEnd::Paper),
            ("Their μ model", OpenEnd::MuModel),
            ("Hole in a plate", OpenEnd::Orifice(self.hole_area)),
            ("From the reading", measured),
        ];
        for (name, end) in laws {
            let zeta = end.zeta(self.direction);
            let loss = Air::STANDARD.dynamic_pressure(velocity) * zeta.0;
            let text = format!("ζ {}, {}", results.units.show(zeta), results.units.show(loss));
            results.row(name, |ui| ui.strong(text));
            results.out_of_range(end.out_of_range());
        }
        if measured.zeta(self.direction).0 < 0.0 {
            results.caution("A negative ζ cannot be: check the reading's sign.");
        }

        results.result("Their μ", Ratio(opening::discharge_coefficient(self.direction)));
        results.remark("The μ model adds a jet contraction that an open pipe lacks, so it is not the default.");
    }
}
