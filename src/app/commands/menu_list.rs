//! Where each command stands in the menus.

use airsplit_engine::study::bill::Grouping;
use airsplit_formats::building::BuildingTable;
use airsplit_formats::examples::Example;
use airsplit_model::network::{ControlKind, Mixing, Placement};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::UnitSystem;
use airsplit_report::{Chapter, ReportKind};
use eframe::egui::ThemePreference;
use strum::IntoEnumIterator;

use crate::app::canvas::display::ColourBy;
use crate::app::commands::command::{Command, Export};
use crate::app::commands::tab::Tab;
use crate::app::commands::tool::{Tool, VerticalDirection};

/// The systems of units that the menus offer.
pub const UNITS: [UnitSystem; 3] = [UnitSystem::Si, UnitSystem::SiLitres, UnitSystem::Us];

/// Commands that stand together in a menu: between two rules, or in a submenu.
pub struct MenuGroup {
    /// The submenu's title, if the group is a submenu.
    pub submenu: Option<&'static str>,
    pub commands: Vec<Command>,
}

fn group(commands: impl IntoIterator<Item = Command>) -> MenuGroup {
    MenuGroup { submenu: None, commands: commands.into_iter().collect() }
}

fn submenu(title: &'static str, commands: impl IntoIterator<Item = Command>) -> MenuGroup {
    MenuGroup { submenu: Some(title), commands: commands.into_iter().collect() }
}

/// The title and the contents of each menu, from left to right.
pub fn menus(recent_file_count: usize) -> [(&'static str, Vec<MenuGroup>); 7] {
    [
        ("File", file_menu(recent_file_count)),
        ("Edit", edit_menu()),
        ("Project", project_menu()),
        ("Draw", draw_menu()),
        ("Tools", tools_menu()),
        ("View", view_menu()),
        ("Help", vec![group([Command::Help, Command::Palette])]),
    ]
}

impl Command {
    /// Every command of the menus, apart from the recent files.
    pub fn all() -> impl Iterator<Item = Self> {
        menus(0).into_iter().flat_map(|(_, groups)| groups).flat_map(|group| group.commands)
    }
}

pub fn export_commands() -> Vec<Command> {
    vec![
        Command::Export(Export::Results),
        Command::Export(Export::Comparison),
        Command::Export(Export::SettingSheet),
        Command::Export(Export::Schedule),
        Command::Export(Export::Parts(Grouping::default())),
        Command::Export(Export::Report(ReportKind::Pdf)),
        Command::Export(Export::Report(ReportKind::Workbook)),
        Command::Export(Export::Report(ReportKind::Svg)),
        Command::Export(Export::Report(ReportKind::Dxf)),
        Command::Export(Export::SiteSheet(Chapter::Steps)),
        Command::Export(Export::SiteSheet(Chapter::Commissioning)),
        Command::ToggleSemicolons,
    ]
}

fn file_menu(recent_file_count: usize) -> Vec<MenuGroup> {
    use Command::*;
    vec![
        group([New, NewTrunk, NewOnPlan, Open, OpenFan, ReimportModel]),
        submenu("Recent files", (0..recent_file_count).map(OpenRecent)),
        submenu("Examples", Example::iter().map(OpenExample)),
        group([Save, SaveAs]),
        submenu("Export", export_commands()),
        group([Quit]),
    ]
}

fn edit_menu() -> Vec<MenuGroup> {
    use Command::*;
    vec![
        group([Undo, Redo]),
        group([Cut, Copy, Paste, Duplicate, Delete]),
        group([SelectAll, SelectNone, SelectSimilar, SelectNext, SelectPrevious]),
        group([Find, Renumber]),
    ]
}

fn project_menu() -> Vec<MenuGroup> {
    use Command::*;
    vec![
        group([AddSystem(Direction::Supply), AddSystem(Direction::Exhaust), RemoveSystem]),
        group([Mixing::Without, Mixing::WithDamper].map(|mixing| UseTool(Tool::AirHandler(mixing)))),
        group([AddCase, AddCombinations, OpenCases, RemoveCase]),
        submenu(
            "Rooms",
            [
                OpenBuilding(BuildingTable::Rooms),
                OpenBuilding(BuildingTable::Openings),
                GiveNeededFlows,
                ChooseTerminals,
            ],
        ),
        group([AddRoom, AddLevel, CopyFloor]),
        group([PutPlan, UseTool(Tool::Measure), EditLevel]),
        group([DesignFlows, Catalogue, OpenCatalogue]),
    ]
}

fn draw_menu() -> Vec<MenuGroup> {
    use Command::*;
    let tools = [
        Tool::Select,
        Tool::Room,
        Tool::Opening,
        Tool::Terminals(Direction::Supply),
        Tool::Terminals(Direction::Exhaust),
        Tool::Duct,
    ];
    vec![
        group(tools.map(UseTool)),
        group([Connect, AddRiser(VerticalDirection::Up), AddRiser(VerticalDirection::Down)]),
        group([AddBranch, Extend, ExtendBehind, Split, AddManifold]),
        group(ControlKind::iter().map(ToggleControl)),
        group([ToggleFan, ReverseFan]),
        group([Tidy]),
    ]
}

fn tools_menu() -> Vec<MenuGroup> {
    use Command::*;
    vec![
        group([Balance, BalanceChoosingPlates, BalanceShownCase]),
        group(ControlKind::iter().map(BalanceWith).chain([BalanceWithRings])),
        group([FitControls(Placement::TakeoffDampers), FitControls(Placement::SubmainDampers)]),
        group([RemoveControls]),
        group([Ladder, OpenReadings, FitReadings, BalanceReadings]),
        group([Calculators]),
    ]
}

fn view_menu() -> Vec<MenuGroup> {
    let themes = [ThemePreference::System, ThemePreference::Light, ThemePreference::Dark];
    vec![
        group([Command::FitView, Command::ZoomToSelection, Command::ZoomIn, Command::ZoomOut]),
        group([
            Command::ShowLevel(VerticalDirection::Up),
            Command::ShowLevel(VerticalDirection::Down),
            Command::ToggleIsometric,
        ]),
        group([Command::ToggleCriticalPath, Command::ToggleSpacing, Command::ToggleTree, Command::ToggleResults]),
        submenu("Colour", ColourBy::iter().map(Command::ColourBy)),
        submenu("Results", Tab::iter().map(Command::ShowTab)),
        submenu("Units", UNITS.map(Command::Units)),
        submenu("Theme", themes.map(Command::Theme)),
    ]
}
