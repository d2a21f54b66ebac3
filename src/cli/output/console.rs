//! Results go to standard output, and every message goes to standard error.

use std::io;
use std::io::{BufWriter, Write};

use airsplit_model::network::{Project, SystemId, printable};
use airsplit_model::note::{Note, Severity};

use crate::cli::error::CommandError;

/// Lets `write` write to standard output. A closed pipe is no failure: its reader, such as `head`, has seen enough.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), CommandError> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(CommandError::StandardOutput(error)),
        _ => Ok(()),
    }
}

/// Prints one line on standard error, without any character by which a name from a file could steer the terminal.
pub fn print_message(line: &str) {
    // If standard error is closed, there is nowhere left to report that.
    writeln!(io::stderr(), "{}", printable(line)).ok();
}

pub fn print_error(message: &str) {
    for line in message.lines() {
        print_message(&format!("error: {line}"));
    }
}

pub fn print_remark(text: &str) {
    print_notes([Note::remark(text.to_owned())]);
}

pub fn print_notes(notes: impl IntoIterator<Item = Note>) {
    for note in notes {
        let prefix = if note.severity == Severity::Warning { "warning" } else { "note" };
        print_message(&format!("{prefix}: {}", note.text));
    }
}

/// Prints notes with their system's name, in a project with several systems.
pub fn print_system_notes(project: &Project, system: SystemId, notes: impl IntoIterator<Item = Note>) {
    print_notes(notes.into_iter().map(|note| note.with_system_name(project, system)));
}
