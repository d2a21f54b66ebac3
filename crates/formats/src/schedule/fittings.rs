//! What sits in a duct. The usual parts have columns of their own, and `duct_fittings` lists any other with its place.

use airsplit_model::network::{Fitting, FittingKind, Inlet, PartId, Rating, Section, Shared};
use airsplit_model::physics::elbow::{Elbow, ElbowStyle};
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::sound::Bands;
use airsplit_model::physics::straightener::Straightener;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::transition::{Contraction, Transition};
use airsplit_model::units::{Angle, Flow, Fraction, Own, Pressure, Ratio, Size, Zeta};

use super::names::needs_quotes;
use super::notation::{Pairs, by_name};
use crate::error::shortened;

const PART: &str = "part";

/// A section's fittings as its row's columns hold them, in the order in which those are read.
#[derive(Default)]
pub struct InColumns<'a> {
    pub zeta: Option<Zeta<Own>>,
    pub rated: Option<Rating>,
    pub regulator: Option<Regulator>,
    pub silencer: Option<Bands>,
    pub parts: Vec<&'a str>,
    pub others: &'a [Fitting],
}

impl<'a> InColumns<'a> {
    pub fn of(section: &'a Section, shared: &'a Shared) -> Self {
        let is_plain = |name: &str| !name.contains(';') && !needs_quotes(name);
        let (mut found, mut column) = (Self { others: &section.fittings, ..Self::default() }, 0);
        while let [fitting, rest @ ..] = found.others
            && *fitting == fitting.kind.placed()
        {
            match fitting.kind {
                FittingKind::Own(zeta) if column < 1 && zeta.0 != 0.0 => (found.zeta, column) = (Some(zeta), 1),
                FittingKind::Rated(it) if column < 2 && it.loss.0 != 0.0 => (found.rated, column) = (Some(it), 2),
                FittingKind::Regulator(it) if column < 3 => (found.regulator, column) = (Some(it), 3),
                FittingKind::Silencer(loss) if column < 4 => (found.silencer, column) = (Some(loss), 4),
                FittingKind::Part(part) if is_plain(&shared.catalogue[part].name) => {
                    found.parts.push(&shared.catalogue[part].name);
                    column = 4;
                }
                _ => break,
            }
            found.others = rest;
        }
        found
    }
}

fn word(kind: FittingKind) -> &'static str {
    match kind {
        FittingKind::Elbow(_) => "elbow",
        FittingKind::SizeChange { .. } => "transition",
        FittingKind::Orifice(_) => "orifice",
        FittingKind::Straightener(_) => "straightener",
        FittingKind::Rated(_) => "rated",
        FittingKind::Part(_) => PART,
        FittingKind::Regulator(_) => "regulator",
        FittingKind::Silencer(_) => "silencer",
        FittingKind::Own(_) => "zeta",
    }
}

/// Each kind but a catalogue's part, with the values that a cell may leave out.
fn blanks() -> [FittingKind; 8] {
    [
        FittingKind::Elbow(Elbow { style: ElbowStyle::Smooth, angle: Angle(90.0), radius: Ratio(1.0) }),
        FittingKind::SizeChange { transition: Transition::USUAL, other_area: Ratio(1.0), is_beyond: false },
        FittingKind::Orifice(Fraction(1.0)),
        FittingKind::Straightener(Straightener { cell: Size(0.0), depth: Ratio(0.0), open: Fraction(1.0) }),
        FittingKind::Rated(Rating::at_design(Pressure(0.0))),
        FittingKind::Regulator(Regulator { flow: Flow(0.0), least_drop: Regulator::USUAL_DROP }),
        FittingKind::Silencer(Bands::of([0.0; 8])),
        FittingKind::Own(Zeta::new(0.0)),
    ]
}

pub fn contractions() -> Vec<(&'static str, Contraction)> {
    by_name(Contraction::name)
}

