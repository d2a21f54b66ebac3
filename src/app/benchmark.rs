//! Drives the window without a display, so that the frames of a drag and of a pan can be timed.

use std::hint::black_box;

use airsplit_formats::plan;
use airsplit_model::drawing::{DrawingLayout, complete_drawing};
use airsplit_model::network::{Calibration, Geometry, Level, PlanFile, Project, System, Underlay};
use airsplit_model::units::Length;
use airsplit_report::REGULAR_FONT;
use eframe::egui::{Context, Event, Modifiers, PointerButton, Pos2, RawInput, Rect, vec2};

use crate::app::canvas;
use crate::app::dialogs::FilePicker;
use crate::app::shell::{App, StartupOptions};
use crate::app::state::document::Document;

const LINES_IN_PLAN: usize = 200_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BenchmarkZoom {
    WholeDrawing,
    /// Zoomed in just far enough for full detail, which is the most that a frame ever has to draw.
    MostDetail,
}

/// Grabs the first separator's plate, in the project's last case.
/// Each call of the returned function moves the plate, which changes every flow.
pub fn drag(project: Project, zoom: BenchmarkZoom) -> impl FnMut() {
    let control = project[project.first()].controls()[0];
    let last_case = project.shared().case_count() - 1;
    let mut app = window_showing(project);
    app.session.show_case(last_case);
    app.session.select_control(control);
    let_layout_settle(&mut app);

    let setting = app.session.system().setting(control).expect("the control exists");
    let handle = canvas::handle_position(&app.session, &app.canvas.view, control, setting);
    if zoom == BenchmarkZoom::MostDetail {
        while app.canvas.view.ducts_in_sight(app.session.shown_system()).len() > canvas::MAX_DUCTS_IN_DETAIL {
            app.canvas.view.zoom(1.02, handle);
        }
    }
    run_frame(&mut app, Vec::new());
    wait_for_underlay(&mut app);

    let press =
        Event::PointerButton { pos: handle, button: PointerButton::Primary, pressed: true, modifiers: Modifiers::NONE };
    run_frame(&mut app, vec![Event::PointerMoved(handle)]);
    run_frame(&mut app, vec![press]);

    // The pointer goes to and fro above the handle. The distances are in points.
    let distances = [12.0, 9.0, 6.0, 3.0, 6.0, 9.0, 12.0, 15.0];
    let mut frame_count = 0;
    move || {
        let distance = distances[frame_count % distances.len()];
        frame_count += 1;

        let revision_before = app.session.revision();
        run_frame(&mut app, vec![Event::PointerMoved(handle - vec2(0.0, distance))]);
        assert!(app.session.revision() > revision_before, "the plate did not move");
        assert!(app.session.live.results().is_some(), "the flows did not converge");
    }
}

/// Zooms in four times. Each call of the returned function pans a little, while the underlay is drawn anew behind it.
pub fn pan(project: Project) -> impl FnMut() {
    let mut app = window_showing(project);
    app.canvas.zoom(4.0);
    wait_for_underlay(&mut app);

    // The view goes 100 frames one way and 100 frames back, starting in the middle.
    let mut frame_count = 50;
    move || {
        frame_count += 1;
        let step = if frame_count % 200 < 100 { 20.0 } else { -20.0 };
        app.canvas.view.pan(vec2(step, 0.0));
        run_frame(&mut app, Vec::new());
    }
}

/// Puts the system on an A0 plan that is just large enough for the drawing.
pub fn on_plan(system: System) -> Project {
    let survey = plan::open_in_memory(a0_sheet(), REGULAR_FONT).expect("the generated sheet is valid");
    let sheet_size = survey.pages[0].size;
    let bounds = DrawingLayout::of(&system.network).bounds;
    let unit = Length((bounds.size().x / sheet_size.x).max(bounds.size().y / sheet_size.y));
    let underlay =
        Underlay { centre: bounds.centre(), ..Underlay::new(survey.file, 0, sheet_size, unit, Calibration::Set) };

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

/// A PDF of an A0 sheet that is covered with short lines.
fn a0_sheet() -> PlanFile {
    let mut random = fastrand::Rng::with_seed(1);
    let mut content = String::new();
    for _ in 0..LINES_IN_PLAN {
        let x = random.u32(40..3330);
        let y = random.u32(40..2340);
        content += &format!("{x} {y} m {} {} l S\n", x + random.u32(..40), y + random.u32(..40));
    }

    let length = content.len();
    let text = format!(
        "%PDF-1.4\n\
         1 0 obj << /Type /Catalog /Pages 2 0 R >> endobj\n\
         2 0 obj << /Type /Pages /Kids [3 0 R] /Count 1 >> endobj\n\
         3 0 obj << /Type /Page /Parent 2 0 R /MediaBox [0 0 3370 2384] /Contents 4 0 R >> endobj\n\
         4 0 obj << /Length {length} >>\nstream\n{content}endstream endobj\n\
         trailer << /Root 1 0 R >>\n\
         %%EOF"
    );
    PlanFile { name: "a0.pdf".to_owned(), bytes: text.into_bytes() }
}

fn window_showing(project: Project) -> App {
    let options = StartupOptions { file: None, recovery_folder: None, picker: FilePicker::Typed };
    let mut app = App::new(&Context::default(), None, options);
    app.show_document(Document::new(project, "benchmark"));
    app.preferences.folds_results = false;
    let_layout_settle(&mut app);
    app
}

/// egui needs a few frames to find the sizes of the panels.
fn let_layout_settle(app: &mut App) {
    for _ in 0..3 {
        run_frame(app, Vec::new());
    }
}

fn wait_for_underlay(app: &mut App) {
    while app.canvas.is_rendering_underlay(&app.session) {
        run_frame(app, Vec::new());
    }
}

/// Runs one frame on a screen of 1920 by 1080 points, from the input to the triangles.
fn run_frame(app: &mut App, events: Vec<Event>) {
    let context = app.context.clone();
    let screen = Rect::from_min_size(Pos2::ZERO, vec2(1920.0, 1080.0));
    let input = RawInput { screen_rect: Some(screen), events, ..RawInput::default() };

    let mut output = context.run_ui(input, |ui| app.show(ui));
    output.textures_delta.clear();
    black_box(context.tessellate(output.shapes, output.pixels_per_point));
}
