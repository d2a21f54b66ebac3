//! The papers' stand-alone formulas: open ends, sudden contractions, and a duct facing a stream.

use airsplit_model::physics::air::{Air, MACH_LIMIT};
use airsplit_model::physics::facing_duct::FacingDuct;
use airsplit_model::physics::opening;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::Direction;
use airsplit_model::physics::transition::{Contraction, MEASURED_CONTRACTIONS, jet};
use airsplit_model::units::{Flow, Fraction, Length, Measure, Pressure, Ratio, Size, Units, Velocity, Zeta};
use airsplit_report::Colour;
use eframe::egui::{Context, Ui, Window};
use egui_plot::{LineStyle, Points};
use strum::VariantArray;

use crate::app::widgets::form::Form;
use crate::app::widgets::plots::{line, plot};
use crate::app::widgets::theme;

const AIR: Air = Air::STANDARD;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Page {
    OpenEnd,
    Contraction,
    FacingDuct,
}

pub struct Calculators {
    pub is_open: bool,
    page: Page,
    direction: Direction,
    end: Shape,
    flow: Flow,
    hole: Fraction,
    measured_static: Pressure,
    large: Size,
    small: Size,
    formula: Contraction,
    duct: FacingDuct,
}

impl Default for Calculators {
    fn default() -> Self {
        Self {
            is_open: false,
            page: Page::OpenEnd,
            direction: Direction::Supply,
            end: Shape::round_mm(200.0),
            flow: Flow(500.0 / 3600.0),
            hole: Fraction(0.4),
            measured_static: Pressure(0.5),
            large: Size(0.315),
            small: Size(0.2),
            formula: Contraction::default(),
            duct: FacingDuct {
                air: AIR,
                applied: Pressure(50.0),
                stream: Velocity(8.0),
                length: Length(10.0),
                diameter: Size(0.2),
                friction_factor: Ratio(0.02),
                inlet: Zeta::new(0.4),
                exit: Zeta::new(0.0),
            },
        }
    }
}

/// Shows the caution and returns false unless `is_sound`.
fn require(form: &mut Form<'_>, is_sound: bool, caution: &str) -> bool {
    if !is_sound {
        form.caution(caution);
    }
    is_sound
}

