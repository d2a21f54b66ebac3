//! The pressure loss among a product's properties.

use airsplit_model::network::Rating;
use airsplit_model::units::{Flow, Measure, Pressure, Quantity, Unit};

use super::flows;
use super::properties::{Properties, Property, Value, own_then_of_type};
use crate::ReadOptions;
use crate::grid::squashed;

/// The names of the loss at the flow that the part is to carry, best first. A unit may follow.
const IN_SERVICE: &str = "airpressuredrop|airsidepressuredrop|totalpressuredrop|pressuredrop|totalpressureloss|\
    pressureloss|druckverlust|druckabfall|painehäviö|tryckfall|trykkfall|trykktap|tryktab|drukverlies|drukval|\
    pertedecharge|pertesdecharge|pérdidadecarga|caídadepresión|perditadicarico|perdadecarga|spadekciśnienia|\
    strataciśnienia|tlakováztráta|падениедавления|потеридавления|потерядавления|压力损失|圧力損失|dptot";
/// buildingSMART's names, for filters and dampers, of the loss at the part's nominal flow.
const AT_NOMINAL_FLOW: &str = "nominalpressuredrop|initialresistance|openpressuredrop";
const CURVES: &str = "airpressuredropcurve|pressuredropcurve";
/// Makers give the loss of a terminal or a box as the pressure that it needs. A fan's is what it gives.
const NEEDED: &str = "totalpressure|kokonaispaine|totaltryck|totaldruck";
const WHEN_DIRTY: &str = "finalresistance|finalpressuredrop|enddruckverlust|enddruckdifferenz";
/// A longer name with one of these in it is not that of the air's loss in a clean part.
const OTHER_LOSSES: &str =
    "water|fluid|liquid|refrigerant|wasser|vesi|neste|vatten|вод|max|final|dirty|end|external|extern|duct|system|curve";
/// No part in a duct loses more.
const LARGEST: Pressure = Pressure(1e4);

pub enum Loss<'a> {
    /// With no flow, it holds at the design flow.
    Stated(Rating),
    /// The name and the value of a property that may be the loss, and whose unit nothing tells.
    Unitless(&'a str, f64),
}

/// `unit` is what its name, or the user, says that a bare number is in.
fn pressure(property: &Property, unit: Option<Unit>) -> Option<Pressure> {
    let pressure = match &property.value {
        Value::Pressure(pressure) => *pressure,
        Value::Bare(number) => Pressure::of(*number, unit?),
        Value::Text(text) => Measure::Pressure.unit_in(text).or(unit)?.read(text, None).ok()?,
        _ => return None,
    };
    (pressure.0 > 0.0 && pressure < LARGEST).then(|| pressure.storable())
}

fn by_names(properties: &[&Property], names: &str) -> Option<Pressure> {
    let named = |name: &str, property: &Property| match property.key.strip_prefix(name)? {
        "" => pressure(property, None),
        unit => pressure(property, Some(Measure::Pressure.unit_named(unit)?)),
    };
    names.split('|').find_map(|name| properties.iter().find_map(|property| named(name, property)))
}

/// Such as "Design Pressure Drop" or "Gesamtdruckverlust".
fn by_longer_name(properties: &[&Property]) -> Option<Pressure> {
    let holds = |property: &Property, words: &str| words.split('|').any(|word| property.key.contains(word));
    let mut likely = properties.iter().filter(|it| holds(it, IN_SERVICE) && !holds(it, OTHER_LOSSES));
    likely.find_map(|property| pressure(property, Measure::Pressure.unit_ending(&property.name)))
}

/// The point of a curve that is nearest to `flow`, or else its last.
fn on_curve(properties: &[&Property], flow: Option<Flow>) -> Option<Rating> {
    let mut points: Vec<(Flow, Pressure)> = Vec::new();
    for property in properties.iter().filter(|it| CURVES.split('|').any(|name| it.key == name)) {
        if let Value::Curve(curve) = &property.value {
            points.extend(curve.iter().filter(|(flow, loss)| flow.0 > 0.0 && loss.0 > 0.0 && *loss < LARGEST));
        }
    }
    let gap = |point: &(Flow, Pressure)| flow.map_or(-point.0.0, |flow| (point.0 / flow).ln().abs());
    let (flow, loss) = points.into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
    Some(Rating { loss: loss.storable(), flow: Some(flow.storable()) })
}

