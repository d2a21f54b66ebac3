//! The figures of the parts that a schedule names, so that it needs no catalogue beside it.

use airsplit_model::network::{Origin, Part, PartKind};
use airsplit_model::physics::sound::PartSound;
use airsplit_model::units::{Flow, Pressure};

use super::notation::{Pairs, by_name};
use crate::error::shortened;

fn describe(pairs: &mut Pairs, part: &mut Part) {
    let Part { name: _, kind, origin, rating, k_factor, dirty_loss, has_damper, attenuation, sound } = part;
    pairs.choice("kind", kind, &by_name(PartKind::name));
    let (mut loss, mut flow) = rating.unzip();
    pairs.optional("loss", &mut loss);
    pairs.optional("rated", &mut flow);
    if loss.is_some() != flow.is_some() {
        pairs.refuse("loss_pa and rated_m3h go together".to_owned());
    }
    *rating = loss.zip(flow);
    pairs.optional("k", k_factor);
    pairs.optional("dirty_loss", dirty_loss);
    pairs.flag("damper", has_damper);
    pairs.text("loss_db", attenuation);
    let (mut bands, mut total) = match *sound {
        Some(PartSound::Bands(bands)) => (Some(bands), None),
        Some(PartSound::Total(total)) => (None, Some(total)),
        None => (None, None),
    };
    pairs.text("sound_db", &mut bands);
    pairs.optional("sound_dba", &mut total);
    if bands.is_some() && total.is_some() {
        pairs.refuse("give either sound_db or sound_dba".to_owned());
    }
    *sound = bands.map(PartSound::Bands).or(total.map(PartSound::Total));
    let mut is_generic = *origin == Origin::Generic;
    pairs.flag("generic", &mut is_generic);
    *origin = if is_generic { Origin::Generic } else { Origin::User };
}

pub fn text(part: &Part) -> String {
    let mut pairs = Pairs::default();
    pairs.text("name", &mut Some(part.name.clone()));
    describe(&mut pairs, &mut part.clone());
    pairs.to_string()
}

/// Adds the cell's parts to those that are `known`.
pub fn read(text: &str, known: &mut Vec<Part>) -> Result<(), String> {
    for mut pairs in Pairs::list(text) {
        let mut name: Option<String> = None;
        pairs.text("name", &mut name);
        let name = name.ok_or("each part needs its name, as name=\"…\"")?;
        let mut part = Part { rating: None, ..Part::rated(name, PartKind::Other, Pressure(0.0), Flow(0.0)) };
        describe(&mut pairs, &mut part);
        pairs.finish()?;
        match known.iter().find(|other| other.name == part.name) {
            None => known.push(part),
            Some(other) if *other == part => {}
            Some(_) => return Err(format!("an earlier row gives \"{}\" other figures", shortened(&part.name))),
        }
    }
    Ok(())
}
