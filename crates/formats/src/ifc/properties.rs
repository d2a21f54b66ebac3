//! The named values of a product and of its type.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use airsplit_model::units::{Flow, Length, Pressure};
use ifc_lite_core::Token;

use super::relations::Relations;
use super::step::{Entity, Reference, Step, number};
use super::units::{Scales, factor};
use crate::grid::squashed;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Length(Length),
    Flow(Flow),
    Pressure(Pressure),
    /// Pressure losses, each at its flow.
    Curve(Vec<(Flow, Pressure)>),
    /// A number whose unit the model does not tell.
    Bare(f64),
    Text(String),
}

pub struct Property {
    pub name: String,
    /// Its name without case, spacing or punctuation.
    pub key: String,
    pub value: Value,
}

type Sets = Vec<Rc<Vec<Property>>>;

#[derive(Default)]
pub struct Properties {
    own: Sets,
    of_type: Sets,
}

/// The properties of a product and of its ports, and then those of its type, which count only where the first say nothing.
pub fn own_then_of_type(all: &[Properties]) -> [Vec<&Property>; 2] {
    let own = all.iter().flat_map(|it| &it.own).flat_map(|set| set.iter());
    let of_type = all.iter().flat_map(|it| &it.of_type).flat_map(|set| set.iter());
    [own.collect(), of_type.collect()]
}

impl Properties {
    /// `keys` are parted by bars. The product's own come first, and among those the earlier keys.
    pub fn named<'a>(&'a self, keys: &'a str) -> impl Iterator<Item = &'a Property> {
        let among = move |sets: &'a Sets| {
            keys.split('|').flat_map(move |key| sets.iter().flat_map(|set| set.iter()).filter(move |it| it.key == key))
        };
        among(&self.own).chain(among(&self.of_type))
    }

    pub fn length(&self, keys: &str) -> Option<Length> {
        self.named(keys).find_map(|it| match it.value {
            Value::Length(length) if length.0 > 0.0 => Some(length),
            Value::Bare(millimetres) if it.key.ends_with("mm") && millimetres > 0.0 => Some(Length(millimetres / 1e3)),
            _ => None,
        })
    }

    pub fn texts<'a>(&'a self, keys: &'a str) -> impl Iterator<Item = &'a str> {
        self.named(keys).filter_map(|it| if let Value::Text(text) = &it.value { Some(text.as_str()) } else { None })
    }
}

pub struct PropertySets<'a> {
    step: &'a Step<'a>,
    relations: &'a Relations,
    scales: Scales,
    known: RefCell<HashMap<Reference, Rc<Vec<Property>>>>,
}

impl<'a> PropertySets<'a> {
    pub fn new(step: &'a Step<'a>, relations: &'a Relations, scales: Scales) -> Self {
        Self { step, relations, scales, known: RefCell::default() }
    }

    /// `unit` is the property's own, which outranks the model's.
    fn measured(&self, token: &Token<'_>, unit: Option<Reference>) -> Option<Value> {
        let Token::TypedValue(measure, _) = token else { return None };
        let Some(number) = number(token) else {
            return Some(self.step.text_of(token)).filter(|text| !text.is_empty()).map(Value::Text);
        };
        let unit = unit.and_then(|id| self.step.get(id));
        // A plain number is a flow or a pressure if its own unit is one.
        let kind = unit.as_ref().map(|unit| unit.word(1)).unwrap_or_default();
        let measure = String::from_utf8_lossy(measure).to_ascii_uppercase();
        let in_si = |usual: Option<f64>| Some(number * unit.as_ref().map_or(usual, |own| factor(self.step, own))?);
        let typed = if measure.ends_with("LENGTHMEASURE") {
            in_si(Some(self.scales.length)).map(Length).map(Value::Length)
        } else if measure.ends_with("VOLUMETRICFLOWRATEMEASURE") || kind == "VOLUMETRICFLOWRATEUNIT" {
            in_si(self.scales.flow).map(Flow).map(Value::Flow)
        } else if measure.ends_with("PRESSUREMEASURE") || kind == "PRESSUREUNIT" {
            in_si(self.scales.pressure).map(Pressure).map(Value::Pressure)
        } else {
            None
        };
        Some(typed.unwrap_or(Value::Bare(number)))
    }

    /// Its set point, or else its upper bound. A range of what a product can do is a value only if its bounds agree.
    fn bounded(&self, property: &Entity<'_>, key: &str) -> Option<Value> {
        let [upper, lower, set_point] =
            [2, 3, 5].map(|index| self.measured(property.values.get(index)?, property.reference(4)));
        if set_point.is_some() || (key.ends_with("range") && upper != lower) { set_point } else { upper }
    }

    fn curve(&self, table: &Entity<'_>) -> Option<Value> {
        let mut points: Vec<(Flow, Pressure)> = Vec::new();
        for (first, second) in table.list(2).iter().zip(table.list(3)) {
            match (self.measured(first, table.reference(5))?, self.measured(second, table.reference(6))?) {
                (Value::Flow(flow), Value::Pressure(loss)) | (Value::Pressure(loss), Value::Flow(flow)) => {
                    points.push((flow, loss))
                }
                _ => return None,
            }
        }
        Some(Value::Curve(points))
    }

    fn property(&self, entity: &Entity<'_>) -> Option<Property> {
        let name = self.step.text(entity, 0);
        let key = squashed(&name);
        let value = match &*entity.class {
            "QUANTITYLENGTH" => {
                let own = self.step.follow(entity, 2);
                let unit = own.map_or(Some(self.scales.length), |unit| factor(self.step, &unit))?;
                Value::Length(Length(entity.number(3)? * unit))
            }
            "PROPERTYSINGLEVALUE" | "PROPERTYLISTVALUE" => {
                self.measured(entity.list(2).first()?, entity.reference(3))?
            }
            "PROPERTYENUMERATEDVALUE" => self.measured(entity.list(2).first()?, None)?,
            "PROPERTYBOUNDEDVALUE" => self.bounded(entity, &key)?,
            "PROPERTYTABLEVALUE" => self.curve(entity)?,
            _ => return None,
        };
        Some(Property { name, key, value })
    }

    fn read_set(&self, id: Reference) -> Vec<Property> {
        let Some(set) = self.step.get(id) else { return Vec::new() };
        let mut properties: Vec<Property> = Vec::new();
        for member in self.step.follow_all(&set, if set.class == "ELEMENTQUANTITY" { 5 } else { 4 }) {
            if member.class == "COMPLEXPROPERTY" {
                properties.extend(self.step.follow_all(&member, 3).filter_map(|part| self.property(&part)));
            } else {
                properties.extend(self.property(&member));
            }
        }
        properties
    }

    fn set(&self, id: Reference) -> Rc<Vec<Property>> {
        self.known.borrow_mut().entry(id).or_insert_with(|| Rc::new(self.read_set(id))).clone()
    }

    pub fn of(&self, product: Reference, its_type: Option<&Entity<'_>>) -> Properties {
        let related = |id: Reference| self.relations.property_sets.all(id).iter().copied();
        let of_type = its_type.into_iter().flat_map(|it| it.references(5).chain(related(it.id)));
        Properties {
            own: related(product).map(|id| self.set(id)).collect(),
            of_type: of_type.map(|id| self.set(id)).collect(),
        }
    }
}
