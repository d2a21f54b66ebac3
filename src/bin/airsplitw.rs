//! The same program for a shortcut on Windows, where `airsplit` itself opens a console beside its window.

#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    airsplit::run()
}
