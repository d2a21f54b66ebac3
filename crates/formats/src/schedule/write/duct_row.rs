//! The cells of a duct's row. A cell is left empty wherever the reader would assume the same value.

use airsplit_model::network::{
    ControlKind, Damper, DuctEnd, DuctField, End, FanControl, FlowBasis, FlowSign, Inlet, LearntLaws, Lock, Network,
    PartId, Rating, Section, SectionId, Shared, SizeState, Source, System, SystemId, Terminal,
};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::fan::{FULL_SPEED, PressureKind};
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::shape::Profile;
use airsplit_model::physics::sound::FanSound;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::physics::transition::{Contraction, Transition};
use airsplit_model::physics::wall::TrunkWall;
use airsplit_model::units::Fraction;

use super::fitting_columns::FittingsByColumn;
use super::shared_cells::{room_cell, setting_cell};
use super::{JointColumns, ScheduleRow, ScheduleWriter, SystemColumns, unless_usual, word_if};
use crate::schedule::field::ScheduleField;
use crate::schedule::notation::fittings::{describe_junction, fittings_text};
use crate::schedule::notation::named_values::NamedValues;
use crate::schedule::notation::names::name_cell;
use crate::schedule::notation::parts::{figures_text, model_ids_text};
use crate::schedule::notation::points::fan_curve_text;
use crate::schedule::notation::settings::describe_sound_estimate;
use crate::schedule::notation::site::{describe_learnt_laws, log_text};
use crate::schedule::notation::words::{AT_DESIGN, FAN_CONTROLS, FREE, LEGS, OUTLET_MODELS, ROOM_SHARE, word_for};
use crate::table::Cell;

pub struct DuctRow<'a> {
    writer: &'a ScheduleWriter,
    system_id: SystemId,
    system: &'a System,
    network: &'a Network,
    id: SectionId,
    section: &'a Section,
}

impl<'a> DuctRow<'a> {
    pub(super) fn new(writer: &'a ScheduleWriter, system_id: SystemId, id: SectionId) -> Self {
        let system = &writer.project[system_id];
        Self { writer, system_id, system, network: &system.network, id, section: &system.network[id] }
    }

    pub fn cell(&self, field: ScheduleField) -> Cell {
        use ScheduleField::*;
        match field {
            Id => name_cell(&self.section.name),
            Duct(number) => self.number_cell(number),
            Diameter | Width | Height | Shape | NeedsSize | AutoSize => self.size_cell(field),
            From | FromNode | ToNode | Leg | OtherLeg | NearEnd | Backward => self.joint_cell(field),
            Takeoff | Side | Taper | Contraction | OtherJunction => self.junction_cell(field),
            Zeta | Loss | Constant | BoxMinimum | BoxMaximum | RegulatorDrop | Silencer | Parts | Fittings => {
                self.fitting_cell(field)
            }
            Terminal | TerminalK | TerminalRated | TerminalPart | Rated => self.terminal_cell(field),
            OutletZeta | OutletOpen | OutletModel => self.open_end_cell(field),
            Blades | DamperPlace => self.damper_cell(field),
            Locked => self.locked_cell(),
            Plenum => word_if(self.network.is_plenum_at(self.id, End::Far), "yes"),
            Sensor => word_if(self.section.has_sensor, "yes"),
            AirHandler => self.section.air_handler.as_deref().map_or(Cell::Empty, name_cell),
            ModelIds => self.section.modelled.as_deref().map_or(Cell::Empty, |ids| Cell::Text(model_ids_text(ids))),
            SiteLaws => Cell::text(&NamedValues::differences(
                self.section.learnt_laws(),
                LearntLaws::default(),
                describe_learnt_laws,
            )),
            SiteLog => Cell::text(&log_text(&self.section.log)),
            PartFigures => self.part_figures_cell(),
            SourceFlow | SourcePressure | FanFlow | FanPressure | FanCurve | FanKind | FanSpeed | FanTopSpeed
            | FanPlace | FanSound | FanEstimate | FanName | FanControl | FanSetPoint => self.fan_cell(field),
            Room | RoomSupply | RoomExtract | RoomLimit | RoomVolume | RoomReverberation | RoomListener
            | RoomOutline => self.room_cell(field),
            FromHeight | ToHeight => self.height_cell(field),
            Level | LevelHeight | NearLevel => self.level_cell(field),
            System => self.writer.system_names.cell(&self.system.name),
            Direction | MeasuredPressure | UnexplainedReadings | Wind => self.system_cell(field),
            Law | Losses | Leakage | Density | Temperature | Altitude | Tolerance | FilterState | SeparatorTable
            | SizingRules | StudySettings => self.setting_cell(field),
            // A size is written as a diameter or as two sides.
            Size | Describes => Cell::Empty,
        }
    }

