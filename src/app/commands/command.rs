//! The one list of commands. It feeds the menus, the toolbar, the shortcuts and the palette.

use airsplit_engine::study::bill::Grouping;
use airsplit_formats::examples::Example;
use airsplit_model::network::{ControlKind, End, Placement};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Units;
use airsplit_report::ReportKind;
use eframe::egui::{Button, Context, Key, KeyboardShortcut, Modifiers, ThemePreference, Ui};

use crate::app::canvas::display::ColourBy;
use crate::app::commands::tab::Tab;
use crate::app::commands::tool::{Tool, Way};
use crate::app::state::session::Session;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Export {
    Results,
    Comparison,
    Sheet,
    Schedule,
    Parts(Grouping),
    Report(ReportKind),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    New,
    NewTrunk,
    NewOnPlan,
    Open,
    OpenFan,
    RenewModel,
    DesignFlows,
    OpenReadings,
    OpenRecent(usize),
    OpenExample(Example),
    Save,
    SaveAs,
    Export(Export),
    ToggleSemicolons,
    Quit,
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
    Find,
    Renumber,
    SelectNext,
    SelectPrevious,
    AddSystem(Direction),
    RemoveSystem,
    AddRoom,
    AddLevel,
    PutPlan,
    EditLevel,
    CopyFloor,
    Catalogue,
    OpenCatalogue,
    Use(Tool),
    Connect,
    AddRiser(Way),
    AddBranch,
    Extend,
    ExtendBehind,
    Split,
    Toggle(ControlKind),
    ToggleFan,
    ReverseFan,
    Tidy,
    Balance,
    BalanceWith(ControlKind),
    Equip(Placement),
    RemoveControls,
    FitReadings,
    Fit,
    ZoomIn,
    ZoomOut,
    ZoomToSelection,
    ShowLevel(Way),
    ToggleIsometric,
    ToggleResults,
    ColourBy(ColourBy),
    ToggleCriticalPath,
    ToggleSpacing,
    ToggleTree,
    Show(Tab),
    Units(Units),
    Theme(ThemePreference),
    Calculators,
    Palette,
    Help,
}

pub fn units_name(units: Units) -> &'static str {
    match units {
        Units::Si => "SI, m³/h",
        Units::SiLitres => "SI, L/s",
        Units::Us => "US, cfm",
    }
}

impl Command {
    pub fn name(self) -> String {
        match self {
            Self::New => "New empty project",
            Self::NewTrunk => "New trunk with branches…",
            Self::NewOnPlan => "New project on an architect's plan…",
            Self::PutPlan => "Put a plan under this level…",
            Self::EditLevel => "This level and its plan",
            Self::CopyFloor => "Copy this floor to the level above",
            Self::Use(Tool::Select) => "Select and move",
            Self::Use(Tool::Duct) => "Draw a run, point after point",
            Self::Use(Tool::Terminals(Direction::Supply)) => "Place supply terminals",
            Self::Use(Tool::Terminals(Direction::Exhaust)) => "Place extract terminals",
            Self::Use(Tool::Room) => "Outline a room",
            Self::Use(Tool::Measure) => "Set the plan's scale from a distance",
            Self::Connect => "Connect the terminals to the main",
            Self::AddRiser(Way::Up) => "Add a riser to the level above",
            Self::AddRiser(Way::Down) => "Add a riser to the level below",
            Self::ShowLevel(Way::Up) => "Go to the level above",
            Self::ShowLevel(Way::Down) => "Go to the level below",
            Self::SelectSimilar => "Select similar",
            Self::Find => "Find by name…",
            Self::Renumber => "Renumber from the fan outward",
            Self::ZoomToSelection => "Zoom to the selection",
            Self::ToggleIsometric => "Isometric view of all levels",
            Self::ToggleResults => "Fold or unfold the results",
            Self::Open => "Open…",
            Self::OpenFan => "Read a fan's curve…",
            Self::RenewModel => "Read a newer export of the model…",
            Self::DesignFlows => "Design flows…",
            Self::OpenReadings => "Read a balancing report…",
            Self::OpenRecent(_) => "Open a recent file",
            Self::OpenExample(example) => example.name(),
            Self::Save => "Save",
            Self::SaveAs => "Save as…",
            Self::Export(Export::Results) => "Results as CSV…",
            Self::Export(Export::Comparison) => "Comparison as CSV…",
            Self::Export(Export::Sheet) => "Setting sheet as CSV…",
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
            Self::SelectNext => "Select the next duct",
            Self::SelectPrevious => "Select the previous duct",
            Self::AddSystem(Direction::Supply) => "Add a supply system",
            Self::AddSystem(Direction::Exhaust) => "Add an extract system",
            Self::RemoveSystem => "Remove this system",
            Self::AddRoom => "Add a room",
            Self::AddLevel => "Add a level",
            Self::Catalogue => "Catalogue of parts…",
            Self::OpenCatalogue => "Read parts from a table…",
            Self::AddBranch => "Add a branch",
            Self::ExtendBehind => "Draw a duct behind the fan",
            Self::ToggleFan => "Add or remove a fan",
            Self::ReverseFan => "Reverse the fan",
            Self::Extend => "Extend",
            Self::Split => "Split",
            Self::Toggle(ControlKind::Separator) => "Add or remove a separator",
            Self::Toggle(ControlKind::Damper) => "Add or remove a damper",
            Self::Tidy => "Tidy the drawing",
            Self::Balance => "Balance",
            Self::BalanceWith(ControlKind::Separator) => "Balance with separators",
            Self::BalanceWith(ControlKind::Damper) => "Balance with dampers",
            Self::Equip(Placement::Separators) => "Fit separators at tees",
            Self::Equip(Placement::Dampers) => "Fit dampers in outlets",
            Self::Equip(Placement::TakeoffDampers) => "Fit dampers at take-offs",
            Self::Equip(Placement::SubmainDampers) => "Fit dampers on sub-mains",
            Self::RemoveControls => "Remove all controls",
            Self::FitReadings => "Fit to the readings",
            Self::Fit => "Fit the view",
            Self::ZoomIn => "Zoom in",
            Self::ZoomOut => "Zoom out",
            Self::ColourBy(quantity) => return format!("Colour by {}", quantity.name().to_lowercase()),
            Self::ToggleCriticalPath => "Mark the critical path",
            Self::ToggleSpacing => "Mark closely spaced fittings",
            Self::ToggleTree => "Show the systems and rooms",
            Self::Show(tab) => return format!("Show {}", tab.name()),
            Self::Units(units) => return format!("Units: {}", units_name(units)),
            Self::Theme(ThemePreference::System) => "The system's theme",
            Self::Theme(ThemePreference::Light) => "Light theme",
            Self::Theme(ThemePreference::Dark) => "Dark theme",
            Self::Calculators => "Calculators",
            Self::Palette => "Find a command…",
            Self::Help => "How it works",
        }
        .to_owned()
    }

