//! Finds the pressure loss among a product's properties.

use airsplit_model::network::Rating;
use airsplit_model::units::{Flow, Measure, Pressure, Quantity, Unit};

use super::{ProductProperties, Property, PropertyValue, flows};
use crate::ReadOptions;
use crate::grid::squashed;

/// The names of the loss at the flow that the part is to carry. A unit may follow each name in these lists.
const IN_SERVICE: &str = "airpressuredrop|airsidepressuredrop|totalpressuredrop|pressuredrop|totalpressureloss|\
    pressureloss|druckverlust|druckabfall|painehäviö|tryckfall|trykkfall|trykktap|tryktab|drukverlies|drukval|\
    pertedecharge|pertesdecharge|pérdidadecarga|caídadepresión|perditadicarico|perdadecarga|spadekciśnienia|\
    strataciśnienia|tlakováztráta|падениедавления|потеридавления|потерядавления|压力损失|圧力損失|dptot";
/// buildingSMART's names, for filters and dampers, of the loss at the part's nominal flow.
const AT_NOMINAL_FLOW: &str = "nominalpressuredrop|initialresistance|openpressuredrop";
const CURVES: &str = "airpressuredropcurve|pressuredropcurve";
/// Makers give the loss of a terminal or a box as the pressure that it needs. These names do not suit a fan.
const NEEDED_PRESSURE: &str = "totalpressure|kokonaispaine|totaltryck|totaldruck";
const WHEN_DIRTY: &str = "finalresistance|finalpressuredrop|enddruckverlust|enddruckdifferenz";
/// Most of an air handler's pressures are what its fans give, so only a name that says "internal" counts.
const INTERNAL: &str = "internalpressuredrop|internalpressureloss|internalstaticpressure|internerdruckverlust";
/// A name that contains one of these words does not mean the air's loss in a clean part.
const OTHER_LOSSES: &str =
    "water|fluid|liquid|refrigerant|wasser|vesi|neste|vatten|вод|max|final|dirty|end|external|extern|duct|system|curve";
/// No part in a duct loses more.
const MAX_LOSS: Pressure = Pressure(1e4);

pub enum StatedLoss<'a> {
    /// A rating without a flow holds at the design flow.
    Rated(Rating),
    /// A property that may be the loss, but whose unit nothing tells.
    Unitless { name: &'a str, value: f64 },
}

/// Tells what a product loses, by its properties.
pub struct LossProperties<'a> {
    /// The product's own properties, and then its type's.
    lists: [PropertyList<'a>; 2],
    options: &'a ReadOptions,
}

struct PropertyList<'a> {
    all: Vec<&'a Property>,
    /// Without those to which the user has given a meaning.
    unmapped: Vec<&'a Property>,
}

impl<'a> LossProperties<'a> {
    pub fn new(product: &'a ProductProperties, options: &'a ReadOptions) -> Self {
        let lists = product.own_then_of_type().map(|all| {
            let mut unmapped = all.clone();
            unmapped.retain(|property| options.renamed(&property.name).is_none());
            PropertyList { all, unmapped }
        });
        Self { lists, options }
    }

    /// The loss of anything that only resists the air. `design` is the flow that the part is to carry.
    pub fn part_loss(&self, design: Option<Flow>) -> Option<StatedLoss<'a>> {
        let rating = self.mapped_rating().or_else(|| self.lists.iter().find_map(|list| self.rating(list, design)));
        match rating {
            Some(rating) => Some(StatedLoss::Rated(rating)),
            None => self.lists.iter().find_map(|list| unitless_loss(&list.unmapped)),
        }
    }

    /// The loss within an air handler.
    pub fn internal_loss(&self) -> Option<StatedLoss<'a>> {
        let internal = |list: &PropertyList| Some(self.rating_in(list, by_name(&list.unmapped, INTERNAL)?));
        self.mapped_rating().or_else(|| self.lists.iter().find_map(internal)).map(StatedLoss::Rated)
    }

    /// The loss of a filter that is due for changing.
    pub fn dirty_loss(&self) -> Option<Pressure> {
        self.lists.iter().find_map(|list| by_name(&list.unmapped, WHEN_DIRTY))
    }

    fn mapped_rating(&self) -> Option<Rating> {
        self.lists.iter().find_map(|list| Some(self.rating_in(list, mapped_by_user(&list.all, self.options)?)))
    }

    fn rating(&self, list: &PropertyList, design: Option<Flow>) -> Option<Rating> {
        let properties = &list.unmapped;
        if let Some(loss) = by_name(properties, IN_SERVICE) {
            return Some(self.rating_in(list, loss));
        }
        if let Some(loss) = by_name(properties, AT_NOMINAL_FLOW) {
            return match self.lists.iter().find_map(|list| flows::nominal_flow(&list.all, self.options)) {
                Some(flow) => Some(Rating { loss, flow: Some(flow) }),
                None => Some(self.rating_in(list, loss)),
            };
        }
        if let Some(rating) = point_on_curve(properties, design) {
            return Some(rating);
        }
        let loss = by_name(properties, NEEDED_PRESSURE).or_else(|| by_longer_name(properties))?;
        Some(self.rating_in(list, loss))
    }

    /// A loss holds at the flow in its own list. So a type's loss holds at the type's flow, whatever the product's is.
    fn rating_in(&self, list: &PropertyList, loss: Pressure) -> Rating {
        Rating { loss, flow: flows::flow_through(&list.all, self.options) }
    }
}

