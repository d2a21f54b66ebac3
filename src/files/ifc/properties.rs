//! The named values of a product and of its type.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use ifc_lite_core::Token;

use super::relations::Relations;
use super::step::{Entity, Reference, Step, number};
use super::units::{Scales, factor};
use crate::files::grid::squashed;
use crate::units::{Flow, Length, Pressure};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Length(Length),
    Flow(Flow),
    Pressure(Pressure),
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

/// The product's own come first.
#[derive(Default)]
pub struct Properties(Vec<Rc<Vec<Property>>>);

impl Properties {
    pub fn iter(&self) -> impl Iterator<Item = &Property> {
        self.0.iter().flat_map(|set| set.iter())
    }

    /// `keys` are parted by bars, and the earlier ones come first.
    pub fn named<'a>(&'a self, keys: &'a str) -> impl Iterator<Item = &'a Property> {
        keys.split('|').flat_map(|key| self.iter().filter(move |it| it.key == key))
    }

    pub fn length(&self, keys: &str) -> Option<Length> {
        self.named(keys).find_map(|it| match it.value {
            Value::Length(length) if length.0 > 0.0 => Some(length),
            Value::Bare(millimetres) if it.key.ends_with("mm") && millimetres > 0.0 => Some(Length(millimetres / 1e3)),
            _ => None,
        })
    }

    pub fn pressure(&self, keys: &str) -> Option<Pressure> {
        self.named(keys).find_map(|it| match it.value {
            Value::Pressure(pressure) if pressure.0 > 0.0 => Some(pressure),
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

    fn value(&self, property: &Entity<'_>) -> Option<Value> {
        let (token, measure, unit): (&Token<'_>, String, usize) = match (&*property.class, property.list(2).first()) {
            ("QUANTITYLENGTH", _) => (property.values.get(3)?, "LENGTHMEASURE".to_owned(), 2),
            (
                "PROPERTYSINGLEVALUE" | "PROPERTYLISTVALUE" | "PROPERTYENUMERATEDVALUE",
                Some(token @ Token::TypedValue(measure, _)),
            ) => (token, String::from_utf8_lossy(measure).to_ascii_uppercase(), 3),
            // Its set point.
            ("PROPERTYBOUNDEDVALUE", _) => match property.values.get(5)? {
                token @ Token::TypedValue(measure, _) => {
                    (token, String::from_utf8_lossy(measure).to_ascii_uppercase(), 4)
                }
                _ => return None,
            },
            _ => return None,
        };
        let Some(number) = number(token) else {
            return Some(self.step.text_of(token)).filter(|text| !text.is_empty()).map(Value::Text);
        };
        let in_si = |usual: Option<f64>| match property.reference(unit) {
            Some(own) => Some(number * factor(self.step, &self.step.get(own)?)?),
            None => Some(number * usual?),
        };
        let typed: Option<Value> = match measure {
            _ if measure.ends_with("LENGTHMEASURE") => in_si(Some(self.scales.length)).map(Length).map(Value::Length),
            _ if measure.ends_with("VOLUMETRICFLOWRATEMEASURE") => in_si(self.scales.flow).map(Flow).map(Value::Flow),
            _ if measure.ends_with("PRESSUREMEASURE") => in_si(self.scales.pressure).map(Pressure).map(Value::Pressure),
            _ => None,
        };
        Some(typed.unwrap_or(Value::Bare(number)))
    }

    fn set(&self, id: Reference) -> Rc<Vec<Property>> {
        let read = || {
            let set: Entity<'_> = self.step.get(id)?;
            let property = |entity: Entity<'_>| {
                let (value, name) = (self.value(&entity)?, self.step.text(&entity, 0));
                Some(Property { key: squashed(&name), name, value })
            };
            let members = self.step.follow_all(&set, if set.class == "ELEMENTQUANTITY" { 5 } else { 4 });
            Some(members.filter_map(property).collect::<Vec<Property>>())
        };
        self.known.borrow_mut().entry(id).or_insert_with(|| Rc::new(read().unwrap_or_default())).clone()
    }

    pub fn of(&self, product: Reference, its_type: Option<&Entity<'_>>) -> Properties {
        let own = self.relations.property_sets.all(product).iter().copied();
        Properties(own.chain(its_type.into_iter().flat_map(|it| it.references(5))).map(|id| self.set(id)).collect())
    }
}
