//! A section's flow, and its losses by cause, for the inspector and the hover card.

use airsplit_engine::study::{shown_path_loss, shown_sign, signed_percent};
use airsplit_model::network::SectionId;
use eframe::egui::{Align, Layout, Sides, vec2};

use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LossDetail {
    Brief,
    /// Each loss comes with its coefficient, the velocity that the coefficient refers to, and its source.
    Full,
}

/// A name on the left, and its value at the right edge. A long name is cut short, and shown whole on hover.
fn value_line(form: &mut Form<'_>, name: &str, value: String) {
    let size = vec2(form.ui.available_width() - 6.0, 15.0);
    form.ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        Sides::new().height(size.y).shrink_left().truncate().show(ui, |ui| ui.label(name), |ui| ui.strong(value));
    });
}

pub fn show_losses(form: &mut Form<'_>, session: &Session, id: SectionId, detail: LossDetail) {
    let Some(solved) = session.live.results() else { return };
    let units = form.units;
    let sign = shown_sign(session.system(), solved, id);

    let flow = units.show(solved.flow(id) * sign);
    match solved.deviation(id) {
        Some(deviation) => value_line(form, "Flow", format!("{flow} ({})", signed_percent(deviation))),
        None => value_line(form, "Flow", flow),
    }
    if solved.is_outlet(id) || solved.deviation(id).is_some() {
        value_line(form, "Design flow", units.show(solved.design(id)));
    }
    if let Some(leak) = solved.section(id).leak {
        value_line(form, "Leakage", units.show(leak));
    }
    value_line(form, "Velocity", units.show(solved.velocity(id) * sign));

    for loss in solved.explain(session.system(), id) {
        value_line(form, loss.name, units.show(loss.pressure * sign));
        match (detail, loss.zeta) {
            (LossDetail::Brief, _) => {}
            (LossDetail::Full, None) => form.remark(&format!("{}.", loss.provenance)),
            (LossDetail::Full, Some(zeta)) => {
                let velocity = units.show(loss.velocity * sign);
                form.remark(&format!("ζ {} on {velocity} {}. {}.", units.show(zeta), loss.place, loss.provenance));
                if zeta.0 < 0.0 && loss.name.starts_with("Tee") {
                    form.remark("A negative ζ is real: the faster stream drags the slower one along.");
                }
            }
        }
        form.out_of_range(loss.out_of_range);
    }

    value_line(form, "From the fan to its end", units.show(shown_path_loss(session.system(), solved, id)));
}
