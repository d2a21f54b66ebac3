//! What the noise figures cannot tell.

use airsplit_model::network::{FittingKind, PartKind, Section, SectionId, System, Terminal};
use airsplit_model::note::{Note, fan_name, name_list};
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::units::Units;

use super::along::parts_at_end;

pub const GENERAL_CAVEAT: &str = "Lining, flexible duct, noise through duct walls and crosstalk are left out. Confirm critical rooms with makers' data.";

fn fan_notes(system: &System, units: Units) -> Vec<Note> {
    let network = &system.network;
    let is_estimated = |&id: &SectionId| network[id].fan.as_ref().is_some_and(|fan| fan.sound.given.is_none());
    let estimated: Vec<SectionId> = network.fans().filter(is_estimated).collect();
    let mut notes: Vec<Note> = Vec::new();
    if let Some((&first, fan)) = estimated.first().and_then(|id| Some((id, network[*id].fan.as_ref()?))) {
        let subject = match estimated.len() {
            1 => format!(
                "The sound of {} is an estimate, for {} blades at {}",
                fan_name(system, first),
                fan.sound.impeller.name().to_lowercase(),
                units.show_typed(fan.sound.rotation)
            ),
            _ => format!("The sound of the fans in {} is an estimate", name_list(system, &estimated)),
        };
        notes.push(Note::warning(
            Some(first),
            format!("{subject}. A real fan can be 7 dB louder: give the maker's figures."),
        ));
    }
    notes
}

pub fn is_estimated_terminal(system: &System, id: SectionId) -> bool {
    let section = &system.network[id];
    let is_estimated = match section.outlet.terminal {
        Some(Terminal::Part(part)) => system.shared.catalogue[part].sound.is_none(),
        Some(Terminal::Rated(_)) => !system.network.is_capped(id),
        None => parts_at_end(section).next().is_some() || section.outlet.end != OpenEnd::Free,
    };
    is_estimated && system.network.open_end(id).is_some()
}

/// Warnings first.
pub fn caveats(system: &System, units: Units) -> Vec<Note> {
    let (network, catalogue) = (&system.network, &system.shared.catalogue);
    let all =
        |test: &dyn Fn(&Section) -> bool| network.ids().filter(|&id| test(&network[id])).collect::<Vec<SectionId>>();
    let has = |section: &Section, test: &dyn Fn(FittingKind) -> bool| section.fittings.iter().any(|it| test(it.kind));
    let is_blank_silencer = |kind: FittingKind| matches!(kind, FittingKind::Part(part) if catalogue[part].kind == PartKind::Silencer && catalogue[part].attenuation.is_none());
    let mut notes = fan_notes(system, units);
    let mut tell = |ids: Vec<SectionId>, note: fn(SectionId, String) -> Note| {
        notes.extend(ids.first().map(|&first| note(first, name_list(system, &ids))));
    };
    tell(all(&|it| it.inlet.separator.is_some()), |first, _| {
        let text = "There are no noise data for separator plates. Each counts as a plain tee, which may be too quiet.";
        Note::warning(Some(first), text.to_owned())
    });
    tell(all(&|it| it.damper.is_some()), |first, _| {
        let text = "Damper noise is rough: published methods differ by 9 to 13 dB, and by more near shut.";
        Note::warning(Some(first), text.to_owned())
    });
    tell(all(&|it| has(it, &is_blank_silencer)), |first, names| {
        Note::warning(
            Some(first),
            format!("The silencer in {names} has no sound loss in the catalogue, so it takes none."),
        )
    });
    tell(all(&|it| has(it, &|kind| matches!(kind, FittingKind::Regulator(_) | FittingKind::Orifice(_)))), |_, _| {
        Note::remark("A regulator or an orifice is assumed to be as loud as a damper with the same loss.".to_owned())
    });
    tell(network.ids().filter(|&id| is_estimated_terminal(system, id)).collect(), |_, _| {
        Note::remark(
            "A terminal with no maker's sound is estimated from its loss, with a face as large as its duct.".to_owned(),
        )
    });
    notes.sort_by_key(|note| note.level);
    notes
}
