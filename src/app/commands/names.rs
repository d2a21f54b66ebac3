//! The names of the commands, as the menus, the palette and the tooltips show them.

use airsplit_model::network::{ControlKind, Placement};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Units;
use airsplit_report::ReportKind;
use eframe::egui::ThemePreference;

use crate::app::commands::command::{Command, Export};
use crate::app::commands::tool::{Tool, Way};

impl Command {
    pub fn name(self) -> String {
        let name = match self {
            Self::New => "New empty project",
            Self::NewTrunk => "New trunk with branches…",
            Self::NewOnPlan => "New project on an architect's plan…",
            Self::Open => "Open…",
            Self::OpenFan => "Read a fan's curve…",
            Self::RenewModel => "Read a newer export of the model…",
            Self::OpenRecent(_) => "Open a recent file",
            Self::OpenExample(example) => example.name(),
            Self::Save => "Save",
            Self::SaveAs => "Save as…",
            Self::Export(Export::Results) => "Results as CSV…",
            Self::Export(Export::Comparison) => "Comparison as CSV…",
            Self::Export(Export::SettingSheet) => "Setting sheet as CSV…",
            Self::Export(Export::Parts(_)) => "Parts as CSV…",
            Self::Export(Export::Schedule) => "Schedule as CSV…",
            Self::Export(Export::Report(ReportKind::Pdf)) => "Report as PDF…",
            Self::Export(Export::Report(ReportKind::Workbook)) => "Workbook for Excel…",
            Self::Export(Export::Report(ReportKind::Schematic)) => "Schematic as SVG…",
            Self::Export(Export::Report(ReportKind::Levels)) => "Each level as DXF…",
            Self::ToggleSemicolons => "CSV with semicolons and decimal commas",
            Self::Quit => "Quit",

            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::Cut => "Cut",
            Self::Copy => "Copy",
            Self::Paste => "Paste",
            Self::Duplicate => "Duplicate branch",
            Self::Delete => "Delete",
            Self::SelectAll => "Select all",
            Self::SelectNone => "Select nothing",
            Self::SelectSimilar => "Select similar",
            Self::SelectNext => "Select the next duct",
            Self::SelectPrevious => "Select the previous duct",
            Self::Find => "Find by name…",
            Self::Renumber => "Renumber from the fan outward",

            Self::AddSystem(Direction::Supply) => "Add a supply system",
            Self::AddSystem(Direction::Exhaust) => "Add an extract system",
            Self::RemoveSystem => "Remove this system",
            Self::AddRoom => "Add a room",
            Self::AddLevel => "Add a level",
            Self::CopyFloor => "Copy this floor to the level above",
            Self::PutPlan => "Put a plan under this level…",
            Self::EditLevel => "This level and its plan",
            Self::DesignFlows => "Design flows…",
            Self::Catalogue => "Catalogue of parts…",
            Self::OpenCatalogue => "Read parts from a table…",

            Self::Use(Tool::Select) => "Select and move",
            Self::Use(Tool::Duct) => "Draw a run, point after point",
            Self::Use(Tool::Terminals(Direction::Supply)) => "Place supply terminals",
            Self::Use(Tool::Terminals(Direction::Exhaust)) => "Place extract terminals",
            Self::Use(Tool::Room) => "Outline a room",
            Self::Use(Tool::Measure) => "Set the plan's scale from a distance",
            Self::Connect => "Connect the terminals to the main",
            Self::AddRiser(Way::Up) => "Add a riser to the level above",
            Self::AddRiser(Way::Down) => "Add a riser to the level below",
            Self::AddBranch => "Add a branch",
            Self::Extend => "Extend",
            Self::ExtendBehind => "Draw a duct behind the fan",
            Self::Split => "Split",
            Self::Toggle(ControlKind::Separator) => "Add or remove a separator",
            Self::Toggle(ControlKind::Damper) => "Add or remove a damper",
            Self::ToggleFan => "Add or remove a fan",
            Self::ReverseFan => "Reverse the fan",
            Self::Tidy => "Tidy the drawing",

            Self::Balance => "Balance",
            Self::BalanceWith(ControlKind::Separator) => "Balance with separators",
            Self::BalanceWith(ControlKind::Damper) => "Balance with dampers",
            Self::Equip(Placement::Separators) => "Fit separators at tees",
            Self::Equip(Placement::Dampers) => "Fit dampers in outlets",
            Self::Equip(Placement::TakeoffDampers) => "Fit dampers at take-offs",
            Self::Equip(Placement::SubmainDampers) => "Fit dampers on sub-mains",
            Self::RemoveControls => "Remove all controls",
            Self::OpenReadings => "Read a balancing report…",
            Self::FitReadings => "Fit to the readings",
            Self::Calculators => "Calculators",

            Self::Fit => "Fit the view",
            Self::ZoomToSelection => "Zoom to the selection",
            Self::ZoomIn => "Zoom in",
            Self::ZoomOut => "Zoom out",
            Self::ShowLevel(Way::Up) => "Go to the level above",
            Self::ShowLevel(Way::Down) => "Go to the level below",
            Self::ToggleIsometric => "Isometric view of all levels",
            Self::ToggleCriticalPath => "Mark the critical path",
            Self::ToggleSpacing => "Mark closely spaced fittings",
            Self::ToggleTree => "Show the systems and rooms",
            Self::ToggleResults => "Fold or unfold the results",
            Self::ColourBy(quantity) => return format!("Colour by {}", quantity.name().to_lowercase()),
            Self::Show(tab) => return format!("Show {}", tab.name()),
            Self::Units(units) => return format!("Units: {}", units_name(units)),
            Self::Theme(ThemePreference::System) => "The system's theme",
            Self::Theme(ThemePreference::Light) => "Light theme",
            Self::Theme(ThemePreference::Dark) => "Dark theme",

            Self::Help => "How it works",
            Self::Palette => "Find a command…",
        };
        name.to_owned()
    }
}

fn units_name(units: Units) -> &'static str {
    match units {
        Units::Si => "SI, m³/h",
        Units::SiLitres => "SI, L/s",
        Units::Us => "US, cfm",
    }
}