    /// The first is the one that menus show.
    pub fn shortcuts(self) -> Vec<KeyboardShortcut> {
        let plain = |key: Key| KeyboardShortcut::new(Modifiers::NONE, key);
        let command = |key: Key| KeyboardShortcut::new(Modifiers::COMMAND, key);
        let shifted = |key: Key| KeyboardShortcut::new(Modifiers::COMMAND | Modifiers::SHIFT, key);
        match self {
            Self::New => vec![command(Key::N)],
            Self::NewTrunk => vec![command(Key::T)],
            Self::Open => vec![command(Key::O)],
            Self::Save => vec![command(Key::S)],
            Self::SaveAs => vec![shifted(Key::S)],
            Self::Export(Export::Results) => vec![command(Key::E)],
            Self::Export(Export::Report(ReportKind::Pdf)) => vec![command(Key::P)],
            Self::Quit => vec![command(Key::Q)],
            Self::Undo => vec![command(Key::Z)],
            Self::Redo => vec![command(Key::Y), shifted(Key::Z)],
            Self::Cut => vec![command(Key::X)],
            Self::Copy => vec![command(Key::C)],
            Self::Paste => vec![command(Key::V)],
            Self::Duplicate => vec![command(Key::D)],
            Self::Delete => vec![plain(Key::Delete), plain(Key::Backspace)],
            Self::SelectAll => vec![command(Key::A)],
            Self::SelectNone => vec![plain(Key::Escape)],
            Self::SelectNext => vec![plain(Key::PageDown)],
            Self::SelectPrevious => vec![plain(Key::PageUp)],
            Self::AddBranch => vec![plain(Key::B)],
            Self::Extend => vec![plain(Key::E)],
            Self::Toggle(ControlKind::Separator) => vec![plain(Key::S)],
            Self::Toggle(ControlKind::Damper) => vec![plain(Key::D)],
            Self::Tidy => vec![command(Key::L)],
            Self::Balance => vec![command(Key::B)],
            Self::Fit => vec![plain(Key::F), plain(Key::Home)],
            Self::ZoomIn => vec![plain(Key::Plus), plain(Key::Equals)],
            Self::ZoomOut => vec![plain(Key::Minus)],
            Self::Palette => vec![command(Key::K), shifted(Key::P)],
            Self::Help => vec![plain(Key::F1)],
            Self::Use(Tool::Select) => vec![plain(Key::V)],
            Self::Use(Tool::Duct) => vec![plain(Key::L)],
            Self::Use(Tool::Terminals(Direction::Supply)) => vec![plain(Key::T)],
            Self::Use(Tool::Terminals(Direction::Exhaust)) => vec![plain(Key::G)],
            Self::Use(Tool::Room) => vec![plain(Key::O)],
            Self::Connect => vec![plain(Key::C)],
            Self::ShowLevel(Way::Up) => vec![command(Key::ArrowUp)],
            Self::ShowLevel(Way::Down) => vec![command(Key::ArrowDown)],
            Self::SelectSimilar => vec![shifted(Key::A)],
            Self::Find => vec![command(Key::F)],
            Self::ZoomToSelection => vec![plain(Key::Z)],
            Self::ToggleIsometric => vec![plain(Key::I)],
            Self::ToggleResults => vec![plain(Key::R)],
            _ => Vec::new(),
        }
    }

