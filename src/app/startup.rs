//! Opens the native window.

use std::path::PathBuf;

use eframe::egui::{ViewportBuilder, ViewportCommand};
use eframe::{CreationContext, NativeOptions};

use crate::app::PROGRAM_NAME;
use crate::app::dialogs::FilePicker;
use crate::app::shell::{App, StartupOptions};

/// The height of a title bar and a task bar together, in points.
const SYSTEM_BARS_HEIGHT: f64 = 75.0;

/// Opens the window on a file, or else on an example. Returns when the user has closed the window.
///
/// The error is a message for the terminal. Its most common cause is that there is no display.
pub fn open_window(file: Option<PathBuf>) -> Result<(), crate::WindowError> {
    env_logger::init_from_env(env_logger::Env::new().default_filter_or("off"));
    eframe::run_native(PROGRAM_NAME, native_options(), Box::new(|creation| Ok(Box::new(create_app(creation, file)))))?;
    Ok(())
}

fn native_options() -> NativeOptions {
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png")).unwrap_or_default();
    let viewport = ViewportBuilder::default()
        .with_app_id(PROGRAM_NAME)
        .with_inner_size([1360.0, 820.0])
        .with_min_inner_size([640.0, 360.0])
        .with_icon(icon);

    NativeOptions {
        viewport,
        renderer: eframe::Renderer::Glow,
        // Cmd+Q in the default menu of macOS ends the program at once, before it can ask about unsaved work.
        #[cfg(target_os = "macos")]
        event_loop_builder: Some(Box::new(|builder| {
            winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
        })),
        ..NativeOptions::default()
    }
}

fn create_app(creation: &CreationContext<'_>, file: Option<PathBuf>) -> App {
    maximise_on_small_screen(creation);

    let recovery_folder = eframe::storage_dir(PROGRAM_NAME).map(|folder| folder.join("recovery"));
    let options = StartupOptions { file, recovery_folder, picker: FilePicker::of(creation) };
    App::new(&creation.egui_ctx, creation.storage, options)
}

/// eframe keeps the window within the monitor, but leaves no room for a title bar or a task bar. Only the operating
/// system knows how much room those take, and it allows for them when it maximises a window.
fn maximise_on_small_screen(creation: &CreationContext<'_>) {
    let Some(window) = creation.winit_window() else { return };
    let Some(monitor) = window.current_monitor().or_else(|| window.primary_monitor()) else { return };

    let needed_height = f64::from(window.inner_size().height) + SYSTEM_BARS_HEIGHT * monitor.scale_factor();
    if needed_height > f64::from(monitor.size().height) {
        creation.egui_ctx.send_viewport_cmd(ViewportCommand::Maximized(true));
    }
}
