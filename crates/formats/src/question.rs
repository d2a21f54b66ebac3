//! What a reader asks where a table leaves doubt. The front that called it reads the file again with the answer.

use airsplit_model::network::{folded, printable};
use airsplit_model::physics::fan::PressureKind;
use airsplit_model::units::{DecimalMark, Measure};

/// A table that leaves more than this to choose from has some other fault.
const MOST_CHOICES: usize = 100;

/// What a table is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableKind {
    Schedule,
    Fan,
    Parts,
    DesignFlows,
    Readings,
}

/// What becomes of cells that are hidden or struck out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inclusion {
    Read,
    Skip,
}

/// How the rows of a schedule with no `from` column are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowLayout {
    Series,
    Branches,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Sheet(TableKind, String),
    StruckOut(Inclusion),
    HiddenRows(Inclusion),
    HiddenColumns(Inclusion),
    Rows(RowLayout),
    FanCurve(String),
    CurvePressure(PressureKind),
    Rate(String),
    DecimalMark(DecimalMark),
    /// A header, and the column name to read it as.
    Column(String, String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub answer: Answer,
    /// A few words that suit a button.
    pub label: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// Whole sentences: what is in doubt and where, and then the question.
    pub text: String,
    pub choices: Vec<Choice>,
}

impl Question {
    pub fn new(text: impl Into<String>, choices: impl IntoIterator<Item = (Answer, impl Into<String>)>) -> Self {
        let choices = choices.into_iter().map(|(answer, label)| Choice { answer, label: label.into() }).collect();
        Self { text: text.into(), choices }
    }

    pub fn row_layout() -> Self {
        Self::new(
            "No column says which duct each row comes from. Are the rows one run in series, or branches off the first row?",
            [
                (Answer::Rows(RowLayout::Series), "One run, in series"),
                (Answer::Rows(RowLayout::Branches), "Branches off the first row"),
            ],
        )
    }

    /// Each answer adds a unit to the header.
    pub fn unit(header: &str, doubt: &str, measure: Measure) -> Self {
        let choices = measure
            .units()
            .iter()
            .map(|unit| (Answer::Column(header.to_owned(), format!("{header} ({})", unit.symbol())), unit.symbol()));
        Self::new(format!("The column \"{}\" names no unit, {doubt}. Which unit is it in?", printable(header)), choices)
    }

    pub fn decimal_mark(problem: &str) -> Self {
        Self::new(
            format!("{problem}.\n\nWhich decimal mark does the table use?"),
            [
                (Answer::DecimalMark(DecimalMark::Point), "Point: 1,250.5"),
                (Answer::DecimalMark(DecimalMark::Comma), "Comma: 1.250,5"),
            ],
        )
    }
}

/// The names, or else numbers from 1 if they do not tell their things apart.
pub(super) fn named_apart(names: Vec<String>) -> Vec<String> {
    let is_own =
        |(at, name): (usize, &String)| !name.is_empty() && names[..at].iter().all(|it| folded(it) != folded(name));
    if names.iter().enumerate().all(is_own) { names } else { (1..=names.len()).map(|it| it.to_string()).collect() }
}

/// The place of the one that `given` names: by its name, its label, or a word that only it has. Otherwise asks.
pub(super) fn ask_by_name(
    given: Option<&str>,
    text: &str,
    names: &[String],
    labels: &[String],
    answer: fn(String) -> Answer,
) -> Result<usize, Question> {
    let choices = names.iter().zip(labels).take(MOST_CHOICES).map(|(name, label)| (answer(name.clone()), label));
    let Some(given) = given else { return Err(Question::new(text, choices)) };
    let is_given = |name: &str| folded(name) == folded(given);
    let has_word = |&at: &usize| names[at].split(|c: char| !c.is_alphanumeric()).any(is_given);
    let by_word: Vec<usize> = (0..names.len()).filter(has_word).collect();
    match (names.iter().chain(labels).position(|name| is_given(name)), &by_word[..]) {
        (Some(at), _) | (None, &[at]) => Ok(at % names.len()),
        _ => Err(Question::new(format!("\"{}\" names none of the choices. {text}", printable(given)), choices)),
    }
}
