//! IFC models. Each test writes a model, so what is expected follows from the geometry that it was written with.
//!
//! This file holds what those tests share. They find an element's section by the element's name.

mod files;
mod flows;
mod joints;
mod losses;
mod rooms;
mod shapes;
mod systems;

use airsplit_engine::study;
use airsplit_engine::study::bill::{self, BillItemKind};
use airsplit_model::network::{Project, Section, SectionId, System};
use airsplit_model::physics::tee::Direction;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Flow, UnitSystem};
use airsplit_testing::{IfcDialect, IfcWriter, assert_close, first, global_id, m3h, texts};

use crate::account::notes;
use crate::project::to_text;
use crate::{FileError, OpenedDocument, ReadOptions, ifc};

pub(super) fn read_model(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<OpenedDocument, FileError> {
    ifc::read(bytes.into(), options, &Progress::default())
}

pub(super) fn opened(model: &IfcWriter) -> OpenedDocument {
    opened_with(model, &[])
}

/// `renames` maps the names of properties to columns, as the user can.
fn opened_with(model: &IfcWriter, renames: &[(&str, &str)]) -> OpenedDocument {
    let renames = renames.iter().map(|&(property, column)| (property.to_owned(), column.to_owned())).collect();
    read_model(model.text(), &ReadOptions { renames, ..ReadOptions::default() }).unwrap()
}

pub(super) fn saved_and_opened(project: &Project) -> Project {
    airsplit_testing::project(&to_text(project))
}

/// The office, with 50 L/s at its near terminal and 100 L/s at its far terminal.
pub(super) fn office(dialect: IfcDialect, round_length: f64) -> IfcWriter {
    let (mut model, [near, far]) = IfcWriter::office(dialect, round_length);
    model.design_flow(near, 50.0);
    model.design_flow(far, 100.0);
    model
}

/// A place under the ceiling of the ground floor.
pub(super) fn at(x: f64, y: f64) -> [f64; 3] {
    [x, y, 3.0]
}

pub(super) fn pascals(loss: f64) -> String {
    format!("IFCPRESSUREMEASURE({loss:.3})")
}

fn litres(flow: f64) -> String {
    format!("IFCVOLUMETRICFLOWRATEMEASURE({flow:.3})")
}

pub(super) fn locate<'a>(project: &'a Project, name: &str) -> (&'a System, SectionId) {
    let (system, id) = project.find_element(&global_id(name)).unwrap_or_else(|| panic!("no element {name}"));
    (&project[system], id)
}

pub(super) fn section<'a>(project: &'a Project, name: &str) -> &'a Section {
    let (system, id) = locate(project, name);
    &system.network[id]
}

pub(super) fn design_flow(project: &Project, name: &str) -> Option<Flow> {
    let (system, id) = locate(project, name);
    system.network.operation(id).design
}

fn count_on_bill(project: &Project, kind: BillItemKind) -> usize {
    let items = bill::items(project, &project.system_ids(), Default::default(), UnitSystem::Si);
    items.iter().filter(|item| item.kind == kind).map(|item| item.count).sum()
}

/// The names of the elements in the first entry of the account that has these words.
fn mentioned(opened: &OpenedDocument, words: &str) -> Vec<String> {
    let Some(entry) = opened.account.iter().find(|entry| entry.text.contains(words)) else { return Vec::new() };
    entry.mentions.iter().map(|mention| mention.name.clone()).collect()
}

/// In Pa.
fn fan_pressure(system: &System) -> f64 {
    study::solve(system).unwrap().source_pressure().0
}
