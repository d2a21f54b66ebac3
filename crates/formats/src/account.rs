//! What the reading of a model took over, guessed and left out.

use airsplit_model::note::Note;

/// Elements that one message names. Their ids are long.
const IDS_SHOWN: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Read,
    Guessed,
    /// Guessed, and much depends on it.
    Doubtful,
    LeftOut,
    /// Left out, though it may well belong.
    Missing,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Mention {
    pub name: String,
    pub global_id: String,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub standing: Standing,
    /// Without a full stop.
    pub text: String,
    pub mentions: Vec<Mention>,
    /// A sentence on the option that settles it, for the command line.
    pub option: Option<String>,
}

impl Standing {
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

impl Entry {
    pub fn general(standing: Standing, text: &str) -> Self {
        Self { standing, text: text.trim_end_matches('.').to_owned(), mentions: Vec::new(), option: None }
    }

    /// With how many elements it is about.
    pub fn title(&self) -> String {
        if self.mentions.is_empty() { self.text.clone() } else { format!("{} ({})", self.text, self.mentions.len()) }
    }

    fn note(&self) -> Note {
        let ids: Vec<&str> = self
            .mentions
            .iter()
            .take(IDS_SHOWN)
            .map(|it| if it.global_id.is_empty() { &it.name } else { &it.global_id }.as_str())
            .collect();
        let listed = match self.mentions.len() - ids.len() {
            _ if ids.is_empty() => String::new(),
            0 => format!(": {}", ids.join(", ")),
            more => format!(": {} and {more} more", ids.join(", ")),
        };
        let option = self.option.as_ref().map(|sentence| format!(" {sentence}")).unwrap_or_default();
        let text = format!("{}. {}{listed}.{option}", self.standing.heading(), self.text);
        if self.standing.is_warning() { Note::warning(None, text) } else { Note::remark(text) }
    }
}

/// All that was read is one note. There are none for an empty account.
pub fn notes(account: &[Entry]) -> Vec<Note> {
    let (read, rest): (Vec<&Entry>, Vec<&Entry>) = account.iter().partition(|it| it.standing == Standing::Read);
    let titles: Vec<String> = read.into_iter().map(Entry::title).collect();
    let summary = (!titles.is_empty()).then(|| Note::remark(format!("Read. {}.", titles.join("; "))));
    summary.into_iter().chain(rest.into_iter().map(Entry::note)).collect()
}
