//! Drives the window without a display, for timing a drag.

use airsplit_formats::plan;
use airsplit_formats::plan::Survey;
use airsplit_model::drawing::{Layout, complete_drawing};
use airsplit_model::network::{Calibration, Geometry, Level, PlanFile, Project, System, Underlay};
use airsplit_model::units::Length;
use airsplit_report::REGULAR_FONT;
use eframe::egui::{Context, Event, Modifiers, PointerButton, Pos2, RawInput, Rect, vec2};

use crate::app::canvas;
use crate::app::dialogs::Picker;
use crate::app::shell::{App, Surroundings};
use crate::app::state::document::Document;

fn frame(app: &mut App, events: Vec<Event>) {
    let context = app.context.clone();
    let input = RawInput {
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

/// A PDF of an A0 sheet with this many short lines.
fn a0_sheet(lines: usize) -> PlanFile {
    let mut random = fastrand::Rng::with_seed(1);
    let mut line = |_| {
        let (x, y) = (random.u32(40..3330), random.u32(40..2340));
        format!("{x} {y} m {} {} l S\n", x + random.u32(..40), y + random.u32(..40))
    };
    let content: String = (0..lines).map(&mut line).collect();
    let text = format!(
        "%PDF-1.4\n1 0 obj << /Type /Catalog /Pages 2 0 R >> endobj\n2 0 obj << /Type /Pages /Kids [3 0 R] /Count 1 >> endobj\n\
         3 0 obj << /Type /Page /Parent 2 0 R /MediaBox [0 0 3370 2384] /Contents 4 0 R >> endobj\n\
         4 0 obj << /Length {} >>\nstream\n{content}endstream endobj\ntrailer << /Root 1 0 R >>\n%%EOF",
        content.len()
    );
    PlanFile { name: "a0.pdf".to_owned(), bytes: text.into_bytes() }
}

/// On an A0 plan of 200,000 lines, as wide as the drawing.
pub fn on_plan(system: System) -> Project {
    let file = a0_sheet(200_000);
    let Survey { file, pages, .. } = plan::survey(file, REGULAR_FONT).expect("the generated sheet is valid");
    let (bounds, size) = (Layout::of(&system.network).bounds, pages[0].size);
    let unit = Length((bounds.size().x / size.x).max(bounds.size().y / size.y));
    let underlay = Underlay { centre: bounds.centre(), ..Underlay::new(file, 0, size, unit, Calibration::Set) };
    let mut project = Project::from(system);
    let level = project.change_shared(|shared| {
        shared.levels.add(Level { underlay: Some(underlay), ..Level::new("plan".to_owned(), Length(0.0)) })
    });
    for system in project.systems_mut() {
        complete_drawing(&mut system.network);
        system.network.geometry = Geometry::Plan;
        system.network.put_on(Some(level));
    }
    project
}

fn showing(project: Project) -> App {
    let mut app =
        App::new(&Context::default(), None, Surroundings { file: None, recovery_folder: None, picker: Picker::Typed });
    app.show_document(Document::new(project, "benchmark"));
    app.preferences.folds_results = false;
    (0..3).for_each(|_| frame(&mut app, Vec::new()));
    app
}

/// Each call pans a little further to and fro, zoomed in four times, while the plan is drawn anew behind it.
pub fn pan(project: Project) -> impl FnMut() {
    let (mut app, mut step) = (showing(project), 0_u32);
    app.canvas.zoom(4.0);
    while app.canvas.is_drawing_plan(&app.session) {
        frame(&mut app, Vec::new());
    }
    move || {
        step += 1;
        app.canvas.view.pan(vec2(if (step + 50) % 200 < 100 { 20.0 } else { -20.0 }, 0.0));
        frame(&mut app, Vec::new());
    }
}

/// Grabs the first plate. Each call then moves it, which changes every flow.
pub fn drag(project: Project, sight: Sight) -> impl FnMut() {
    let control = project[project.first()].controls()[0];
    let mut app = showing(project);
    app.session.select_control(control);
    (0..3).for_each(|_| frame(&mut app, Vec::new()));
    let setting = app.session.system().setting(control).expect("it was listed");
    let grabbed = canvas::handle_position(&app.session, &app.canvas.view, control, setting);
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
        let before = app.session.revision();
        frame(&mut app, vec![Event::PointerMoved(grabbed - vec2(0.0, 3.0 * f32::from((step - 4).abs() + 1)))]);
        assert!(app.session.revision() > before && app.session.live.results().is_some(), "the plate did not move");
    }
}
