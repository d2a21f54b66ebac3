//! Finds the design flows among a product's properties.

use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Measure, Quantity, Unit};

use super::{ProductProperties, Property, PropertyValue};
use crate::ReadOptions;
use crate::grid::squashed;

/// The names of the flow of a terminal or a port. A unit may follow each name in these lists.
const DESIGN_FLOW: &str = "airflowrate|volumetricflowrate|flow|airflow|designflow|designairflow|flowrate|volumeflow|\
    qvsizingflow|sizingflow|volumenstrom|luftvolumenstrom|luftmenge|расход|расходвоздуха|przepływ|débit|flöde|\
    luftflöde|luftmengde|ilmavirta|virtaama|caudal|portata|debiet|nominalairflowrate|nominalflowrate|\
    airflowraterange";
/// The names of the flow at which a maker rates a part.
const NOMINAL_FLOW: &str = "nominalairflowrate|nominalflowrate|nominalairflow|ratedairflow|ratedflow|nennvolumenstrom";
const ROOM_SUPPLY: &str = "specifiedsupplyairflow|supplyairflow|supplyairflowrate|designairflow|\
    ventilationairflowrate|ventilationdesignairflow|zuluft";
const ROOM_EXTRACT: &str = "specifiedexhaustairflow|specifiedreturnairflow|exhaustairflowrate|extractairflow|abluft";

pub enum StatedFlow<'a> {
    Flow(Flow),
    /// A property that may be the flow, but whose unit nothing tells.
    Unitless {
        name: &'a str,
        value: f64,
    },
}

impl StatedFlow<'_> {
    fn known(self) -> Option<Flow> {
        match self {
            Self::Flow(flow) => Some(flow),
            Self::Unitless { .. } => None,
        }
    }
}

/// A property that the user has mapped to the design flow comes first, even if it is the type's.
pub fn terminal_flow<'a>(terminal: &'a ProductProperties, options: &ReadOptions) -> Option<StatedFlow<'a>> {
    let lists = terminal.own_then_of_type();
    let mapped = lists.iter().find_map(|properties| mapped_by_user(properties, "design", options));
    mapped.or_else(|| lists.iter().find_map(|properties| unmapped_by_name(properties, DESIGN_FLOW, options)))
}

pub fn room_flow(room: &ProductProperties, direction: Direction) -> Option<Flow> {
    let [own, _] = room.own_then_of_type();
    let names = match direction {
        Direction::Supply => ROOM_SUPPLY,
        Direction::Exhaust => ROOM_EXTRACT,
    };
    by_name(&own, names)?.known()
}

/// The flow that passes a part, by these properties.
pub(super) fn flow_through(properties: &[&Property], options: &ReadOptions) -> Option<Flow> {
    mapped_by_user(properties, "rated", options)
        .or_else(|| mapped_by_user(properties, "design", options))
        .or_else(|| unmapped_by_name(properties, DESIGN_FLOW, options))?
        .known()
}

/// The flow at which the maker rates a part, by these properties.
pub(super) fn nominal_flow(properties: &[&Property], options: &ReadOptions) -> Option<Flow> {
    let mapped = mapped_by_user(properties, "rated", options);
    mapped.or_else(|| unmapped_by_name(properties, NOMINAL_FLOW, options))?.known()
}

/// The flow in a property that the user has mapped to a column whose name starts with `column`, such as `design_ls`.
fn mapped_by_user<'a>(properties: &[&'a Property], column: &str, options: &ReadOptions) -> Option<StatedFlow<'a>> {
    properties.iter().find_map(|property| {
        let mapped_to = squashed(options.renamed(&property.name)?);
        read_flow(property, Measure::Flow.unit_named(mapped_to.strip_prefix(column)?))
    })
}

/// Leaves out the properties to which the user has given a meaning.
fn unmapped_by_name<'a>(properties: &[&'a Property], names: &str, options: &ReadOptions) -> Option<StatedFlow<'a>> {
    let mut unmapped = properties.to_vec();
    unmapped.retain(|property| options.renamed(&property.name).is_none());
    by_name(&unmapped, names)
}

/// A flow with a unit comes before any without, however good the other's name is.
fn by_name<'a>(properties: &[&'a Property], names: &str) -> Option<StatedFlow<'a>> {
    let mut first_unitless = None;
    for name in names.split('|') {
        for property in properties {
            let Some(name_match) = property.match_name(name, Measure::Flow) else { continue };
            match read_flow(property, name_match.unit()) {
                Some(StatedFlow::Flow(flow)) => return Some(StatedFlow::Flow(flow)),
                unitless => first_unitless = first_unitless.or(unitless),
            }
        }
    }
    first_unitless
}

/// `unit` is what the property's name, or the user, says that a bare number is in. Only a flow above zero counts.
fn read_flow(property: &Property, unit: Option<Unit>) -> Option<StatedFlow<'_>> {
    let flow: Flow = match (&property.value, unit) {
        (&PropertyValue::Flow(flow), _) => flow,
        (&PropertyValue::Unitless(value), Some(unit)) => Flow::of(value, unit),
        (&PropertyValue::Unitless(value), None) if value > 0.0 => {
            return Some(StatedFlow::Unitless { name: &property.name, value });
        }
        (PropertyValue::Text(text), _) => Measure::Flow.unit_in(text).or(unit)?.read(text, None).ok()?,
        _ => return None,
    };
    if flow.0 > 0.0 { Some(StatedFlow::Flow(flow.storable())) } else { None }
}
