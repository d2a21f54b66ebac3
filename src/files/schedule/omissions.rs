//! What a schedule cannot hold.

use crate::network::{
    Damper, Details, End, Filters, FittingKind, Inlet, Network, Part, Port, Project, Section, SectionId, Shared,
    SizeState,
};
use crate::physics::damper::Blades;
use crate::physics::opening::OpenEnd;
use crate::physics::sound::{FanSound, Limit};
use crate::physics::transition::Transition;

/// Whether it has details at the junction that its row does not describe.
fn has_second_junction(network: &Network, section: SectionId) -> bool {
    let [told, other] = [network.described_end(section), network.described_end(section).other()]
        .map(|end| *network.inlet(Port { section, end }));
    let is_lossless = |inlet: Inlet| inlet.zeta.is_some_and(|zeta| zeta.0 == 0.0);
    other != Inlet::default() && !(is_lossless(told) && is_lossless(other))
}

fn has_other_acoustics(project: &Project) -> bool {
    let shared: &Shared = project.shared();
    let is_described = |network: &Network, fan: SectionId| {
        network[fan].rare.fan.as_ref().is_some_and(|fan| FanSound { given: None, ..fan.sound } != FanSound::default())
    };
    let has_sound = |part: &Part| part.sound.is_some() || (part.kind.is_terminal() && part.attenuation.is_some());
    shared.noise_limit != Limit::USUAL
        || shared.catalogue.find(has_sound).is_some()
        || shared.rooms.find(|it| it.acoustics.reverberation.is_some() || it.acoustics.distance.is_some()).is_some()
        || project.systems().any(|(_, it)| it.network.fans().any(|fan| is_described(&it.network, fan)))
}

/// One sentence, if anything is lost.
pub fn omissions(project: &Project) -> Option<String> {
    let anywhere = |test: &dyn Fn(&Network, SectionId) -> bool| {
        project.systems().any(|(_, it)| it.network.ids().any(|id| test(&it.network, id)))
    };
    let any = |test: fn(&Section) -> bool| anywhere(&|network, id| test(&network[id]));
    let (shared, usual) = (project.shared(), Shared::default());
    let study =
        |it: &Shared| (it.reading_spread, it.operation, it.uncertainty, it.gate_step, it.damper_step, it.sizing);
    let is_summed = |kind: FittingKind| !kind.is_rated() && !matches!(kind, FittingKind::Own(_));
    let is_placed = |damper: Damper| damper.position != Damper::USUAL.position && damper.blades != Blades::InTerminal;
    let lost: [(bool, &str); 16] = [
        (shared.separator_table.is_some(), "the project's separator table"),
        (
            any(|it| it.inlet.transition != Transition::default()),
            "tapered joints and the choice of contraction formula",
        ),
        (
            anywhere(&|network, id| {
                network[id].rare.group_zeta.is_some() || network[id].fittings.iter().any(|it| is_summed(it.kind))
            }),
            "the kinds of fittings (their ζ are summed)",
        ),
        (
            any(|it| matches!(it.outlet.end, OpenEnd::MuModel | OpenEnd::Orifice(_))),
            "outlet models (their ζ is written)",
        ),
        (
            !shared.catalogue.is_empty(),
            if shared.filters == Filters::Dirty {
                "the catalogue (its parts' losses are written, with dirty filters)"
            } else {
                "the catalogue (its parts' losses are written)"
            },
        ),
        (anywhere(&|network, id| network[id].damper.is_some_and(is_placed)), "where in its duct a damper sits"),
        (anywhere(&has_second_junction), "the second junction of a duct between two"),
        (any(|it| it.size == SizeState::Missing), "ducts with no size (it reads back only once they have one)"),
        (shared.levels.find(|level| level.height.0 != 0.0).is_some(), "the heights of levels"),
        (anywhere(&|network, id| network.node(id, End::Far).place.is_some()), "the drawing"),
        (shared.levels.find(|level| level.underlay.is_some()).is_some(), "the plans under the levels"),
        (any(|it| it.size == SizeState::Auto), "which sizes follow their flows"),
        (
            has_other_acoustics(project),
            "the sound of parts, what a fan's estimate and a room's echo rest on, and the project's noise limit",
        ),
        (project.has_model(), "the model's GlobalIds"),
        (shared.details != Details::default(), "the project details"),
        (study(shared) != study(&usual), "the study settings"),
    ];
    let lost: Vec<&str> = lost.into_iter().filter(|&(is_lost, _)| is_lost).map(|(_, what)| what).collect();
    (!lost.is_empty())
        .then(|| format!("A schedule cannot hold {}. Save a .ron project to keep everything.", lost.join("; ")))
}
