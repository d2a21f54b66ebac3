//! The tables of the controls: the setting sheet, and what one control does over its travel.

use airsplit_engine::study::guide::{ControlGuide, GuideSample};
use airsplit_engine::study::sheet::SettingSheet;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Control, ControlKind, SectionId, Setting, System};
use airsplit_model::physics::restrictor;
use airsplit_model::units::Measure;
use strum::IntoEnumIterator;

use super::columns::{BLADE_ANGLE, DESIGN, DEVIATION, FLOW, GATE_RATIO, GATE_REACH, SECTION, name_cell};

/// A row of the setting sheet.
#[derive(Clone, Copy)]
struct SettingRow {
    section: SectionId,
    /// None for a regulator, and for an outlet that has no control but still has a flow to predict and to measure.
    control: Option<ControlKind>,
}

/// The setting sheet: each control's rounded setting, and the flow that results.
pub fn setting_sheet<'a>(system: &'a System, sheet: &'a SettingSheet) -> Table<'a> {
    let network = &system.network;
    let has_plate_lengths = network.ids().any(|id| network[id].inlet.plate_length.is_some());
    let has_plate = |&id: &SectionId| network[id].inlet.separator.is_some();
    // A plan shows left and right, so the walls need naming only if some plate is on another.
    let names_walls = network.ids().filter(has_plate).any(|id| !system.wall(id).is_upright());

    let control = Column::text("control", "Control");
    let mut columns = vec![SECTION, control, GATE_REACH, GATE_RATIO, BLADE_ANGLE, DESIGN, FLOW, DEVIATION];
    if has_plate_lengths {
        columns.push(Column::number("plate", "Plate length", Measure::Size));
    }
    if names_walls {
        columns.push(Column::text("side", "Wall"));
    }

    let has_rings = network.ids().any(|id| network[id].has_rings());
    if has_rings {
        columns.extend([Column::text("rings", "Rings"), Column::number("bore", "Bore", Measure::Size)]);
    }
    Table::new("Setting sheet", columns, setting_rows(system), move |SettingRow { section, control }| {
        let solved = &sheet.solved;
        let control_name = match control {
            Some(ControlKind::Damper) if network[section].has_rings() => "restrictor",
            Some(kind) => kind.name(),
            None if network[section].has_box() => "box",
            None if network[section].regulator().is_some() => "regulator",
            None => "",
        };
        let (gate, blade_angle) = match control.and_then(|kind| sheet.setting(Control { section, kind })) {
            Some(Setting::Gate(gate)) => (Some(gate), None),
            Some(Setting::Blade(angle)) => (None, Some(angle)),
            None => (None, None),
        };
        let ring_setting = blade_angle.filter(|_| network[section].has_rings());
        let blade_angle = blade_angle.filter(|_| ring_setting.is_none());
        // A duct on a ring has no design flow of its own.
        let has_design = solved.is_outlet(section) || network.is_plain_tree() || solved.deviation(section).is_some();

        let mut row = vec![
            name_cell(system, section),
            Cell::text(control_name),
            gate.map(|gate| gate.reach(system.trunk_width(section))).into(),
            gate.map(|gate| gate.ratio()).into(),
            blade_angle.into(),
            if has_design { solved.design(section).into() } else { Cell::Empty },
            solved.flow(section).into(),
            solved.deviation(section).into(),
        ];
        if has_plate_lengths {
            row.push(if gate.is_some() { system.plate_length(section).into() } else { Cell::Empty });
        }
        if names_walls {
            row.push(if gate.is_some() { Cell::text(system.wall(section).name()) } else { Cell::Empty });
        }
        if has_rings {
            row.push(ring_setting.map_or(Cell::Empty, |setting| Cell::Text(restrictor::rings(setting).to_string())));
            row.push(ring_setting.map(|setting| network[section].bore_at(setting)).into());
        }
        row
    })
}

fn setting_rows(system: &System) -> Vec<SettingRow> {
    let network = &system.network;
    let mut rows = Vec::new();
    for section in network.walk() {
        let controls: Vec<_> = ControlKind::iter().filter(|&kind| network[section].control(kind).is_some()).collect();
        if controls.is_empty() && (network.is_outlet(section) || network[section].regulator().is_some()) {
            rows.push(SettingRow { section, control: None });
        }
        for kind in controls {
            rows.push(SettingRow { section, control: Some(kind) });
        }
    }
    rows
}

/// The flow and the loss at each setting of one control.
pub fn sweep(guide: &ControlGuide) -> Table<'_> {
    let columns = vec![GATE_RATIO, BLADE_ANGLE, FLOW, Column::number("path", "Total loss", Measure::Pressure)];
    Table::new("Travel", columns, guide.samples.iter().collect(), |sample: &GuideSample| {
        let [gate, blade_angle] = match sample.setting {
            Setting::Gate(gate) => [gate.ratio().into(), Cell::Empty],
            Setting::Blade(angle) => [Cell::Empty, angle.into()],
        };
        vec![gate, blade_angle, sample.flow.into(), sample.total_loss.into()]
    })
}