/// The loss in a property that the user has mapped to a column such as `loss_pa` or `terminal_pa`.
fn mapped_by_user(properties: &[&Property], options: &ReadOptions) -> Option<Pressure> {
    properties.iter().find_map(|property| {
        let mapped_to = squashed(options.renamed(&property.name)?);
        let unit = mapped_to.strip_prefix("loss").or_else(|| mapped_to.strip_prefix("terminal"))?;
        read_loss(property, Measure::Pressure.unit_named(unit))
    })
}

fn by_name(properties: &[&Property], names: &str) -> Option<Pressure> {
    for name in names.split('|') {
        for property in properties {
            if let Some(name_match) = property.match_name(name, Measure::Pressure)
                && let Some(loss) = read_loss(property, name_match.unit())
            {
                return Some(loss);
            }
        }
    }
    None
}

/// Finds a name such as "Design Pressure Drop" or "Gesamtdruckverlust".
fn by_longer_name(properties: &[&Property]) -> Option<Pressure> {
    for property in properties {
        let contains_any = |words: &str| words.split('|').any(|word| property.key.contains(word));
        if contains_any(IN_SERVICE)
            && !contains_any(OTHER_LOSSES)
            && let Some(loss) = read_loss(property, Measure::Pressure.unit_ending(&property.name))
        {
            return Some(loss);
        }
    }
    None
}

/// The point of a curve whose flow is nearest to `design` in ratio. Without a design flow, it is the largest flow.
fn point_on_curve(properties: &[&Property], design: Option<Flow>) -> Option<Rating> {
    let mut points: Vec<(Flow, Pressure)> = Vec::new();
    for property in properties {
        if let PropertyValue::Curve(curve) = &property.value
            && is_among(&property.key, CURVES)
        {
            points.extend(curve.iter().filter(|&&(flow, loss)| flow.0 > 0.0 && is_likely(loss)));
        }
    }

    let remoteness = |flow: Flow| match design {
        Some(design) => (flow / design).ln().abs(),
        None => -flow.0,
    };
    let (flow, loss) = points.into_iter().min_by(|(a, _), (b, _)| remoteness(*a).total_cmp(&remoteness(*b)))?;
    Some(Rating { loss: loss.storable(), flow: Some(flow.storable()) })
}

fn unitless_loss<'a>(properties: &[&'a Property]) -> Option<StatedLoss<'a>> {
    for property in properties {
        if let PropertyValue::Unitless(value) = property.value
            && value > 0.0
            && (is_among(&property.key, IN_SERVICE) || is_among(&property.key, AT_NOMINAL_FLOW))
        {
            return Some(StatedLoss::Unitless { name: &property.name, value });
        }
    }
    None
}

/// `unit` is what the property's name, or the user, says that a bare number is in.
fn read_loss(property: &Property, unit: Option<Unit>) -> Option<Pressure> {
    let loss = match &property.value {
        PropertyValue::Pressure(pressure) => *pressure,
        PropertyValue::Unitless(number) => Pressure::of(*number, unit?),
        PropertyValue::Text(text) => Measure::Pressure.unit_in(text).or(unit)?.read(text, None).ok()?,
        _ => return None,
    };
    if is_likely(loss) { Some(loss.storable()) } else { None }
}

fn is_likely(loss: Pressure) -> bool {
    loss.0 > 0.0 && loss < MAX_LOSS
}

fn is_among(key: &str, names: &str) -> bool {
    names.split('|').any(|name| name == key)
}