impl Calculators {
    fn open_end(&mut self, form: &mut Form<'_>, results: &mut Form<'_>) {
        let name = |direction: Direction| -> &'static str {
            if direction == Direction::Supply { "Discharge" } else { "Suction" }
        };
        form.pick("Kind of end", &mut self.direction, &[Direction::Supply, Direction::Exhaust], name);
        self.end = form.shape("Duct size", Some(self.end)).unwrap_or(self.end);
        form.edit("Flow", &mut self.flow);
        form.edit("Hole's area", &mut self.hole);
        form.edit("Measured static", &mut self.measured_static);
        form.remark("The static gauge pressure just inside the end; negative under suction. After Dovbush and Yaroslav, in standard air.");
        let is_sound = self.end.width().0 > 0.0
            && self.end.height().0 > 0.0
            && self.flow.0 > 0.0
            && self.hole.0 > 0.0
            && self.hole.0 <= 1.0;
        if !require(results, is_sound, "The size and the flow must be above zero, and the hole up to 100%.") {
            return;
        }
        let (units, velocity) = (form.units, self.flow / self.end.area());
        results.result("Velocity", velocity);
        let models = [
            ("Free open end", OpenEnd::Free),
            ("Their free end", OpenEnd::Paper),
            ("Their μ model", OpenEnd::MuModel),
            ("Hole in a plate", OpenEnd::Orifice(self.hole)),
        ];
        let measured = OpenEnd::Own(opening::zeta_from_static(self.direction, AIR, velocity, self.measured_static));
        for (name, end) in models.into_iter().chain([("From the reading", measured)]) {
            let zeta = end.zeta(self.direction);
            results.row(name, |ui| {
                ui.strong(format!("ζ {}, {}", units.show(zeta), units.show(AIR.dynamic_pressure(velocity) * zeta.0)))
            });
            results.out_of_range(end.out_of_range());
        }
        require(results, measured.zeta(self.direction).0 >= 0.0, "A negative ζ cannot be: check the reading's sign.");
        results.result("Their μ", Ratio(opening::discharge_coefficient(self.direction)));
        results.remark("The μ model adds a jet contraction that an open pipe lacks, so it is not the default.");
    }

    fn contraction(&mut self, form: &mut Form<'_>, plots: &mut Form<'_>) {
        form.edit("Large diameter", &mut self.large);
        form.edit("Small diameter", &mut self.small);
        form.pick("Formula", &mut self.formula, Contraction::VARIANTS, Contraction::name);
        form.remark(&format!(
            "Numbered as in Orel. It is {}, and misses the ten measurements by {:.3} (RMS).",
            self.formula.range().2,
            self.formula.error()
        ));
        if !require(
            form,
            0.0 < self.small.0 && self.small < self.large,
            "The small diameter must be above zero and below the large one.",
        ) {
            return;
        }
        let (units, m): (Units, f64) = (form.units, (self.small / self.large).powi(2));
        let zeta = self.formula.zeta(m);
        form.result("Area ratio m", Ratio(m));
        form.result("ζ, small duct", zeta);
        form.out_of_range(self.formula.out_of_range(m));
        form.result("Jet's angle", jet::angle(zeta));
        form.result("… by his line (16)", jet::fitted_angle(m));
        form.out_of_range(if (0.029..=0.696).contains(&m) {
            None
        } else {
            Some("that line covers m from 0.029 to 0.696")
        });
        form.result("Jet contraction ε", Ratio(jet::contraction(zeta)));
        form.result("Mean jet diameter", jet::mean_diameter(self.large, self.small));
        form.out_of_range(
            (!(0.3..=0.7).contains(&(self.small / self.large)))
                .then_some("the jet's outline was fitted for d/D from 0.3 to 0.7"),
        );
        let [blue, orange] = [Colour::BLUE, Colour::ORANGE].map(|colour| theme::text_colour(plots.ui, colour));
        let samples = |from: f64, to: f64, value: &dyn Fn(f64) -> f64| {
            (0..=50).map(|step| from + (to - from) * f64::from(step) / 50.0).map(|x| [x, value(x)]).collect::<Vec<_>>()
        };
        let ((least, most, _), formula) = (self.formula.range(), |m: f64| self.formula.zeta(m).0.max(0.0));
        plot("contraction", "Area ratio m".to_owned(), "ζ".to_owned()).height(170.0).show(plots.ui, |plot| {
            plot.line(line("", samples(0.0, 1.0, &formula), blue).width(1.0).style(LineStyle::dashed_dense()));
            plot.line(line("In range", samples(least, most, &formula), blue));
            plot.points(
                Points::new("Measured", MEASURED_CONTRACTIONS.map(|(m, zeta)| [m, zeta]).to_vec())
                    .color(orange)
                    .radius(3.0),
            );
            plot.points(Points::new("", vec![[m, formula(m)]]).color(blue).radius(5.0));
        });
        plot("jet", "Along the jet, x/xR".to_owned(), units.heading("Jet radius", Measure::Size)).height(130.0).show(
            plots.ui,
            |plot| {
                for side in [-0.5, 0.5] {
                    plot.line(
                        line(
                            "",
                            samples(0.0, 1.0, &|x| side * units.value(jet::outline(self.large, self.small, x))),
                            blue,
                        )
                        .fill(0.0),
                    );
                }
            },
        );
    }

    fn facing_duct(&mut self, form: &mut Form<'_>, results: &mut Form<'_>) {
        let duct = &mut self.duct;
        form.edit("Applied pressure", &mut duct.applied);
        form.edit("Stream's speed", &mut duct.stream);
        form.edit("Duct length", &mut duct.length);
        form.edit("Duct diameter", &mut duct.diameter);
        form.edit("Friction factor λ", &mut duct.friction_factor);
        form.edit("Inlet ζ", &mut duct.inlet);
        form.edit("Exit ζ", &mut duct.exit);
        form.remark("After Arsenjev, in standard air. His gas equations are misprinted; this is their corrected form.");
        let is_sound = [duct.length.0, duct.diameter.0, duct.driving_pressure().0].iter().all(|&it| it > 0.0)
            && [duct.friction_factor.0, duct.inlet.0, duct.exit.0, duct.stream.0].iter().all(|&it| it >= 0.0);
        if !require(
            results,
            is_sound,
            "The length, the diameter and the driving pressure must be above zero, and nothing else below it.",
        ) {
            return;
        }
        results.result("Driving pressure", duct.driving_pressure());
        results.result("Outflow", duct.velocity());
        results.result("As a gas", duct.gas_velocity());
        let (units, error) = (form.units, duct.velocity() / duct.gas_velocity() - 1.0);
        results.remark(&format!("Treating air as incompressible is {:.2}% out here.", 100.0 * error));
        require(
            results,
            AIR.mach(duct.velocity()).max(AIR.mach(duct.stream)) <= MACH_LIMIT,
            "Above Mach 0.3, air is no longer incompressible.",
        );
        let points = [Length(0.0), duct.length]
            .map(|along| [units.value(along), units.value(duct.static_pressure(along))])
            .to_vec();
        let line = line("", points, theme::text_colour(results.ui, Colour::BLUE));
        plot("static", units.heading("From the inlet", Measure::Length), units.heading("Static", Measure::Pressure))
            .height(150.0)
            .show(results.ui, |plot| plot.line(line));
    }

    fn page(&mut self, ui: &mut Ui, units: Units) {
        ui.horizontal(|ui| {
            for (page, name) in [
                (Page::OpenEnd, "Open end"),
                (Page::Contraction, "Sudden contraction"),
                (Page::FacingDuct, "Duct facing a stream"),
            ] {
                ui.selectable_value(&mut self.page, page, name);
            }
        });
        ui.separator();
        ui.spacing_mut().item_spacing.x = 12.0;
        ui.columns_const(|[left, right]| {
            let [mut left, mut right] = [left, right].map(|ui| Form::new(ui, units));
            match self.page {
                Page::OpenEnd => self.open_end(&mut left, &mut right),
                Page::Contraction => self.contraction(&mut left, &mut right),
                Page::FacingDuct => self.facing_duct(&mut left, &mut right),
            }
        });
    }

    pub fn show(&mut self, context: &Context, units: Units) {
        let mut is_open = self.is_open;
        Window::new("Calculators")
            .open(&mut is_open)
            .collapsible(false)
            .resizable(false)
            .default_pos([120.0, 110.0])
            .show(context, |ui| {
                ui.set_width(630.0);
                self.page(ui, units);
            });
        self.is_open = is_open;
    }
}
