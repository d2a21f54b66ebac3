//! The one list of commands. It feeds the menus, the toolbar, the shortcuts and the palette.

use airsplit_engine::study::bill::Grouping;
use airsplit_formats::building::BuildingTable;
use airsplit_formats::examples::Example;
use airsplit_model::network::{ControlKind, Placement};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::UnitSystem;
use airsplit_report::{Chapter, ReportKind};
use eframe::egui::ThemePreference;

use crate::app::canvas::display::ColourBy;
use crate::app::commands::tab::Tab;
use crate::app::commands::tool::{Tool, VerticalDirection};

/// What can be exported. All but the reports are written as CSV.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Export {
    Results,
    Comparison,
    SettingSheet,
    Schedule,
    Parts(Grouping),
    Report(ReportKind),
    /// A PDF with only this chapter.
    SiteSheet(Chapter),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    // The File menu
    New,
    NewTrunk,
    NewOnPlan,
    Open,
    OpenFan,
    ReimportModel,
    /// Opens the file at this index in the list of recent files.
    OpenRecent(usize),
    OpenExample(Example),
    Save,
    SaveAs,
    Export(Export),
    ToggleSemicolons,
    Quit,

    // The Edit menu
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    Duplicate,
    Delete,
    SelectAll,
    SelectNone,
    SelectSimilar,
    SelectNext,
    SelectPrevious,
    Find,
    Renumber,

    // The Project menu
    AddSystem(Direction),
    RemoveSystem,
    AddCase,
    AddCombinations,
    OpenCases,
    RemoveCase,
    AddRoom,
    OpenBuilding(BuildingTable),
    GiveNeededFlows,
    ChooseTerminals,
    AddLevel,
    CopyFloor,
    PutPlan,
    EditLevel,
    DesignFlows,
    Catalogue,
    OpenCatalogue,

    // The Draw menu
    UseTool(Tool),
    Connect,
    AddRiser(VerticalDirection),
    AddBranch,
    Extend,
    ExtendBehind,
    Split,
    ToggleControl(ControlKind),
    AddManifold,
    ToggleFan,
    ReverseFan,
    Tidy,

    // The Tools menu
    Balance,
    BalanceWith(ControlKind),
    BalanceWithRings,
    BalanceChoosingPlates,
    BalanceShownCase,
    FitControls(Placement),
    RemoveControls,
    OpenReadings,
    FitReadings,
    /// Balances the case that is shown, which is the one that was read.
    BalanceReadings,
    /// Opens the view for the ladder, or leaves it.
    Ladder,
    Calculators,

    // The View menu
    FitView,
    ZoomToSelection,
    ZoomIn,
    ZoomOut,
    ShowLevel(VerticalDirection),
    ToggleIsometric,
    ToggleCriticalPath,
    ToggleSpacing,
    ToggleTree,
    ToggleResults,
    ColourBy(ColourBy),
    ShowTab(Tab),
    Units(UnitSystem),
    Theme(ThemePreference),

    // The Help menu
    Help,
    Palette,
}

impl Command {
    /// Whether the command only changes the view, so that a run that is being drawn can go on.
    pub fn only_changes_view(self) -> bool {
        matches!(self, Self::FitView | Self::ZoomIn | Self::ZoomOut | Self::ToggleResults | Self::ToggleTree)
    }
}
