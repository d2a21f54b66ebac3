//! The project's catalogue of parts. It stays open beside the drawing, whose flows follow each change.

use airsplit_model::network::{Origin, Part, PartId, PartKind};
use airsplit_model::units::{Flow, Pressure, Quantity, Unit, count_of};
use eframe::egui::{Align, Button, Context, Layout, ScrollArea, Ui, ViewportCommand, Window};
use strum::VariantArray;

use crate::app::commands::action::Actions;
use crate::app::commands::command::Command;
use crate::app::edits::edit::Edit;
use crate::app::edits::project_edits;
use crate::app::edits::project_edits::{fresh_name, unstocked_generics};
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

const HEIGHT: f32 = 360.0;

#[derive(Default)]
pub struct Catalogue {
    pub is_open: bool,
    /// By name, which a generic part has before it has an id.
    chosen: String,
    /// The part last shown. It stays in sight when its name changes.
    shown: Option<PartId>,
}

fn usual_rating() -> (Pressure, Flow) {
    (Pressure(20.0), Flow::of(250.0, Unit::CubicMetrePerHour))
}

/// Changes between a rated loss and a k-factor, keeping the part's resistance.
fn restate(part: &mut Part) {
    match part.rating.take() {
        Some((loss, flow)) => {
            part.k_factor = part.k_factor.or(Some((flow * loss.0.max(1e-3).sqrt().recip()).storable()));
            (part.dirty_loss, part.sound) = (None, None);
        }
        None => {
            let (loss, flow) = usual_rating();
            part.rating = Some((loss, part.k_factor.take().map_or(flow, |k| (k * loss.0.sqrt()).storable())));
        }
    }
}

/// Returns whether a figure changed.
fn figures(form: &mut Form<'_>, part: &mut Part) -> bool {
    const BASES: [&str; 2] = ["A loss at a flow", "A k-factor"];
    let basis = BASES[usize::from(part.rating.is_none())];
    let mut changed = form.choice("Given by", basis, &BASES.map(|it| (it, it))).is_some_and(|chosen| chosen != basis);
    if changed {
        restate(part);
    }
    if let Some((loss, flow)) = &mut part.rating {
        changed |= form.edit("Rated loss", loss) | form.edit("Rated flow", flow);
        if part.kind == PartKind::Filter || part.dirty_loss.is_some() {
            changed |= form
                .optional("Loss when dirty", part.dirty_loss, "as clean")
                .map(|loss| part.dirty_loss = loss)
                .is_some();
        }
    } else if let Some(k_factor) = &mut part.k_factor {
        changed |= form.edit("k-factor", k_factor);
        form.remark("The flow at 1 Pa, as in q = k·√Δp. Type the maker's unit with it, such as 12 L/s.");
    }
    changed
}

/// Returns whether they changed. They leave a generic part's loss as assumed as it was.
fn sounds(form: &mut Form<'_>, part: &mut Part) -> bool {
    let usual = if part.kind.is_terminal() { "an open end's reflection" } else { "none" };
    let mut changed = form.bands("Sound loss", part.attenuation, usual).map(|loss| part.attenuation = loss).is_some();
    if part.rating.is_some() {
        let hint =
            if part.kind.is_terminal() { "estimated; or one value in dB(A)" } else { "none; or one value in dB(A)" };
        changed |= form.bands("Sound at rated flow", part.sound, hint).map(|sound| part.sound = sound).is_some();
    }
    changed
}

/// Returns whether it changed.
fn fields(form: &mut Form<'_>, part: &mut Part) -> bool {
    let mut changed = form.text("Part's name", &part.name).map(|name| part.name = name.trim().to_owned()).is_some();
    changed |= form.pick("Kind of part", &mut part.kind, PartKind::VARIANTS, PartKind::name);
    if figures(form, part) {
        (part.origin, changed) = (Origin::User, true);
    }
    changed |= sounds(form, part);
    if part.kind.is_terminal() {
        changed |= form.switch("It has its own damper", part.has_damper).map(|has| part.has_damper = has).is_some();
    } else {
        part.has_damper = false;
    }
    if part.origin == Origin::Generic {
        form.caution("Generic: assumed as typical of its kind. It is no maker's product.");
    }
    changed
}

