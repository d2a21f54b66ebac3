//! The notation of the columns `duct_fittings`, which lists any fittings with their places, and `other_junction`.

use airsplit_model::network::{Fitting, FittingKind, Inlet, PartId, Rating, Shared};
use airsplit_model::physics::elbow::{Elbow, ElbowStyle};
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::sound::Bands;
use airsplit_model::physics::straightener::Straightener;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::transition::{Contraction, Transition};
use airsplit_model::units::{Angle, Flow, Fraction, Pressure, Ratio, Size, Zeta};

use super::named_values::NamedValues;
use super::words::by_name;
use crate::schedule::error::CellError;

const PART: &str = "part";

/// The word with which a fitting's item starts. A new kind also needs an entry in [`templates`], to be read.
fn kind_word(kind: FittingKind) -> &'static str {
    match kind {
        FittingKind::Elbow(_) => "elbow",
        FittingKind::SizeChange { .. } => "transition",
        FittingKind::Orifice(_) => "orifice",
        FittingKind::Straightener(_) => "straightener",
        FittingKind::Rated(_) => "rated",
        FittingKind::Part(_) => PART,
        FittingKind::Regulator(Regulator { range: Some(_), .. }) => "vav",
        FittingKind::Regulator(_) => "regulator",
        FittingKind::Silencer(_) => "silencer",
        FittingKind::Own(_) => "zeta",
    }
}

/// Each kind except a catalogue's part, with the values that hold where a cell leaves them out.
fn templates() -> [FittingKind; 9] {
    [
        FittingKind::Elbow(Elbow { style: ElbowStyle::Smooth, angle: Angle(90.0), radius: Ratio(1.0) }),
        FittingKind::SizeChange { transition: Transition::USUAL, other_area: Ratio(1.0), is_beyond: false },
        FittingKind::Orifice(Fraction(1.0)),
        FittingKind::Straightener(Straightener { cell: Size(0.0), depth: Ratio(0.0), open: Fraction(1.0) }),
        FittingKind::Rated(Rating::at_design(Pressure(0.0))),
        FittingKind::Regulator(Regulator::constant(Flow(0.0), Regulator::USUAL_DROP)),
        FittingKind::Regulator(Regulator::volume_box(Flow(0.0), Flow(0.0), Regulator::USUAL_DROP)),
        FittingKind::Silencer(Bands::of([0.0; 8])),
        FittingKind::Own(Zeta::new(0.0)),
    ]
}

fn describe_transition(values: &mut NamedValues, transition: &mut Transition) {
    let (mut taper, mut formula) = match *transition {
        Transition::Tapered(angle) => (Some(angle), Contraction::default()),
        Transition::Sudden(formula) => (None, formula),
    };
    values.optional_number("taper", &mut taper);
    if values.is_reading() || formula != Contraction::default() {
        values.choice("formula", &mut formula, &by_name(Contraction::name));
    }
    *transition = taper.map_or(Transition::Sudden(formula), Transition::Tapered);
}

/// Describes the junction at that end of a duct for which the row has no columns.
pub fn describe_junction(values: &mut NamedValues, inlet: &mut Inlet) {
    values.number("angle", &mut inlet.angle);
    values.choice("takeoff", &mut inlet.takeoff, &by_name(Takeoff::name));
    describe_transition(values, &mut inlet.transition);
    values.optional_number("zeta", &mut inlet.zeta);
    values.optional_number("plate", &mut inlet.plate_length);
}

fn describe_silencer(values: &mut NamedValues, loss: &mut Bands) {
    let mut given = if values.is_reading() { None } else { Some(*loss) };
    values.optional_text("loss_db", &mut given);
    match given {
        Some(given) => *loss = given,
        None => values.refuse_as_missing("loss_db"),
    }
}

fn describe_fitting(values: &mut NamedValues, fitting: &mut Fitting) {
    match &mut fitting.kind {
        FittingKind::Elbow(Elbow { style, angle, radius }) => {
            values.choice("style", style, &by_name(ElbowStyle::name));
            values.number("angle", angle);
            values.number("radius_ratio", radius);
        }
        FittingKind::SizeChange { transition, other_area, is_beyond } => {
            values.required_number("area_ratio", other_area);
            describe_transition(values, transition);
            values.flag("beyond", is_beyond);
        }
        FittingKind::Orifice(open) => values.required_number("open", open),
        FittingKind::Straightener(Straightener { cell, depth, open }) => {
            values.required_number("cell", cell);
            values.required_number("cells_long", depth);
            values.required_number("open", open);
        }
        FittingKind::Rated(Rating { loss, flow }) => {
            values.required_number("loss", loss);
            values.optional_number("rated", flow);
        }
        // The callers deal with a part's name, since that takes the catalogue.
        FittingKind::Part(_) => {}
        FittingKind::Regulator(Regulator { range: Some(range), least_drop, .. }) => {
            values.number("min", &mut range.minimum);
            values.required_number("max", &mut range.maximum);
            values.number("least", least_drop);
        }
        FittingKind::Regulator(Regulator { flow, least_drop, range: None }) => {
            values.required_number("constant", flow);
            values.number("least", least_drop);
        }
        FittingKind::Silencer(loss) => describe_silencer(values, loss),
        FittingKind::Own(zeta) => values.required_number("value", zeta),
    }
    values.number("at", &mut fitting.position);
}

pub fn fittings_text(fittings: &[Fitting], shared: &Shared) -> String {
    let mut items = Vec::new();
    for mut fitting in fittings.iter().copied() {
        let mut values = NamedValues::writing(kind_word(fitting.kind));
        if let FittingKind::Part(part) = fitting.kind {
            values.optional_text("name", &mut Some(shared.catalogue[part].name.clone()));
        }
        describe_fitting(&mut values, &mut fitting);
        items.push(values.to_string());
    }
    items.join("; ")
}

pub fn read_fittings(
    text: &str,
    mut part_named: impl FnMut(&str) -> Result<PartId, CellError>,
) -> Result<Vec<Fitting>, CellError> {
    let mut fittings = Vec::new();
    for mut values in NamedValues::items(text) {
        let kind = if values.kind == PART {
            let mut name: Option<String> = None;
            values.optional_text("name", &mut name);
            let Some(name) = name else {
                return Err(CellError::MissingValue { item: values.kind, name: "name" });
            };
            FittingKind::Part(part_named(&name)?)
        } else {
            template_named(&values.kind)?
        };
        let mut fitting = kind.placed();
        describe_fitting(&mut values, &mut fitting);
        values.finish()?;
        fittings.push(fitting);
    }
    Ok(fittings)
}

fn template_named(word: &str) -> Result<FittingKind, CellError> {
    let template = templates().into_iter().find(|&kind| kind_word(kind) == word);
    template.ok_or_else(|| CellError::unknown_word(word, templates().map(kind_word).into_iter().chain([PART])))
}
