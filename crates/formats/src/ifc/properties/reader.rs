//! Reads property sets, and brings their values into SI.

use std::cell::RefCell;
use std::collections::HashMap;

use airsplit_model::units::{Flow, Length, Pressure};
use ifc_lite_core::Token;

use super::{ProductProperties, Property, PropertySet, PropertyValue};
use crate::grid::squashed;
use crate::ifc::step::{Entity, ModelUnits, RecordId, Relations, StepFile, number, si_factor, text_of};

pub struct PropertyReader<'a> {
    file: &'a StepFile<'a>,
    relations: &'a Relations,
    units: ModelUnits,
    /// All products of one type share its sets.
    known_sets: RefCell<HashMap<RecordId, PropertySet>>,
}

impl<'a> PropertyReader<'a> {
    pub fn new(file: &'a StepFile<'a>, relations: &'a Relations, units: ModelUnits) -> Self {
        Self { file, relations, units, known_sets: RefCell::default() }
    }

    pub fn of(&self, product: RecordId, product_type: Option<&Entity>) -> ProductProperties {
        const HAS_PROPERTY_SETS: usize = 5;
        let mut properties = ProductProperties::default();
        properties.own.extend(self.related_sets(product));
        if let Some(product_type) = product_type {
            properties.of_type.extend(product_type.references(HAS_PROPERTY_SETS).map(|id| self.set(id)));
            properties.of_type.extend(self.related_sets(product_type.id));
        }
        properties
    }

    fn related_sets(&self, owner: RecordId) -> impl Iterator<Item = PropertySet> {
        self.relations.property_sets.all(owner).iter().map(|&id| self.set(id))
    }

    fn set(&self, id: RecordId) -> PropertySet {
        self.known_sets.borrow_mut().entry(id).or_insert_with(|| self.read_set(id).into()).clone()
    }

    /// Reads the HasProperties of an IfcPropertySet, or the Quantities of an IfcElementQuantity.
    fn read_set(&self, id: RecordId) -> Vec<Property> {
        let Some(set) = self.file.get(id) else { return Vec::new() };
        let members = if set.class == "ELEMENTQUANTITY" { 5 } else { 4 };

        let mut properties = Vec::new();
        for member in self.file.follow_all(&set, members) {
            if member.class == "COMPLEXPROPERTY" {
                // IfcComplexProperty(Name, Description, UsageName, HasProperties)
                properties.extend(self.file.follow_all(&member, 3).filter_map(|part| self.property(&part)));
            } else if let Some(property) = self.property(&member) {
                properties.push(property);
            }
        }
        properties
    }

    /// Every property starts with the attributes Name and Description.
    fn property(&self, entity: &Entity) -> Option<Property> {
        let name = entity.text(0);
        let key = squashed(&name);
        let value = match &*entity.class {
            // (…, Unit, LengthValue)
            "QUANTITYLENGTH" => {
                let factor = self.factor(self.file.follow(entity, 2).as_ref(), Some(self.units.length))?;
                PropertyValue::Length(Length(entity.number(3)? * factor))
            }
            // (…, the value or a list of values, Unit)
            "PROPERTYSINGLEVALUE" | "PROPERTYLISTVALUE" => self.value(entity.list(2).first()?, entity.reference(3))?,
            // (…, EnumerationValues)
            "PROPERTYENUMERATEDVALUE" => self.value(entity.list(2).first()?, None)?,
            "PROPERTYBOUNDEDVALUE" => self.bounded_value(entity, &key)?,
            "PROPERTYTABLEVALUE" => self.loss_curve(entity)?,
            _ => return None,
        };
        Some(Property { name, key, value })
    }

    /// A property's own unit overrules the model's unit.
    fn factor(&self, own_unit: Option<&Entity>, model_factor: Option<f64>) -> Option<f64> {
        match own_unit {
            Some(unit) => si_factor(self.file, unit),
            None => model_factor,
        }
    }

    /// Reads a typed value, such as `IFCPRESSUREMEASURE(25.)`.
    fn value(&self, token: &Token, own_unit: Option<RecordId>) -> Option<PropertyValue> {
        let Token::TypedValue(measure, _) = token else { return None };
        let Some(number) = number(token) else {
            let text = text_of(token);
            return if text.is_empty() { None } else { Some(PropertyValue::Text(text)) };
        };

        let measure = String::from_utf8_lossy(measure).to_ascii_uppercase();
        let own_unit = own_unit.and_then(|id| self.file.get(id));
        // A plain number is a flow or a pressure too, if its own unit is of that type.
        let unit_type = own_unit.as_ref().map(|unit| unit.enumeration(1)).unwrap_or_default();
        let in_si = |model_factor: Option<f64>| Some(number * self.factor(own_unit.as_ref(), model_factor)?);

        let quantity = if measure.ends_with("LENGTHMEASURE") {
            in_si(Some(self.units.length)).map(Length).map(PropertyValue::Length)
        } else if measure.ends_with("VOLUMETRICFLOWRATEMEASURE") || unit_type == "VOLUMETRICFLOWRATEUNIT" {
            in_si(self.units.flow).map(Flow).map(PropertyValue::Flow)
        } else if measure.ends_with("PRESSUREMEASURE") || unit_type == "PRESSUREUNIT" {
            in_si(self.units.pressure).map(Pressure).map(PropertyValue::Pressure)
        } else {
            None
        };
        Some(quantity.unwrap_or(PropertyValue::Unitless(number)))
    }

    /// Reads (…, UpperBoundValue, LowerBoundValue, Unit, SetPointValue), as the set point or else the upper bound.
    fn bounded_value(&self, property: &Entity, key: &str) -> Option<PropertyValue> {
        let value_at = |index: usize| self.value(property.attributes.get(index)?, property.reference(4));
        if let Some(set_point) = value_at(5) {
            return Some(set_point);
        }
        // The range of what a product can do says nothing of what it is to do, unless the bounds agree.
        let upper = value_at(2);
        if key.ends_with("range") && upper != value_at(3) { None } else { upper }
    }

    /// Reads (…, DefiningValues, DefinedValues, Expression, DefiningUnit, DefinedUnit), as flows and their losses.
    fn loss_curve(&self, table: &Entity) -> Option<PropertyValue> {
        let mut points = Vec::new();
        for (defining, defined) in table.list(2).iter().zip(table.list(3)) {
            match (self.value(defining, table.reference(5))?, self.value(defined, table.reference(6))?) {
                (PropertyValue::Flow(flow), PropertyValue::Pressure(loss))
                | (PropertyValue::Pressure(loss), PropertyValue::Flow(flow)) => points.push((flow, loss)),
                _ => return None,
            }
        }
        Some(PropertyValue::Curve(points))
    }
}
