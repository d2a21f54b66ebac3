//! Why a plan cannot be shown, and the limits on plans.

/// An A0 sheet at 300 dpi has 139 million pixels.
pub const MAX_MILLION_PIXELS: u64 = 150;
/// This counts a DXF's lines, curves and uses of blocks, once the blocks are in their places.
pub const MAX_MILLION_LINES: u64 = 5;
pub const MAX_MILLION_PDF_STEPS: u64 = 20;
pub const MAX_PDF_DEPTH: usize = 32;

/// Each message is a clause, which follows the file's name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PlanError {
    #[error("the file is empty")]
    Empty,
    #[error("it is no PDF, PNG, JPEG or DXF")]
    UnknownFormat,
    #[error("a DWG cannot be read; save it as a DXF, or print it to a PDF")]
    Dwg,
    #[error("the PDF needs a password; print it to a new PDF without one")]
    Encrypted,
    #[error("the file is damaged: {0}")]
    Damaged(#[from] PlanDamage),
    /// The page is counted from 1.
    #[error("it has no page {0}")]
    NoPage(usize),
    #[error("its model space has nothing to show")]
    Blank,
    #[error("it has more than the limit of {MAX_MILLION_PIXELS} million pixels")]
    TooManyPixels,
    #[error("it has more than the limit of {MAX_MILLION_LINES} million lines")]
    TooManyLines,
    #[error("it has more than the limit of {MAX_MILLION_PDF_STEPS} million drawing steps")]
    TooManyDrawingSteps,
    #[error("its forms lie within each other more than the limit of {MAX_PDF_DEPTH} deep")]
    FormsTooDeep,
    /// The fault lies with the font that the caller has given, and not with the plan.
    #[error("the font for its text cannot be read: {0}")]
    Font(ttf_parser::FaceParsingError),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PlanDamage {
    #[error("it ends too soon")]
    Truncated,
    #[error("it cannot be read as a PDF")]
    InvalidPdf,
    /// Holds the message of the image library.
    #[error("{0}")]
    InvalidImage(String),
    #[error("line {0} is no group code")]
    NoGroupCode(usize),
    #[error("the block \"{0}\" holds itself")]
    RecursiveBlock(String),
    #[error("its reader gave up")]
    ReaderPanicked,
}
