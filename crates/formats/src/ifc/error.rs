//! Why a model is refused.

use airsplit_model::network::{Fault, MAX_SECTIONS};

use super::step::{MAX_PACKING_RATIO, RecordId, STEP_MARK};
use crate::{FileCause, FileError};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum IfcError {
    /// Holds the message of the zip library.
    #[error("the archive is truncated or damaged: {0}")]
    DamagedArchive(String),
    #[error("the archive holds no .ifc file")]
    NoModelInArchive,
    #[error("the archive holds several .ifc files; unpack it, and open one")]
    SeveralModelsInArchive,
    #[error("the archive unpacks to more than the limit of {MAX_PACKING_RATIO} times its size, as a zip bomb does")]
    ZipBomb,
    #[error("this is no IFC model in STEP's text form, which starts with {STEP_MARK}; ifcXML cannot be read")]
    NotStepText,
    #[error("line {line}, #{record}: its references are cyclic: they lead back to it, or on without end")]
    CyclicReferences { line: usize, record: RecordId },
    #[error("line {line}, #{record}: the model's shapes repeat each other beyond any reason")]
    EndlessRepetition { line: usize, record: RecordId },
    #[error("the model's unit of length is missing or damaged")]
    NoLengthUnit,
    #[error("the model has no ducts and no air terminals")]
    NoDucts,
    #[error("the model has more ducts than the limit of {MAX_SECTIONS}")]
    TooManyDucts,
    #[error("the model cannot be used: {0}")]
    Invalid(Fault),
    /// The file that was to be re-imported is a project or a schedule.
    #[error("this is no IFC model")]
    NotAModel,
    #[error("it shares no duct's GlobalId with the project, so it is another model; open it on its own")]
    AnotherModel,
}

impl From<IfcError> for FileError {
    fn from(error: IfcError) -> Self {
        FileCause::Model(error).into()
    }
}