fn chosen(properties: &[&Property], options: &ReadOptions) -> Option<Pressure> {
    properties.iter().find_map(|property| {
        let column = squashed(options.renamed(&property.name)?);
        let unit = column.strip_prefix("loss").or_else(|| column.strip_prefix("terminal"))?;
        pressure(property, Measure::Pressure.unit_named(unit))
    })
}

fn unitless<'a>(properties: &[&'a Property]) -> Option<Loss<'a>> {
    let is_loss = |key: &str| IN_SERVICE.split('|').chain(AT_NOMINAL_FLOW.split('|')).any(|name| name == key);
    properties.iter().find_map(|property| match property.value {
        Value::Bare(number) if number > 0.0 && is_loss(&property.key) => Some(Loss::Unitless(&property.name, number)),
        _ => None,
    })
}

/// What a product's properties say that it loses.
pub struct Losses<'a> {
    /// Its own properties, and then its type's.
    ranks: [Vec<&'a Property>; 2],
    /// The same, without those that the user has given another meaning.
    unnamed: [Vec<&'a Property>; 2],
    options: &'a ReadOptions,
}

impl<'a> Losses<'a> {
    pub fn of(sets: &'a [Properties], options: &'a ReadOptions) -> Self {
        let ranks = own_then_of_type(sets);
        let mut unnamed = ranks.clone();
        for properties in &mut unnamed {
            properties.retain(|property| options.renamed(&property.name).is_none());
        }
        Self { ranks, unnamed, options }
    }

    /// A type's loss holds at the type's flow, whatever flow one of its products is given.
    fn at_flow_of(&self, rank: usize, loss: Pressure) -> Loss<'a> {
        Loss::Stated(Rating { loss, flow: flows::through(&self.ranks[rank], self.options) })
    }

    fn named_by_user(&self) -> Option<Loss<'a>> {
        (0..2).find_map(|rank| Some(self.at_flow_of(rank, chosen(&self.ranks[rank], self.options)?)))
    }

    /// Of anything that only resists the air. `design` is the flow that it is to carry, if that is known.
    pub fn of_part(&self, design: Option<Flow>) -> Option<Loss<'a>> {
        if let Some(loss) = self.named_by_user() {
            return Some(loss);
        }
        for (rank, properties) in self.unnamed.iter().enumerate() {
            if let Some(loss) = by_names(properties, IN_SERVICE) {
                return Some(self.at_flow_of(rank, loss));
            }
            if let Some(loss) = by_names(properties, AT_NOMINAL_FLOW) {
                return Some(match self.ranks.iter().find_map(|it| flows::nominal(it, self.options)) {
                    Some(flow) => Loss::Stated(Rating { loss, flow: Some(flow) }),
                    None => self.at_flow_of(rank, loss),
                });
            }
            if let Some(rating) = on_curve(properties, design) {
                return Some(Loss::Stated(rating));
            }
            if let Some(loss) = by_names(properties, NEEDED).or_else(|| by_longer_name(properties)) {
                return Some(self.at_flow_of(rank, loss));
            }
        }
        self.unnamed.iter().find_map(|properties| unitless(properties))
    }

    /// Of an air handler. Most of its pressures are what its fans give, so only a name that says "internal" counts.
    pub fn within_unit(&self) -> Option<Loss<'a>> {
        const INTERNAL: &str = "internalpressuredrop|internalpressureloss|internalstaticpressure|internerdruckverlust";
        let known = || (0..2).find_map(|rank| Some(self.at_flow_of(rank, by_names(&self.unnamed[rank], INTERNAL)?)));
        self.named_by_user().or_else(known)
    }

    /// Of a filter that is due for changing.
    pub fn when_dirty(&self) -> Option<Pressure> {
        self.unnamed.iter().find_map(|properties| by_names(properties, WHEN_DIRTY))
    }
}