fn describe_transition(pairs: &mut Pairs, transition: &mut Transition) {
    let (mut taper, mut formula) = match *transition {
        Transition::Tapered(angle) => (Some(angle), Contraction::default()),
        Transition::Sudden(formula) => (None, formula),
    };
    pairs.optional("taper", &mut taper);
    if pairs.is_reading() || formula != Contraction::default() {
        pairs.choice("formula", &mut formula, &contractions());
    }
    *transition = taper.map_or(Transition::Sudden(formula), Transition::Tapered);
}

/// Of the end that a row's own columns do not describe.
pub fn describe_junction(pairs: &mut Pairs, inlet: &mut Inlet) {
    pairs.number("angle", &mut inlet.angle);
    pairs.choice("takeoff", &mut inlet.takeoff, &by_name(Takeoff::name));
    describe_transition(pairs, &mut inlet.transition);
    pairs.optional("zeta", &mut inlet.zeta);
    pairs.optional("plate", &mut inlet.plate_length);
}

fn describe(pairs: &mut Pairs, fitting: &mut Fitting) {
    match &mut fitting.kind {
        FittingKind::Elbow(Elbow { style, angle, radius }) => {
            pairs.choice("style", style, &by_name(ElbowStyle::name));
            pairs.number("angle", angle);
            pairs.number("radius_ratio", radius);
        }
        FittingKind::SizeChange { transition, other_area, is_beyond } => {
            pairs.needed("area_ratio", other_area);
            describe_transition(pairs, transition);
            pairs.flag("beyond", is_beyond);
        }
        FittingKind::Orifice(open) => pairs.needed("open", open),
        FittingKind::Straightener(Straightener { cell, depth, open }) => {
            pairs.needed("cell", cell);
            pairs.needed("cells_long", depth);
            pairs.needed("open", open);
        }
        FittingKind::Rated(Rating { loss, flow }) => {
            pairs.needed("loss", loss);
            pairs.optional("rated", flow);
        }
        FittingKind::Part(_) => {}
        FittingKind::Regulator(Regulator { flow, least_drop }) => {
            pairs.needed("constant", flow);
            pairs.number("least", least_drop);
        }
        FittingKind::Silencer(loss) => {
            let mut given = if pairs.is_reading() { None } else { Some(*loss) };
            pairs.text("loss_db", &mut given);
            match given {
                Some(given) => *loss = given,
                None => pairs.refuse("silencer needs its loss_db".to_owned()),
            }
        }
        FittingKind::Own(zeta) => pairs.needed("value", zeta),
    }
    pairs.number("at", &mut fitting.position);
}

pub fn text(fittings: &[Fitting], shared: &Shared) -> String {
    let mut items: Vec<String> = Vec::new();
    for mut fitting in fittings.iter().copied() {
        let mut pairs = Pairs::writing(word(fitting.kind));
        if let FittingKind::Part(part) = fitting.kind {
            pairs.text("name", &mut Some(shared.catalogue[part].name.clone()));
        }
        describe(&mut pairs, &mut fitting);
        items.push(pairs.to_string());
    }
    items.join("; ")
}

/// `stock` finds a part by its name.
pub fn read(text: &str, mut stock: impl FnMut(&str) -> Result<PartId, String>) -> Result<Vec<Fitting>, String> {
    let mut fittings: Vec<Fitting> = Vec::new();
    for mut pairs in Pairs::list(text) {
        let kind = match blanks().into_iter().find(|&kind| word(kind) == pairs.kind) {
            Some(kind) => kind,
            None if pairs.kind == PART => {
                let mut name: Option<String> = None;
                pairs.text("name", &mut name);
                FittingKind::Part(stock(&name.ok_or("part needs its name")?)?)
            }
            None => {
                let words = blanks().map(word).join(", ");
                return Err(format!("\"{}\" is none of: {words}, {PART}", shortened(&pairs.kind)));
            }
        };
        let mut fitting = kind.placed();
        describe(&mut pairs, &mut fitting);
        pairs.finish()?;
        fittings.push(fitting);
    }
    Ok(fittings)
}
