//! When each command can be used.

use airsplit_model::network::{End, MAX_CASES};
use airsplit_report::{Chapter, ReportKind};

use crate::app::commands::command::{Command, Export};
use crate::app::commands::tool::Tool;
use crate::app::edits::edit::ProjectItem;
use crate::app::state::session::Session;

impl Command {
    /// A command that is not possible is greyed out, and its shortcut does nothing.
    pub fn is_possible(self, session: &Session) -> bool {
        let project = session.project();
        let network = &session.system().network;
        let is_empty = network.root().is_none();
        let selected = session.selected();
        let is_duct_selected = selected.is_some_and(|id| !network.is_loose_terminal(id));

        match self {
            Self::Undo => session.document().can_undo(),
            Self::Redo => session.document().can_redo(),

            // These need a selection.
            Self::Delete if matches!(session.selected_in_building(), Some(ProjectItem::Opening(_))) => true,
            Self::Cut | Self::Copy | Self::Delete | Self::SelectSimilar | Self::ToggleControl(_) => selected.is_some(),
            Self::ZoomToSelection => selected.is_some() || session.selected_in_building().is_some(),
            Self::AddBranch | Self::ToggleFan | Self::AddManifold => is_duct_selected,
            Self::Duplicate => is_duct_selected && !network.is_on_plan(),
            Self::AddRiser(_) => is_duct_selected && session.level().is_some(),
            Self::Extend => is_duct_selected || (is_empty && !network.is_on_plan()),
            Self::Split => selected.is_some_and(|id| !network.is_upright(id)),
            Self::ReverseFan => selected.is_some_and(|id| network.has_fan(id)),

            // These need ducts in the active system.
            Self::SelectAll | Self::SelectNext | Self::SelectPrevious | Self::Renumber => !is_empty,
            Self::Balance | Self::BalanceWith(_) | Self::FitControls(_) | Self::RemoveControls | Self::FitReadings => {
                !is_empty
            }
            Self::Ladder => !is_empty,
            Self::BalanceReadings => session.system().has_readings() || session.system().last_round() > 0,
            Self::BalanceChoosingPlates => session.live.has_plate_rows(),
            Self::Tidy => !is_empty && !network.is_on_plan(),
            Self::OpenFan => session.selected_or_first_fan().is_some(),
            Self::ExtendBehind => network
                .root()
                .is_some_and(|root| network.is_open_at(root, End::Near) && !network.is_loose_terminal(root)),

            // These need a plan. An empty system can still become one.
            Self::UseTool(Tool::Room | Tool::Terminals(_)) => network.is_on_plan() || is_empty,
            Self::UseTool(Tool::Opening) => session.rooms_shown().any(|(_, room)| !room.outline.is_empty()),
            Self::UseTool(Tool::Measure) => session.underlay().is_some(),
            Self::Connect => network.loose_terminals().next().is_some(),
            Self::EditLevel | Self::CopyFloor => session.level().is_some(),
            Self::ShowLevel(way) => {
                session.level().is_some_and(|level| project.shared().level_beside(level, way.step()).is_some())
            }
            Self::ToggleIsometric => network.is_on_plan(),

            // These depend on the whole project.
            Self::GiveNeededFlows | Self::ChooseTerminals => !project.shared().rooms.is_empty(),
            Self::ReimportModel => project.has_model(),
            Self::AddCase => project.shared().case_count() < MAX_CASES,
            Self::AddCombinations | Self::OpenCases | Self::BalanceWithRings => !is_empty,
            Self::RemoveCase => session.case() > 0,
            Self::BalanceShownCase => !is_empty && project.shared().has_several_cases(),
            Self::RemoveSystem => project.has_several_systems(),
            Self::ToggleTree => session.has_project_tree(),
            Self::DesignFlows | Self::OpenReadings => project.section_count() > 0,
            Self::Export(export) => can_export(export, session),

            _ => true,
        }
    }
}

fn can_export(export: Export, session: &Session) -> bool {
    let project = session.project();
    let has_results = session.systems().any(|(_, live)| live.results().is_some());
    match export {
        Export::Report(ReportKind::Dxf) => has_results && project.plans().next().is_some(),
        Export::SiteSheet(Chapter::Steps) => {
            has_results && project.systems().any(|(_, system)| !system.stands_as_set() && system.last_round() > 0)
        }
        Export::Report(_) | Export::SiteSheet(_) | Export::Results => has_results,
        Export::Comparison | Export::SettingSheet | Export::Schedule | Export::Parts(_) => project.section_count() > 0,
    }
}
