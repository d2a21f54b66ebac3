//! The design flows among a product's properties.

use super::properties::{Properties, Property, Value};
use crate::files::ReadOptions;
use crate::files::grid::squashed;
use crate::physics::tee::Direction;
use crate::units::{Flow, Measure, Quantity, Unit};

/// The names of a terminal's or a port's flow, best first. A unit may follow.
const OF_TERMINAL: &str = "airflowrate|volumetricflowrate|flow|airflow|designflow|designairflow|flowrate|volumeflow|\
    qvsizingflow|sizingflow|volumenstrom|luftvolumenstrom|luftmenge|расход|расходвоздуха|przepływ|débit|flöde|\
    luftflöde|luftmengde|ilmavirta|virtaama|caudal|portata|debiet";
const ROOM_SUPPLY: &str = "specifiedsupplyairflow|supplyairflow|supplyairflowrate|ventilationairflowrate|zuluft";
const ROOM_EXTRACT: &str = "specifiedexhaustairflow|specifiedreturnairflow|exhaustairflowrate|extractairflow|abluft";

pub enum Found<'a> {
    Flow(Flow),
    /// The name and the value of a property that may be the flow, and whose unit nothing tells.
    Unitless(&'a str, f64),
}

/// `unit` is what its name, or the user, says that a bare number is in.
fn flow(property: &Property, unit: Option<Unit>) -> Option<Found<'_>> {
    let flow: Flow = match (&property.value, unit) {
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

/// A property that the user has named as the design flow comes first.
pub fn of_terminal<'a>(sets: &'a [Properties], options: &ReadOptions) -> Option<Found<'a>> {
    let all: Vec<&Property> = sets.iter().flat_map(Properties::iter).collect();
    let chosen = |&property: &&'a Property| {
        let column: String = squashed(options.renamed(&property.name)?);
        flow(property, Measure::Flow.unit_named(column.strip_prefix("design")?))
    };
    let left = all.iter().copied().filter(|property| options.renamed(&property.name).is_none());
    all.iter().find_map(chosen).or_else(|| by_names(left, OF_TERMINAL))
}

pub fn of_room(properties: &Properties, direction: Direction) -> Option<Flow> {
    let all: Vec<&Property> = properties.iter().collect();
    match by_names(all.iter().copied(), if direction == Direction::Supply { ROOM_SUPPLY } else { ROOM_EXTRACT })? {
        Found::Flow(flow) => Some(flow),
        Found::Unitless(..) => None,
    }
}
