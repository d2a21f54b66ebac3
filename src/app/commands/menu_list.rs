//! Where each command stands in the menus.

use airsplit_engine::study::bill::Grouping;
use airsplit_formats::examples::Example;
use airsplit_model::network::{ControlKind, Placement};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Units;
use airsplit_report::ReportKind;
use eframe::egui::ThemePreference;
use strum::IntoEnumIterator;

use crate::app::commands::command::{Command, Export};
use crate::app::commands::tab::Tab;
use crate::app::commands::tool::{Tool, Way};

/// A menu's entry: commands set off by a rule, or commands in a submenu of their own.
pub struct Group {
    pub submenu: Option<&'static str>,
    pub commands: Vec<Command>,
}

pub const UNITS: [Units; 3] = [Units::Si, Units::SiLitres, Units::Us];

pub fn exports() -> Vec<Command> {
    let reports =
        [ReportKind::Pdf, ReportKind::Workbook, ReportKind::Schematic, ReportKind::Levels].map(Export::Report);
    let all =
        [Export::Results, Export::Comparison, Export::Sheet, Export::Schedule, Export::Parts(Grouping::default())]
            .into_iter()
            .chain(reports);
    all.map(Command::Export).chain([Command::ToggleSemicolons]).collect()
}

pub fn menus(recent_files: usize) -> [(&'static str, Vec<Group>); 7] {
    use Command::*;
    let group = |commands: &[Command]| -> Group { Group { submenu: None, commands: commands.to_vec() } };
    let submenu = |name: &'static str, commands: &[Command]| -> Group {
        Group { submenu: Some(name), commands: commands.to_vec() }
    };
    let recent: Vec<Command> = (0..recent_files).map(OpenRecent).collect();
    let themes = [ThemePreference::System, ThemePreference::Light, ThemePreference::Dark].map(Theme);
    let file = vec![
        group(&[New, NewTrunk, NewOnPlan, Open, OpenFan, RenewModel]),
        submenu("Recent files", &recent),
        submenu("Examples", &Example::iter().map(OpenExample).collect::<Vec<_>>()),
        group(&[Save, SaveAs]),
        submenu("Export", &exports()),
        group(&[Quit]),
    ];
    let view = vec![
        group(&[Fit, ZoomToSelection, ZoomIn, ZoomOut]),
        group(&[ShowLevel(Way::Up), ShowLevel(Way::Down), ToggleIsometric]),
        group(&[ToggleCriticalPath, ToggleSpacing, ToggleTree, ToggleResults]),
        submenu("Colour", &crate::app::canvas::display::ColourBy::iter().map(ColourBy).collect::<Vec<_>>()),
        submenu("Results", &Tab::iter().map(Show).collect::<Vec<_>>()),
        submenu("Units", &UNITS.map(Units)),
        submenu("Theme", &themes),
    ];
    [
        ("File", file),
        (
            "Edit",
            vec![
                group(&[Undo, Redo]),
                group(&[Cut, Copy, Paste, Duplicate, Delete]),
                group(&[SelectAll, SelectNone, SelectSimilar, SelectNext, SelectPrevious]),
                group(&[Find, Renumber]),
            ],
        ),
        (
            "Project",
            vec![
                group(&[AddSystem(Direction::Supply), AddSystem(Direction::Exhaust), RemoveSystem]),
                group(&[AddRoom, AddLevel, CopyFloor]),
                group(&[PutPlan, Use(Tool::Measure), EditLevel]),
                group(&[DesignFlows, Catalogue, OpenCatalogue]),
            ],
        ),
        (
            "Draw",
            vec![
                group(
                    &[
                        Tool::Select,
                        Tool::Room,
                        Tool::Terminals(Direction::Supply),
                        Tool::Terminals(Direction::Exhaust),
                        Tool::Duct,
                    ]
                    .map(Use),
                ),
                group(&[Connect, AddRiser(Way::Up), AddRiser(Way::Down)]),
                group(&[AddBranch, Extend, ExtendBehind, Split]),
                group(&ControlKind::iter().map(Toggle).collect::<Vec<_>>()),
                group(&[ToggleFan, ReverseFan]),
                group(&[Tidy]),
            ],
        ),
        (
            "Tools",
            vec![
                group(&[Balance]),
                group(&ControlKind::iter().map(BalanceWith).collect::<Vec<_>>()),
                group(&[Equip(Placement::TakeoffDampers), Equip(Placement::SubmainDampers)]),
                group(&[RemoveControls, OpenReadings, FitReadings]),
                group(&[Calculators]),
            ],
        ),
        ("View", view),
        ("Help", vec![group(&[Help, Palette])]),
    ]
}

impl Command {
    pub fn all() -> impl Iterator<Item = Self> {
        menus(0).into_iter().flat_map(|(_, groups)| groups).flat_map(|group| group.commands)
    }
}
