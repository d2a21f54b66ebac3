//! The fields for a fan's sound and a room's acoustics, in the inspector and on the Noise tab.

use airsplit_engine::study::noise::{Absorption, Place};
use airsplit_model::network::{RoomId, SectionId};
use airsplit_model::physics::sound::Impeller;
use airsplit_model::units::Ratio;
use strum::VariantArray;

use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

pub fn fan(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: SectionId) {
    let Some(mut sound) = session.system().network[id].fan.as_ref().map(|fan| fan.sound) else { return };
    let mut changed = form
        .bands("Fan's sound power", sound.given, "estimated; type the maker's")
        .map(|it| sound.given = it)
        .is_some();
    if sound.given.is_none() {
        changed |= form.pick("Impeller", &mut sound.impeller, Impeller::VARIANTS, Impeller::name)
            | form.edit("At full speed", &mut sound.rotation);
        if sound.impeller == Impeller::Axial
            && let Some(Ratio(blades)) = form.quantity("Blades", Ratio(sound.blades.into()))
        {
            (sound.blades, changed) = (blades.round() as u16, true);
        }
    }
    if changed {
        actions.edit_sections(&[id], move |section| section.fan.iter_mut().for_each(|fan| fan.sound = sound));
    }
}

pub fn room(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: RoomId) {
    let (shared, units) = (session.project().shared(), form.units);
    let mut own = shared.rooms[id].acoustics;
    let outlined = Absorption::outlined_volume(&shared.rooms[id]).map(|volume| units.number(volume));
    let mut changed =
        form.limit("Room's limit", own.limit, &shared.noise_limit.to_string()).map(|it| own.limit = it).is_some();
    changed |= form
        .optional("Volume", own.volume, outlined.as_deref().unwrap_or("not known"))
        .map(|it| own.volume = it)
        .is_some();
    if own.volume.is_some() || outlined.is_some() {
        let usual = units.typed(Absorption::USUAL_REVERBERATION);
        changed |= form.optional("Reverberation", own.reverberation, &usual).map(|it| own.reverberation = it).is_some();
    }
    let usual = units.number(Absorption::USUAL_DISTANCE);
    changed |= form.optional("Listener at", own.distance, &usual).map(|it| own.distance = it).is_some();
    if changed {
        actions.edit_shared(move |shared| shared.rooms[id].acoustics = own);
    }
    if let Some((listener, heard)) =
        session.listeners().iter().find(|it| it.place == Place::Room(id)).and_then(|it| Some((it, it.heard?)))
    {
        form.row("Heard", |ui| ui.strong(listener.limit.scale.show(heard.total())));
    }
    form.remark("A limit is written as 35 dB(A), NR 30 or NC 30. Grey values are assumed.");
}