    pub fn shortcut_text(self, context: &Context) -> String {
        self.shortcuts().first().map_or_else(String::new, |shortcut| context.format_shortcut(shortcut))
    }

    pub fn tip(self, context: &Context) -> String {
        format!("{}   {}", self.name(), self.shortcut_text(context)).trim_end().to_owned()
    }

    /// Whether it leaves a run that is being drawn as it is.
    pub fn only_looks(self) -> bool {
        matches!(self, Self::Fit | Self::ZoomIn | Self::ZoomOut | Self::ToggleResults | Self::ToggleTree)
    }

    /// Whether its shortcut still works while a text field has the keyboard.
    pub fn outranks_typing(self) -> bool {
        use Command::*;
        matches!(self, New | NewTrunk | Open | Save | SaveAs | Export(_) | Quit | Balance | Palette | Find | Help)
    }

    pub fn is_possible(self, session: &Session) -> bool {
        use Command::*;
        let network = &session.system().network;
        let is_duct_selected = || session.selected().is_some_and(|id| !network.is_loose_terminal(id));
        match self {
            Undo => session.document().can_undo(),
            Redo => session.document().can_redo(),
            Cut | Copy | Delete | SelectSimilar | Toggle(_) => session.selected().is_some(),
            Duplicate => is_duct_selected() && !network.is_on_plan(),
            AddBranch | ToggleFan => is_duct_selected(),
            Split => session.selected().is_some_and(|id| !network.is_upright(id)),
            AddRiser(_) => is_duct_selected() && session.level().is_some(),
            Extend => is_duct_selected() || (network.root().is_none() && !network.is_on_plan()),
            ExtendBehind => network
                .root()
                .is_some_and(|root| network.is_open_at(root, End::Near) && !network.is_loose_terminal(root)),
            Use(Tool::Room | Tool::Terminals(_)) => network.is_on_plan() || network.root().is_none(),
            Use(Tool::Measure) => session.underlay().is_some(),
            Connect => network.loose_terminals().next().is_some(),
            EditLevel | CopyFloor => session.level().is_some(),
            ShowLevel(way) => session
                .level()
                .is_some_and(|level| session.project().shared().level_beside(level, way.step()).is_some()),
            ToggleIsometric => network.is_on_plan(),
            ZoomToSelection => session.selected().is_some() || session.place().is_some(),
            Tidy => network.root().is_some() && !network.is_on_plan(),
            ReverseFan => session.selected().is_some_and(|id| network.has_fan(id)),
            OpenFan => session.fan().is_some(),
            RenewModel => session.project().has_model(),
            Export(self::Export::Report(ReportKind::Levels)) if session.project().plans().next().is_none() => false,
            RemoveSystem => session.project().has_several_systems(),
            ToggleTree => session.has_outline(),
            Export(self::Export::Results | self::Export::Report(_)) => {
                session.systems().any(|(_, live)| live.results().is_some())
            }
            Export(_) | DesignFlows | OpenReadings => session.project().section_count() > 0,
            Renumber | Balance | BalanceWith(_) | Equip(_) | RemoveControls | FitReadings | SelectAll | SelectNext
            | SelectPrevious => network.root().is_some(),
            _ => true,
        }
    }

    /// A line of a menu, which gives the command when clicked. `checked` is for a command that is a setting.
    #[must_use]
    pub fn menu_item(self, ui: &mut Ui, session: &Session, name: String, checked: Option<bool>) -> Option<Self> {
        let button = Button::new(name).selected(checked == Some(true)).shortcut_text(self.shortcut_text(ui.ctx()));
        if !ui.add_enabled(self.is_possible(session), button).clicked() {
            return None;
        }
        ui.close();
        Some(self)
    }

    /// A button outside the menus, with its full name and its shortcut as a tip.
    #[must_use]
    pub fn button(self, ui: &mut Ui, session: &Session, button: Button<'_>) -> Option<Self> {
        let tip = self.tip(ui.ctx());
        ui.add_enabled(self.is_possible(session), button).on_hover_text(tip).clicked().then_some(self)
    }
}
