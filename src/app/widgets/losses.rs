//! A section's flow, and its losses by cause, for the inspector and the hover card.

use airsplit_engine::study::{percent, shown_path, shown_sign};
use airsplit_model::network::SectionId;
use eframe::egui::{Align, Layout};

use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Brief,
    /// With each coefficient's velocity and source.
    Full,
}

fn line(form: &mut Form<'_>, name: &str, value: String) {
    form.ui.allocate_ui_with_layout(
        [form.ui.available_width() - 6.0, 15.0].into(),
        Layout::left_to_right(Align::Center),
        |ui| {
            ui.label(name);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.strong(value));
        },
    );
}

pub fn losses(form: &mut Form<'_>, session: &Session, id: SectionId, detail: Detail) {
    let Some(solved) = session.live.results() else { return };
    let units = form.units;
    let deviation = solved.deviation(id).map_or_else(String::new, |deviation| format!(" ({})", percent(deviation)));
    let sign = shown_sign(session.system(), solved, id);
    line(form, "Flow", units.show(solved.flow(id) * sign) + &deviation);
    if solved.is_outlet(id) || solved.deviation(id).is_some() {
        line(form, "Design flow", units.show(solved.design(id)));
    }
    if let Some(leak) = solved.section(id).leak {
        line(form, "Leakage", units.show(leak));
    }
    line(form, "Velocity", units.show(solved.velocity(id) * sign));
    for loss in solved.explain(session.system(), id) {
        line(form, loss.name, units.show(loss.pressure * sign));
        if detail == Detail::Full {
            let zeta = loss.zeta.map_or_else(String::new, |zeta| {
                format!("ζ {} on {} {}. ", units.show(zeta), units.show(loss.velocity * sign), loss.place)
            });
            form.remark(&format!("{zeta}{}.", loss.provenance));
            if loss.zeta.is_some_and(|zeta| zeta.0 < 0.0) && loss.name.starts_with("Tee") {
                form.remark("A negative ζ is real: the faster stream drags the slower one along.");
            }
        }
        form.out_of_range(loss.out_of_range);
    }
    line(form, "From the fan to its end", units.show(shown_path(session.system(), solved, id)));
}
