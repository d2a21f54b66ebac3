//! Drives the window without a display, for timing a drag.

use eframe::egui::{Context, Event, Modifiers, PointerButton, Pos2, RawInput, Rect, vec2};

use super::canvas;
use super::dialogs::Picker;
use super::document::Document;
use super::shell::{App, Surroundings};
use crate::drawing::{Layout, complete_drawing};
use crate::files::plan::{self, Survey};
use crate::files::report::REGULAR_FONT;
use crate::network::{Calibration, Control, Geometry, Level, PlanFile, Project, System, Underlay};
use crate::units::Length;

fn frame(app: &mut App, events: Vec<Event>) {
    let context: Context = app.context.clone();
    let input: RawInput = RawInput {
        screen_rect: Some(Rect::from_min_size(Pos2::ZERO, vec2(1920.0, 1080.0))),
        events,
        ..RawInput::default()
    };
    let mut output = context.run_ui(input, |ui| app.show(ui));
    output.textures_delta.clear();
    std::hint::black_box(context.tessellate(output.shapes, output.pixels_per_point));
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sight {
    Whole,
    /// Zoomed in just far enough for full detail, which is the most that a frame ever has to draw.
    Busiest,
}

/// On a plan that is as wide as the drawing.
pub fn on_plan(system: System) -> Project {
    let file = PlanFile { name: "plan".to_owned(), bytes: include_bytes!("../../projects/office-plan.pdf").to_vec() };
    let Survey { file, pages } = plan::survey(file, REGULAR_FONT).expect("the example's plan is tested");
    let (bounds, size) = (Layout::of(&system.network).bounds, pages[0].size);
    let unit = Length((bounds.size().x / size.x).max(bounds.size().y / size.y));
    let underlay = Underlay { centre: bounds.centre(), ..Underlay::new(file, 0, size, unit, Calibration::Set) };
    let mut project = Project::from(system);
    let level = project.change_shared(|shared| shared.levels.add(Level { underlay: Some(underlay), ..Level::new("plan".to_owned(), Length(0.0)) }));
    for system in project.systems_mut() {
        complete_drawing(&mut system.network);
        system.network.geometry = Geometry::Plan;
        system.network.put_on(Some(level));
    }
    project
}

/// Grabs the first plate. Each call then moves it, which changes every flow.
pub fn drag(project: Project, sight: Sight) -> impl FnMut() {
    let control: Control = project[project.first()].controls()[0];
    let mut app: App =
        App::new(&Context::default(), None, Surroundings { file: None, recovery_folder: None, picker: Picker::Typed });
    app.show_document(Document::new(project, "benchmark"));
    app.preferences.folds_results = false;
    app.session.select_control(control);
    (0..3).for_each(|_| frame(&mut app, Vec::new()));
    let setting = app.session.system().setting(control).expect("it was listed");
    let grabbed: Pos2 = canvas::handle_position(&app.session, &app.canvas.view, control, setting);
    while sight == Sight::Busiest && app.canvas.view.ducts_in_sight(app.session.seen()).len() > canvas::DETAILED {
        app.canvas.view.zoom(1.02, grabbed);
    }
    frame(&mut app, Vec::new());
    while app.canvas.is_drawing_plan(&app.session) {
        frame(&mut app, Vec::new());
    }
    frame(&mut app, vec![Event::PointerMoved(grabbed)]);
    frame(
        &mut app,
        vec![Event::PointerButton {
            pos: grabbed,
            button: PointerButton::Primary,
            pressed: true,
            modifiers: Modifiers::NONE,
        }],
    );
    let mut step: i8 = 0;
    move || {
        step = (step + 1) % 8;
        let before: u64 = app.session.revision();
        frame(&mut app, vec![Event::PointerMoved(grabbed - vec2(0.0, 3.0 * f32::from((step - 4).abs() + 1)))]);
        assert!(app.session.revision() > before && app.session.live.results().is_some(), "the plate did not move");
    }
}