    fn shared(&self) -> &'a Shared {
        self.writer.project.shared()
    }

    fn columns(&self) -> SystemColumns {
        self.writer.system_columns[&self.system_id]
    }

    fn is_root(&self) -> bool {
        self.network.root() == Some(self.id)
    }

    /// The end of the duct that the columns for a junction describe.
    fn described_end(&self) -> End {
        if self.columns().joints == JointColumns::Nodes { self.network.described_end(self.id) } else { End::Near }
    }

    fn inlet(&self, end: End) -> Inlet {
        *self.network.inlet(DuctEnd { section: self.id, end })
    }

    fn number_cell(&self, field: DuctField) -> Cell {
        let inlet = || self.inlet(self.described_end());
        match field {
            DuctField::Length => self.section.length.into(),
            DuctField::Design => self.design_cell(),
            DuctField::BranchAngle => unless_usual(inlet().angle, Inlet::default().angle),
            DuctField::JunctionZeta => inlet().zeta.into(),
            DuctField::PlateLength => inlet().plate_length.into(),
            DuctField::Gate => inlet().separator.map(|separator| separator.gate.ratio()).into(),
            _ => match field.get(self.network, self.id) {
                Some(si) if Some(si) != field.usual() => Cell::Number(si),
                _ => Cell::Empty,
            },
        }
    }

    fn design_cell(&self) -> Cell {
        let operation = self.network.operation(self.id);
        // At such an outlet, a blank would stand for the regulator's flow.
        let is_regulated = self.section.regulator().is_some() && self.network.is_outlet(self.id);
        match operation.design {
            _ if operation.basis == FlowBasis::Room => word_if(is_regulated, ROOM_SHARE),
            Some(flow) => flow.into(),
            None => word_if(is_regulated, FREE),
        }
    }

    fn size_cell(&self, field: ScheduleField) -> Cell {
        let shape = self.section.shape;
        let has_size = self.section.size != SizeState::Missing;
        let is_round = shape.profile() == Profile::Round;
        match field {
            ScheduleField::Diameter if has_size && is_round => shape.width().into(),
            ScheduleField::Width if has_size && !is_round => shape.width().into(),
            ScheduleField::Height if has_size && !is_round => shape.height().into(),
            ScheduleField::Shape => match shape.profile() {
                Profile::Oval => Cell::text("oval"),
                Profile::Round => word_if(!has_size, "round"),
                Profile::Rectangular => word_if(!has_size, "rectangular"),
            },
            ScheduleField::NeedsSize => word_if(!has_size, "yes"),
            ScheduleField::AutoSize => word_if(self.section.size == SizeState::Auto, "yes"),
            _ => Cell::Empty,
        }
    }

    fn joint_cell(&self, field: ScheduleField) -> Cell {
        let Self { network, id, .. } = *self;
        let joints = self.columns().joints;
        if joints == JointColumns::SectionBefore {
            return match field {
                ScheduleField::From => {
                    network.parent(id).map_or(Cell::Empty, |parent| name_cell(&network[parent].name))
                }
                ScheduleField::Leg => leg_cell(network.leg(id)),
                _ => Cell::Empty,
            };
        }

        let first_end = network.first_end(id);
        let has_near_end = joints == JointColumns::NodesAndNearEnd;
        match field {
            ScheduleField::FromNode => name_cell(network.node_name(id, first_end).unwrap_or_default()),
            ScheduleField::ToNode => name_cell(network.node_name(id, first_end.other()).unwrap_or_default()),
            ScheduleField::Leg => leg_cell(network.listed_leg(id, self.described_end())),
            ScheduleField::OtherLeg => leg_cell(network.listed_leg(id, self.described_end().other())),
            ScheduleField::NearEnd => word_if(has_near_end, if first_end == End::Near { "from" } else { "to" }),
            ScheduleField::Backward => word_if(has_near_end && network.counting(id) == FlowSign::AgainstAir, "yes"),
            _ => Cell::Empty,
        }
    }

    fn junction_cell(&self, field: ScheduleField) -> Cell {
        let inlet = self.inlet(self.described_end());
        let other_inlet = self.inlet(self.described_end().other());
        match (field, inlet.transition) {
            (ScheduleField::Takeoff, _) => word_if(inlet.takeoff != Takeoff::Sharp, inlet.takeoff.name()),
            (ScheduleField::Side, _) => Cell::text(inlet.wall.map_or("", TrunkWall::name)),
            (ScheduleField::Taper, Transition::Tapered(angle)) => angle.into(),
            (ScheduleField::Contraction, Transition::Sudden(formula)) => {
                word_if(formula != Contraction::default(), formula.name())
            }
            (ScheduleField::OtherJunction, _) if other_inlet != Inlet::default() => {
                Cell::text(&NamedValues::differences(other_inlet, Inlet::default(), describe_junction))
            }
            _ => Cell::Empty,
        }
    }

    fn fitting_cell(&self, field: ScheduleField) -> Cell {
        let fittings = FittingsByColumn::of(self.section, self.shared());
        let range = fittings.regulator.and_then(|regulator| regulator.range);
        match field {
            ScheduleField::Zeta => fittings.zeta.into(),
            ScheduleField::Loss => fittings.rated.map(|rating| rating.loss).into(),
            ScheduleField::Constant => {
                fittings.regulator.filter(|_| range.is_none()).map(|regulator| regulator.flow).into()
            }
            ScheduleField::BoxMinimum => range.map(|range| range.minimum).into(),
            ScheduleField::BoxMaximum => range.map(|range| range.maximum).into(),
            ScheduleField::RegulatorDrop => fittings.regulator.map(|regulator| regulator.least_drop).into(),
            ScheduleField::Silencer => fittings.silencer.map_or(Cell::Empty, |loss| Cell::Text(loss.to_string())),
            ScheduleField::Parts => Cell::text(&fittings.part_names.join("; ")),
            ScheduleField::Fittings => Cell::text(&fittings_text(fittings.others, self.shared())),
            _ => Cell::Empty,
        }
    }

    /// The column `rated` serves both a rated fitting and the terminal, unless their flows differ.
    fn terminal_cell(&self, field: ScheduleField) -> Cell {
        let fitting = FittingsByColumn::of(self.section, self.shared()).rated;
        let terminal = match self.section.outlet.terminal {
            Some(Terminal::Part(part)) if field == ScheduleField::TerminalPart => {
                return name_cell(&self.shared().catalogue[part].name);
            }
            // A k-factor is the flow at 1 Pa.
            Some(Terminal::Rated(Rating { loss, flow: Some(k_factor) })) if loss.0 == 1.0 => {
                if field == ScheduleField::TerminalK {
                    return k_factor.into();
                }
                None
            }
            Some(Terminal::Rated(rating)) => Some(rating),
            Some(Terminal::Part(_)) | None => None,
        };

        match (field, terminal, fitting) {
            (ScheduleField::Rated, _, Some(rating)) | (ScheduleField::Rated, Some(rating), None) => rating.flow.into(),
            (ScheduleField::Terminal, Some(terminal), _) => terminal.loss.into(),
            (ScheduleField::TerminalRated, Some(terminal), Some(fitting)) if terminal.flow != fitting.flow => {
                terminal.flow.map_or_else(|| Cell::text(AT_DESIGN), Cell::from)
            }
            _ => Cell::Empty,
        }
    }

    fn open_end_cell(&self, field: ScheduleField) -> Cell {
        match (field, self.section.outlet.end) {
            (ScheduleField::OutletZeta, OpenEnd::Own(zeta)) => zeta.into(),
            (ScheduleField::OutletOpen, OpenEnd::Orifice(open)) => open.into(),
            (ScheduleField::OutletModel, end) => Cell::text(word_for(end, &OUTLET_MODELS).unwrap_or_default()),
            _ => Cell::Empty,
        }
    }

    fn damper_cell(&self, field: ScheduleField) -> Cell {
        let Some(damper) = self.section.damper else { return Cell::Empty };
        if field == ScheduleField::Blades {
            return word_if(damper.blades != Blades::Butterfly, damper.blades.name());
        }
        let usual = if damper.blades == Blades::InTerminal { Damper::IN_TERMINAL } else { Damper::USUAL };
        unless_usual(damper.position, usual.position)
    }

    fn locked_cell(&self) -> Cell {
        let is_locked = |kind: ControlKind| matches!(self.section.control(kind), Some((_, Lock::Locked)));
        let mut words = Vec::new();
        if self.section.size == SizeState::Locked {
            words.push("size");
        }
        if is_locked(ControlKind::Separator) {
            words.push("gate");
        }
        if is_locked(ControlKind::Damper) {
            words.push("damper");
        }
        Cell::text(&words.join(" "))
    }

    /// The figures of the parts that this row is the first to name.
    fn part_figures_cell(&self) -> Cell {
        let own_row = ScheduleRow::Duct(self.system_id, self.id);
        let mut parts: Vec<PartId> =
            self.section.catalogue_parts().filter(|part| self.writer.figure_rows.get(part) == Some(&own_row)).collect();
        parts.sort_unstable();
        parts.dedup();
        let texts: Vec<String> = parts.into_iter().map(|part| figures_text(&self.shared().catalogue[part])).collect();
        Cell::text(&texts.join("; "))
    }

    fn fan_cell(&self, field: ScheduleField) -> Cell {
        let Some(fan) = self.section.fan.as_deref() else { return Cell::Empty };
        let Some(source) = self.network.source(self.id) else { return Cell::Empty };
        let is_source = self.columns().has_source && self.is_root();
        match (field, source) {
            (ScheduleField::SourceFlow, Source::Flow(flow)) if is_source => flow.into(),
            (ScheduleField::SourcePressure, Source::Pressure(pressure)) if is_source => pressure.into(),
            (ScheduleField::FanFlow, Source::DesignFlow) if !is_source => Cell::text(AT_DESIGN),
            (ScheduleField::FanFlow, Source::Flow(flow)) if !is_source => flow.into(),
            (ScheduleField::FanPressure, Source::Pressure(pressure)) if !is_source => pressure.into(),
            (ScheduleField::FanCurve, Source::Fan(fan)) => Cell::Text(fan_curve_text(&fan.curve)),
            (ScheduleField::FanKind, Source::Fan(fan)) => word_if(fan.curve.kind == PressureKind::Static, "static"),
            (ScheduleField::FanSpeed, Source::Fan(fan)) => unless_usual(fan.speed, FULL_SPEED),
            (ScheduleField::FanTopSpeed, Source::Fan(fan)) => unless_usual(fan.top_speed, FULL_SPEED),
            (ScheduleField::FanName, _) if !fan.name.is_empty() => name_cell(&fan.name),
            (ScheduleField::FanControl | ScheduleField::FanSetPoint, _) => self.fan_control_cell(field),
            (ScheduleField::FanPlace, _) => self.fan_position_cell(fan.position),
            (ScheduleField::FanSound, _) => fan.sound.given.map_or(Cell::Empty, |bands| Cell::Text(bands.to_string())),
            (ScheduleField::FanEstimate, _) => {
                Cell::text(&NamedValues::differences(fan.sound, FanSound::default(), describe_sound_estimate))
            }
            _ => Cell::Empty,
        }
    }

    fn fan_control_cell(&self, field: ScheduleField) -> Cell {
        match (field, self.network.operation(self.id).control) {
            (ScheduleField::FanSetPoint, FanControl::Sensor(set_point)) => set_point.into(),
            (ScheduleField::FanSetPoint, _) | (_, FanControl::AsSet) => Cell::Empty,
            (_, control) => Cell::text(word_for(control, &FAN_CONTROLS).unwrap_or_default()),
        }
    }

    /// A schedule measures a fan's position from the end that the row names first.
    fn fan_position_cell(&self, from_near_end: Fraction) -> Cell {
        match self.columns().joints {
            JointColumns::SectionBefore if self.network.is_bare_at(self.id, End::Near) => Cell::Empty,
            JointColumns::SectionBefore => from_near_end.into(),
            _ if self.network.first_end(self.id) == End::Near => from_near_end.into(),
            _ => Fraction(1.0 - from_near_end.0).into(),
        }
    }

    fn room_cell(&self, field: ScheduleField) -> Cell {
        match self.section.room {
            Some(room) if field == ScheduleField::Room => self.writer.room_names.cell(&self.shared().rooms[room].name),
            Some(room) if !self.writer.has_room_rows => room_cell(self.shared(), room, field),
            _ => Cell::Empty,
        }
    }

    fn level_cell(&self, field: ScheduleField) -> Cell {
        let near_level = self.network.node(self.id, End::Near).level;
        let far_level = self.network.node(self.id, End::Far).level;
        let is_near_level_implied = self.network.parent(self.id).is_some()
            || (self.network.is_open_at(self.id, End::Near) && near_level == far_level);
        match field {
            ScheduleField::Level => self.writer.level_name(far_level),
            ScheduleField::LevelHeight => self.writer.level_height(far_level),
            ScheduleField::NearLevel if !is_near_level_implied => self.writer.level_name(near_level),
            _ => Cell::Empty,
        }
    }

    fn height_cell(&self, field: ScheduleField) -> Cell {
        let from = if self.columns().joints == JointColumns::SectionBefore {
            End::Near
        } else {
            self.network.first_end(self.id)
        };
        self.network.node(self.id, if field == ScheduleField::FromHeight { from } else { from.other() }).height.into()
    }

    /// A system's settings stand in the row of its first duct.
    fn system_cell(&self, field: ScheduleField) -> Cell {
        if !self.is_root() {
            return Cell::Empty;
        }
        match field {
            ScheduleField::Direction if self.columns().joints == JointColumns::SectionBefore => {
                match self.system.kind() {
                    Direction::Exhaust => Cell::text("exhaust"),
                    // A name such as "Return" would leave the direction in doubt.
                    Direction::Supply => word_if(!self.system.name.is_empty(), "supply"),
                }
            }
            ScheduleField::MeasuredPressure => self.system.measured_pressure.into(),
            ScheduleField::UnexplainedReadings => word_if(self.system.has_unexplained_readings, "yes"),
            ScheduleField::Wind => unless_usual(self.network.case.wind, Default::default()),
            _ => Cell::Empty,
        }
    }

    /// The project's settings stand in the row of the first system's first duct.
    fn setting_cell(&self, field: ScheduleField) -> Cell {
        let is_first = self.is_root() && self.system_id == self.writer.project.first();
        if is_first { setting_cell(self.shared(), field) } else { Cell::Empty }
    }
}

fn leg_cell(leg: Option<Leg>) -> Cell {
    Cell::text(leg.and_then(|leg| word_for(leg, &LEGS)).unwrap_or_default())
}
