//! The names of the commands, as the menus, the palette and the tooltips show them.

use airsplit_formats::building::BuildingTable;
use airsplit_model::network::{ControlKind, Mixing, Placement};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::UnitSystem;
use airsplit_report::{Chapter, ReportKind};
use eframe::egui::ThemePreference;

use crate::app::commands::command::{Command, Export};
use crate::app::commands::tool::{Tool, VerticalDirection};

impl Command {
    pub fn name(self) -> String {
        let name = match self {
            Self::New => "New empty project",
            Self::NewTrunk => "New trunk with branches…",
            Self::NewOnPlan => "New project on an architect's plan…",
            Self::Open => "Open…",
            Self::OpenFan => "Read a fan's curve…",
            Self::ReimportModel => "Read a newer export of the model…",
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
            Self::Export(Export::SiteSheet(Chapter::Steps)) => "Sheet of steps as PDF…",
            Self::Export(Export::SiteSheet(_)) => "Balancing record as PDF…",
            Self::Export(Export::Report(ReportKind::Svg)) => "Schematic as SVG…",
            Self::Export(Export::Report(ReportKind::Dxf)) => "Each level as DXF…",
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
            Self::UseTool(Tool::AirHandler(Mixing::Without)) => "Place an air handler",
            Self::UseTool(Tool::AirHandler(Mixing::WithDamper)) => "Place an air handler with a mixing damper",
            Self::AddCase => "Add a case, such as night or boost",
            Self::AddCombinations => "Add cases for any N at once…",
            Self::OpenCases => "Read cases from a table…",
            Self::RemoveCase => "Remove this case",
            Self::AddManifold => "Add a manifold, or a tube to one",
            Self::BalanceWithRings => "Balance with restrictor rings",
            Self::BalanceShownCase => "Balance this case alone",
            Self::FitControls(Placement::Rings) => "Fit restrictor rings",
            Self::AddRoom => "Add a room",
            Self::OpenBuilding(BuildingTable::Rooms) => "Read rooms from a schedule or a model…",
            Self::OpenBuilding(BuildingTable::Openings) => "Read openings from a table…",
            Self::GiveNeededFlows => "Give the rooms the air that they need",
            Self::ChooseTerminals => "Choose the rooms' terminals",
            Self::AddLevel => "Add a level",
            Self::CopyFloor => "Copy this floor to the level above",
            Self::PutPlan => "Put a plan under this level…",
            Self::EditLevel => "This level and its plan",
            Self::DesignFlows => "Design flows…",
            Self::Catalogue => "Catalogue of parts…",
            Self::OpenCatalogue => "Read parts from a table…",

            Self::UseTool(Tool::Select) => "Select and move",
            Self::UseTool(Tool::Duct) => "Draw a run, point after point",
            Self::UseTool(Tool::Terminals(Direction::Supply)) => "Place supply terminals",
            Self::UseTool(Tool::Terminals(Direction::Exhaust)) => "Place extract terminals",
            Self::UseTool(Tool::Room) => "Outline a room",
            Self::UseTool(Tool::Opening) => "Put a door, a grille or a leak in a wall",
            Self::UseTool(Tool::Measure) => "Set the plan's scale from a distance",
            Self::Connect => "Connect the terminals to the main",
            Self::AddRiser(VerticalDirection::Up) => "Add a riser to the level above",
            Self::AddRiser(VerticalDirection::Down) => "Add a riser to the level below",
            Self::AddBranch => "Add a branch",
            Self::Extend => "Extend",
            Self::ExtendBehind => "Draw a duct behind the fan",
            Self::Split => "Split",
            Self::ToggleControl(ControlKind::Separator) => "Add or remove a separator",
            Self::ToggleControl(ControlKind::Damper) => "Add or remove a damper",
            Self::ToggleFan => "Add or remove a fan",
            Self::ReverseFan => "Reverse the fan",
            Self::Tidy => "Tidy the drawing",

            Self::Balance => "Balance",
            Self::BalanceWith(ControlKind::Separator) => "Balance with separators",
            Self::BalanceWith(ControlKind::Damper) => "Balance with dampers",
            Self::BalanceChoosingPlates => "Balance, and choose the plates' lengths",
            Self::FitControls(Placement::Separators) => "Fit separators at tees",
            Self::FitControls(Placement::Dampers) => "Fit dampers in outlets",
            Self::FitControls(Placement::TakeoffDampers) => "Fit dampers at take-offs",
            Self::FitControls(Placement::SubmainDampers) => "Fit dampers on sub-mains",
            Self::RemoveControls => "Remove all controls",
            Self::OpenReadings => "Read a balancing report…",
            Self::FitReadings => "Fit to the readings",
            Self::BalanceReadings => "Fit, and work out the aims",
            Self::Ladder => "Ladder view",
            Self::Calculators => "Calculators",

            Self::FitView => "Fit the view",
            Self::ZoomToSelection => "Zoom to the selection",
            Self::ZoomIn => "Zoom in",
            Self::ZoomOut => "Zoom out",
            Self::ShowLevel(VerticalDirection::Up) => "Go to the level above",
            Self::ShowLevel(VerticalDirection::Down) => "Go to the level below",
            Self::ToggleIsometric => "Isometric view of all levels",
            Self::ToggleCriticalPath => "Mark the critical path",
            Self::ToggleSpacing => "Mark closely spaced fittings",
            Self::ToggleTree => "Show the systems and rooms",
            Self::ToggleResults => "Fold or unfold the results",
            Self::ColourBy(quantity) => return format!("Colour by {}", quantity.name().to_lowercase()),
            Self::ShowTab(tab) => return format!("Show {}", tab.name()),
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

fn units_name(units: UnitSystem) -> &'static str {
    match units {
        UnitSystem::Si => "SI, m³/h",
        UnitSystem::SiLitres => "SI, L/s",
        UnitSystem::Us => "US, cfm",
    }
}
