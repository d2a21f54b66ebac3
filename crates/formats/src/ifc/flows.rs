//! The design flows among a product's properties.

use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Measure, Quantity, Unit};

use super::properties::{Properties, Property, Value, own_then_of_type};
use crate::ReadOptions;
use crate::grid::squashed;

/// The names of a terminal's or a port's flow, best first. A unit may follow.
const OF_TERMINAL: &str = "airflowrate|volumetricflowrate|flow|airflow|designflow|designairflow|flowrate|volumeflow|\
    qvsizingflow|sizingflow|volumenstrom|luftvolumenstrom|luftmenge|расход|расходвоздуха|przepływ|débit|flöde|\
    luftflöde|luftmengde|ilmavirta|virtaama|caudal|portata|debiet|nominalairflowrate|nominalflowrate|airflowraterange";
/// Those of the flow at which a maker rates a part.
const NOMINAL: &str = "nominalairflowrate|nominalflowrate|nominalairflow|ratedairflow|ratedflow|nennvolumenstrom";
const ROOM_SUPPLY: &str = "specifiedsupplyairflow|supplyairflow|supplyairflowrate|designairflow|ventilationairflowrate|\
    ventilationdesignairflow|zuluft";
const ROOM_EXTRACT: &str = "specifiedexhaustairflow|specifiedreturnairflow|exhaustairflowrate|extractairflow|abluft";

pub enum Found<'a> {
    Flow(Flow),
    /// The name and the value of a property that may be the flow, and whose unit nothing tells.
    Unitless(&'a str, f64),
}

/// `unit` is what its name, or the user, says that a bare number is in.
fn flow(property: &Property, unit: Option<Unit>) -> Option<Found<'_>> {
    let flow = match (&property.value, unit) {
        (Value::Flow(flow), _) => *flow,
        (Value::Bare(number), Some(unit)) => Flow::of(*number, unit),
        (Value::Bare(number), None) => return (*number > 0.0).then_some(Found::Unitless(&property.name, *number)),
        (Value::Text(text), _) => Measure::Flow.unit_in(text).or(unit)?.read(text, None).ok()?,
        _ => return None,
    };
    (flow.0 > 0.0).then(|| Found::Flow(flow.storable()))
}

fn by_names<'a>(properties: impl Iterator<Item = &'a Property> + Clone, names: &str) -> Option<Found<'a>> {
    let named = |name: &str, property: &'a Property| match property.key.strip_prefix(name)? {
        "" => flow(property, None),
        unit => flow(property, Some(Measure::Flow.unit_named(unit)?)),
    };
    let all = names.split('|').flat_map(|name| properties.clone().filter_map(move |it| named(name, it)));
    all.min_by_key(|found| matches!(found, Found::Unitless(..)))
}

/// `column` starts the name of the column that the user has said to read a property as.
fn chosen<'a>(properties: &[&'a Property], column: &str, options: &ReadOptions) -> Option<Found<'a>> {
    properties.iter().find_map(|property| {
        let name = squashed(options.renamed(&property.name)?);
        flow(property, Measure::Flow.unit_named(name.strip_prefix(column)?))
    })
}

fn known<'a>(properties: &[&'a Property], names: &str, options: &ReadOptions) -> Option<Found<'a>> {
    by_names(properties.iter().copied().filter(|property| options.renamed(&property.name).is_none()), names)
}

impl Found<'_> {
    fn with_unit(self) -> Option<Flow> {
        match self {
            Self::Flow(flow) => Some(flow),
            Self::Unitless(..) => None,
        }
    }
}

/// A property that the user has named as the design flow comes first.
pub fn of_terminal<'a>(sets: &'a [Properties], options: &ReadOptions) -> Option<Found<'a>> {
    let ranks = own_then_of_type(sets);
    let named = ranks.iter().find_map(|properties| chosen(properties, "design", options));
    named.or_else(|| ranks.iter().find_map(|properties| known(properties, OF_TERMINAL, options)))
}

/// The flow that these properties say passes a part.
pub fn through(properties: &[&Property], options: &ReadOptions) -> Option<Flow> {
    let named = ["rated", "design"].into_iter().find_map(|column| chosen(properties, column, options));
    named.or_else(|| known(properties, OF_TERMINAL, options))?.with_unit()
}

/// The flow at which these properties say that its maker rates a part.
pub fn nominal(properties: &[&Property], options: &ReadOptions) -> Option<Flow> {
    chosen(properties, "rated", options).or_else(|| known(properties, NOMINAL, options))?.with_unit()
}

pub fn of_room(properties: &Properties, direction: Direction) -> Option<Flow> {
    let [own, _] = own_then_of_type(std::slice::from_ref(properties));
    by_names(own.iter().copied(), if direction == Direction::Supply { ROOM_SUPPLY } else { ROOM_EXTRACT })?.with_unit()
}
