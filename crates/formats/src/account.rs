//! The account of reading a model: what was taken over, what was guessed and what was left out. The window shows it as
//! a list, and the command line as notes.

use airsplit_model::note::Note;

/// A note names no more elements than this, since their ids are long.
const MAX_IDS_IN_NOTE: usize = 3;

/// What became of the elements that an entry speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImportOutcome {
    Read,
    Guessed,
    /// Something was guessed, and the results depend much on that guess.
    Doubtful,
    LeftOut,
    /// Something was left out, though it may well belong in the project.
    Missing,
}

impl ImportOutcome {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Read => "Read",
            Self::Guessed | Self::Doubtful => "Guessed",
            Self::LeftOut | Self::Missing => "Left out",
        }
    }

    pub fn is_warning(self) -> bool {
        matches!(self, Self::Doubtful | Self::Missing)
    }
}

/// An element of the model that an entry speaks of.
#[derive(Clone, Debug, PartialEq)]
pub struct MentionedElement {
    pub name: String,
    /// It is empty if the model gives none.
    pub global_id: String,
}

/// One line of the account.
#[derive(Clone, Debug)]
pub struct AccountEntry {
    pub outcome: ImportOutcome,
    /// A sentence without its full stop.
    pub text: String,
    pub mentions: Vec<MentionedElement>,
    /// A sentence on the command-line option that settles the matter.
    pub option_advice: Option<String>,
}

impl AccountEntry {
    /// An entry that mentions no element.
    pub fn general(standing: ImportOutcome, text: &str) -> Self {
        Self {
            outcome: standing,
            text: text.trim_end_matches('.').to_owned(),
            mentions: Vec::new(),
            option_advice: None,
        }
    }

    /// The text, with the number of elements that it speaks of.
    pub fn title(&self) -> String {
        if self.mentions.is_empty() { self.text.clone() } else { format!("{} ({})", self.text, self.mentions.len()) }
    }

    fn note(&self) -> Note {
        let mut text = format!("{}. {}", self.outcome.heading(), self.text);
        for (index, mention) in self.mentions.iter().take(MAX_IDS_IN_NOTE).enumerate() {
            text += if index == 0 { ": " } else { ", " };
            text += if mention.global_id.is_empty() { &mention.name } else { &mention.global_id };
        }
        if self.mentions.len() > MAX_IDS_IN_NOTE {
            text += &format!(" and {} more", self.mentions.len() - MAX_IDS_IN_NOTE);
        }
        text += ".";
        if let Some(sentence) = &self.option_advice {
            text += &format!(" {sentence}");
        }
        if self.outcome.is_warning() { Note::warning(None, text) } else { Note::remark(text) }
    }
}

/// The first note sums up all that was read. Each other entry gets a note of its own.
pub fn notes(account: &[AccountEntry]) -> Vec<Note> {
    let mut read = Vec::new();
    let mut notes = Vec::new();
    for entry in account {
        if entry.outcome == ImportOutcome::Read {
            read.push(entry.title());
        } else {
            notes.push(entry.note());
        }
    }
    if !read.is_empty() {
        notes.insert(0, Note::remark(format!("Read. {}.", read.join("; "))));
    }
    notes
}
