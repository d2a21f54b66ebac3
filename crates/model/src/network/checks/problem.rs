//! What is wrong with a document, or is still missing from it.

use crate::network::{MAX_CASES, SectionId, SeparatorObstacle};

/// A fault, with the section that has it.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub section: Option<SectionId>,
    pub cause: Fault,
}

impl Problem {
    pub fn at(id: SectionId, cause: Fault) -> Self {
        Self { section: Some(id), cause }
    }

    pub fn general(cause: Fault) -> Self {
        Self { section: None, cause }
    }
}

/// Each message is a clause that follows the place which the caller names. Quantities are in the user's units.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("this outlet has no design flow (nothing leaves from it, so it needs one)")]
    NoDesignFlow,
    #[error("this terminal is not connected to a duct yet")]
    LooseTerminal,
    #[error("these ducts have no fan; put one in a duct")]
    NoFan,
    #[error("it is not joined to the ducts of this system's fan")]
    NotJoined,
    #[error("this fan's air has no way through, since only one duct ends in open air")]
    NoWayThrough,
    #[error("this fan and another both hold the flow of one path; give one of them a curve or a pressure")]
    TwoFansHoldOneFlow,
    #[error("no duct of this system ends in open air")]
    NoOpenEnd,
    #[error("this duct has no size yet")]
    NoSize,
    #[error("the outlets do not settle the flow of a fan on a ring; give it a flow, a pressure or a curve")]
    RingFanHasNoDuty,
    #[error("its rated loss needs the flow at which it holds, since this duct has no design flow of its own")]
    NoRatedFlow,
    #[error("duplicate id: another section already has this name")]
    DuplicateName,
    #[error("no section starts at the source: one must have a blank from")]
    NoSource,
    #[error("it has a terminal, but no end in open air; give a part within a duct as loss_pa")]
    StrayTerminal,
    #[error("its fan holds a static pressure, but no duct has a sensor; put one in a main")]
    NoSensor,
    #[error("the case \"{case}\" {cause}")]
    InCase { case: String, cause: Box<Fault> },
    #[error("the number of tubes must be a whole number")]
    PartOfTube,
    #[error("the rounds of the site log must rise, from 1 to at most a million")]
    LogOutOfOrder,
    #[error("the angles of the learnt damper curve must rise, between 0° and 90°")]
    DamperCurveFalls,
    #[error("sets a flow, but the duct has no regulator or variable-volume box")]
    SetFlowWithoutRegulator,
    #[error("sets a fan, but the duct has none")]
    FanSettingWithoutFan,
    #[error("sets a speed, but the fan has no curve; give it a curve, or set its flow or pressure")]
    SpeedWithoutCurve,
    #[error("is not valid: {0}")]
    InvalidValue(Box<Fault>),
    #[error("a project may have up to {MAX_CASES} cases")]
    TooManyCases,
    #[error("the opening \"{0}\" must join two different rooms, or a room and outdoors")]
    OpeningJoinsNothing(String),
    #[error("the id is empty")]
    EmptyName,
    #[error("wind needs a system with one fan, so that it is clear which intake it meets")]
    WindWithSeveralFans,
    #[error("the separator law is the project's own table, but it has none")]
    NoSeparatorTable,
    #[error("its terminal must be a diffuser, a grille, a valve, a louvre or a hood")]
    NotATerminal,
    #[error("the {what} must be {rule}, but is {value}")]
    OutOfRange { what: String, rule: String, value: String },
    #[error("the name of the {what} \"{name}\" has a NUL character; type it again")]
    NulInName { what: &'static str, name: String },
    #[error("{what} is longer than {longest} characters")]
    NameTooLong { what: &'static str, longest: usize },
    #[error("a {what} needs a name of 1 to {longest} characters")]
    Unnamed { what: &'static str, longest: usize },
    #[error("two {what}s are called \"{name}\"")]
    SameName { what: &'static str, name: String },
    #[error("the sound power of \"{part}\" needs a rated flow")]
    SoundWithoutRating { part: String },
    #[error("\"{part}\" needs a loss with its rated flow, or else a k-factor alone")]
    PartWithoutLoss { part: String },
    #[error("the outline of \"{room}\" needs at least three corners")]
    OutlineTooShort { room: String },
    #[error("{0}")]
    MisplacedSeparator(SeparatorObstacle),
    #[error("the gate needs a plate that reaches {reach}, but this one is only {length} long")]
    PlateTooShort { reach: String, length: String },
    #[error("\"{run}\" is already the run from \"{trunk}\"; a junction has only one")]
    SecondRun { run: String, trunk: String },
    #[error("unknown from \"{0}\": no section has that id (leave it blank for the section at the source)")]
    UnknownParent(String),
    #[error("unknown from \"{0}\": several ids differ from it only in case or spacing")]
    AmbiguousParent(String),
    #[error(
        "two sources: \"{first}\" already starts at the source, so this part is not connected to it; give it a from"
    )]
    SecondSource { first: String },
    /// The names are those of the sections round the loop.
    #[error("it is in a loop ({}), so this part is not connected to the source", .0.join(" ← "))]
    InLoop(Vec<String>),
    #[error(
        "its design flow is {given}, but the outlets beyond it add up to {sum}; correct it or leave it blank, or for \
         an index run give every duct its flow"
    )]
    FlowIsNotTheSum { given: String, sum: String },
    /// A file's reader could not understand what the file says of this section. The text is the reader's message.
    #[error("{0}")]
    Unreadable(String),
}