impl Catalogue {
    pub fn open_at(&mut self, name: String) {
        *self = Self { is_open: true, chosen: name, shown: None };
    }

    fn line(&mut self, ui: &mut Ui, name: &str) {
        if ui.add(Button::selectable(self.chosen == name, name).truncate()).clicked() {
            self.open_at(name.to_owned());
        }
    }

    fn list(&mut self, ui: &mut Ui, session: &Session) {
        let shared = session.project().shared();
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.weak(if shared.catalogue.is_empty() { "None in this project yet" } else { "In this project" });
        shared.catalogue.iter().for_each(|(_, part)| self.line(ui, &part.name));
        ui.add_space(8.0);
        ui.weak("Built in, with generic figures");
        unstocked_generics(shared).for_each(|part| self.line(ui, &part.name));
    }

    fn details(&mut self, form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
        let shared = session.project().shared();
        let Some(id) = self.shown else {
            let Some(mut generic) = unstocked_generics(shared).find(|part| part.name == self.chosen) else {
                return form.remark("Choose a part, or make one. Then select a duct, and pick the part in the inspector as its terminal or as a fitting.");
            };
            if fields(form, &mut generic) | form.ui.button("Take it into the project").clicked() {
                self.chosen = generic.name.clone();
                actions.edit_shared(move |shared| {
                    shared.catalogue.add(generic);
                });
            }
            return;
        };
        let mut part = shared.catalogue[id].clone();
        if fields(form, &mut part) {
            actions.edit_shared(move |shared| shared.catalogue[id] = part);
        }
        match session.project().uses_of(id) {
            0 if form.ui.button("Remove the part").clicked() => {
                actions.apply(Edit::of_project(move |project, _| project.remove_part(id).map(|()| None)));
            }
            0 => {}
            uses => {
                form.remark(&format!("It is used in {}. Each follows a change made here.", count_of(uses, "place")))
            }
        }
    }

    fn buttons(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        if ui.button("New part").clicked() {
            let catalogue = &session.project().shared().catalogue;
            let name = fresh_name("Part", |name| catalogue.find(|part| part.name == name).is_some());
            let (loss, flow) = usual_rating();
            actions.apply(project_edits::restock(vec![Part::rated(name.clone(), PartKind::Diffuser, loss, flow)]));
            self.open_at(name);
        }
        actions.run(Command::OpenCatalogue.button(ui, session, Button::new("Read a table…")));
        if ui.button("Paste a table").clicked() {
            ui.ctx().send_viewport_cmd(ViewportCommand::RequestPaste);
        }
        if ui.button("Close").clicked() {
            self.is_open = false;
        }
    }

    pub fn show(&mut self, context: &Context, session: &Session) -> Actions {
        let mut actions = Actions::default();
        let catalogue = &session.project().shared().catalogue;
        self.shown =
            self.shown.filter(|&id| catalogue.get(id).is_some()).or(catalogue.find(|part| part.name == self.chosen));
        if let Some(id) = self.shown {
            self.chosen.clone_from(&catalogue[id].name);
        }
        let mut is_open = self.is_open;
        let window = Window::new("Catalogue of parts").open(&mut is_open).collapsible(false).resizable(false);
        window.default_pos([200.0, 90.0]).show(context, |ui| {
            ui.set_width(580.0);
            // The form comes first, so that a click on the list commits its text to the part that it was typed for.
            ui.allocate_ui_with_layout([580.0, HEIGHT].into(), Layout::right_to_left(Align::Min), |ui| {
                ui.allocate_ui_with_layout([330.0, HEIGHT].into(), Layout::top_down(Align::Min), |ui| {
                    ui.set_min_size([330.0, HEIGHT].into());
                    ui.push_id(self.chosen.clone(), |ui| {
                        self.details(&mut Form::new(ui, session.units), session, &mut actions)
                    });
                });
                ui.separator();
                ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
                    ScrollArea::vertical().max_height(HEIGHT).auto_shrink(false).show(ui, |ui| self.list(ui, session));
                });
            });
            ui.separator();
            ui.horizontal(|ui| self.buttons(ui, session, &mut actions));
            Form::new(ui, session.units).remark(
                "A table has the columns name, kind, loss_pa and flow_m3h. A part of the same name is replaced.",
            );
        });
        self.is_open &= is_open;
        actions
    }
}
