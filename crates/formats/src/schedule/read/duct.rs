//! Reads one row as a duct.

use airsplit_model::network::{
    Damper, Duct, DuctField, Fitting, FittingKind, FlowBasis, Lock, Rating, Section, SizeState, Terminal,
};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::transition::{Contraction, Transition};
use airsplit_model::physics::wall::TrunkWall;
use airsplit_model::units::{Angle, Flow, Pressure};
use strum::IntoEnumIterator;

use super::row_reader::RowReader;
use crate::grid::GridSource;
use crate::schedule::error::{CellError, ScheduleError};
use crate::schedule::field::ScheduleField;
use crate::schedule::notation::fittings::describe_junction;
use crate::schedule::notation::named_values::NamedValues;
use crate::schedule::notation::names::unquoted;
use crate::schedule::notation::parts::read_model_ids;
use crate::schedule::notation::site::{describe_learnt_laws, read_log};
use crate::schedule::notation::words::{AT_DESIGN, FREE, OUTLET_MODELS, ROOM_SHARE, by_name};

/// What the column `locked` lists.
#[derive(Default)]
struct LockedParts {
    size: bool,
    gate: bool,
    damper: bool,
}

impl RowReader<'_> {
    /// Reads the current row, except for its fan, its room and its catalogue parts.
    pub fn duct(&mut self) -> Duct {
        self.refuse_flaws();
        let grid = self.table.grid;
        if grid.source == GridSource::Delimited(b',') && grid.width(self.row) > grid.width(self.table.header_row) {
            self.refuse(ScheduleError::SurplusCells);
        }

        let name = match self.text(ScheduleField::Id) {
            Some(id) => unquoted(id).to_owned(),
            None => self.name_of(self.row),
        };
        let shape = self.shape();
        let mut duct = Duct::from(Section::new(name, shape.unwrap_or_else(|| self.shape_without_size())));
        self.read_numbers(&mut duct);

        let section = &mut duct.section;
        let locked = self.locked_parts();
        section.size = self.size_state(shape.is_some(), &locked);
        if let Some(separator) = &mut section.inlet.separator {
            separator.lock = Lock::when(locked.gate);
        }
        section.inlet.takeoff = self.variant(ScheduleField::Takeoff, Takeoff::name).unwrap_or_default();
        section.inlet.wall = self.variant(ScheduleField::Side, TrunkWall::name);
        section.inlet.transition = self.transition();
        section.damper = self.damper(section.damper.map(|damper| damper.angle), Lock::when(locked.damper));
        section.fittings = self.fittings();
        section.has_sensor = self.is_yes(ScheduleField::Sensor);
        section.air_handler = self.text(ScheduleField::AirHandler).map(|name| unquoted(name).to_owned());
        section.outlet.terminal = self.terminal();
        section.outlet.end = self.open_end();

        let far_inlet = &mut section.far_inlet;
        self.read_with(ScheduleField::OtherJunction, |text| NamedValues::read_into(text, far_inlet, describe_junction));
        self.read_with(ScheduleField::ModelIds, |text| read_model_ids(text, section.modelled.get_or_insert_default()));
        self.read_with(ScheduleField::SiteLog, |text| read_log(text, &mut section.log));
        section.change_learnt_laws(|laws| {
            self.read_with(ScheduleField::SiteLaws, |text| NamedValues::read_into(text, laws, describe_learnt_laws));
        });
        duct
    }

    /// In a table with no column of names, a duct is named by its nodes, or else by its row.
    pub fn name_of(&self, row: usize) -> String {
        let text = |field: ScheduleField| self.table.text(row, field);
        if self.table.has(ScheduleField::Id) {
            unquoted(text(ScheduleField::Id)).to_owned()
        } else if self.table.has(ScheduleField::FromNode) {
            format!("{}-{}", text(ScheduleField::FromNode), text(ScheduleField::ToNode)).trim_matches('-').to_owned()
        } else {
            format!("row {}", self.table.grid.number(row))
        }
    }

    /// Reads a cell that must hold the name of one of an enum's variants.
    fn variant<T: IntoEnumIterator + Copy>(&mut self, field: ScheduleField, name: fn(T) -> &'static str) -> Option<T> {
        if !self.table.has(field) {
            return None;
        }
        self.choice(field, &by_name(name))
    }

    /// Reads every number that the document describes as a [`DuctField`].
    fn read_numbers(&mut self, duct: &mut Duct) {
        let shares_room_flow = self.says(ScheduleField::DESIGN, ROOM_SHARE);
        let has_word_for_design = shares_room_flow || self.says(ScheduleField::DESIGN, FREE);
        for field in DuctField::iter() {
            if field == DuctField::Design && has_word_for_design {
                continue;
            }
            if let Some(si) = self.number_si(ScheduleField::Duct(field), field.description().measure) {
                field.set(duct, Some(si));
            }
        }
        if shares_room_flow {
            duct.operation.basis = FlowBasis::Room;
        }
    }

    fn locked_parts(&mut self) -> LockedParts {
        const WORDS: [&str; 3] = ["size", "gate", "damper"];

        let Some(text) = self.text(ScheduleField::Locked) else { return LockedParts::default() };
        let text = text.to_lowercase();
        let words: Vec<&str> =
            text.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        if let Some(word) = words.iter().find(|word| !WORDS.contains(word)) {
            self.refuse_cell(ScheduleField::Locked, CellError::unknown_word(word, WORDS));
        }
        let [size, gate, damper] = WORDS.map(|word| words.contains(&word));
        LockedParts { size, gate, damper }
    }

    fn size_state(&mut self, has_size: bool, locked: &LockedParts) -> SizeState {
        let is_automatic = self.is_yes(ScheduleField::AutoSize);
        if !has_size {
            SizeState::Missing
        } else if locked.size {
            SizeState::Locked
        } else if is_automatic {
            SizeState::Auto
        } else {
            SizeState::Free
        }
    }

    fn transition(&mut self) -> Transition {
        let formula = self.variant(ScheduleField::Contraction, Contraction::name).unwrap_or_default();
        self.nonzero(ScheduleField::Taper).map_or(Transition::Sudden(formula), Transition::Tapered)
    }

    /// A row that names the blades has a damper even if it gives no angle.
    fn damper(&mut self, angle: Option<Angle>, lock: Lock) -> Option<Damper> {
        let blades = self.variant(ScheduleField::Blades, Blades::name);
        let usual = if blades == Some(Blades::InTerminal) { Damper::IN_TERMINAL } else { Damper::USUAL };
        let position = self.number(ScheduleField::DamperPlace).unwrap_or(usual.position);
        if angle.is_none() && blades.is_none() {
            return None;
        }
        Some(Damper { angle: angle.unwrap_or(usual.angle), lock, blades: blades.unwrap_or_default(), position })
    }

    /// The fittings that have columns of their own. The writer relies on their order.
    fn fittings(&mut self) -> Vec<Fitting> {
        let mut fittings = Vec::new();
        if let Some(zeta) = self.nonzero(ScheduleField::Zeta) {
            fittings.push(FittingKind::Own(zeta).placed());
        }
        if let Some(loss) = self.nonzero(ScheduleField::Loss) {
            fittings.push(FittingKind::Rated(Rating { loss, flow: self.number(ScheduleField::Rated) }).placed());
        }
        let has_silencer = self.text(ScheduleField::Silencer).is_some_and(|text| text != "0");
        let silencer = if has_silencer { self.parsed(ScheduleField::Silencer) } else { None };
        if let Some(flow) = self.nonzero(ScheduleField::Constant) {
            let least_drop = self.number(ScheduleField::RegulatorDrop).unwrap_or(Regulator::USUAL_DROP);
            fittings.push(FittingKind::Regulator(Regulator::constant(flow, least_drop)).placed());
        }
        let minimum: Flow = self.number(ScheduleField::BoxMinimum).unwrap_or_default();
        let maximum: Flow = self.number(ScheduleField::BoxMaximum).unwrap_or_default();
        if minimum.0 != 0.0 || maximum.0 != 0.0 {
            let least_drop = self.number(ScheduleField::RegulatorDrop).unwrap_or(Regulator::USUAL_DROP);
            fittings.push(FittingKind::Regulator(Regulator::volume_box(minimum, maximum, least_drop)).placed());
        }
        if let Some(loss) = silencer {
            fittings.push(FittingKind::Silencer(loss).placed());
        }
        fittings
    }

    fn terminal(&mut self) -> Option<Terminal> {
        let Some(loss) = self.number(ScheduleField::Terminal) else {
            // A k-factor is the flow at 1 Pa.
            let k_factor = self.nonzero(ScheduleField::TerminalK)?;
            return Some(Terminal::Rated(Rating { loss: Pressure(1.0), flow: Some(k_factor) }));
        };
        if self.says(ScheduleField::TerminalRated, AT_DESIGN) {
            return Some(Terminal::Rated(Rating::at_design(loss)));
        }
        let flow = self.nonzero(ScheduleField::TerminalRated).or_else(|| self.nonzero(ScheduleField::Rated));
        Some(Terminal::Rated(Rating { loss, flow }))
    }

    fn open_end(&mut self) -> OpenEnd {
        let ways = [
            self.number(ScheduleField::OutletZeta).map(OpenEnd::Own),
            self.number(ScheduleField::OutletOpen).map(OpenEnd::Orifice),
            self.choice(ScheduleField::OutletModel, &OUTLET_MODELS),
        ];
        let mut given = ways.into_iter().flatten();
        let first = given.next();
        if given.next().is_some() {
            self.refuse(ScheduleError::TwoOpenEnds);
        }
        first.unwrap_or_default()
    }
}
