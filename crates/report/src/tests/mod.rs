mod conversions;
mod reports;
mod writing;

use std::path::Path;

use airsplit_formats::csv::Dialect;
use airsplit_formats::*;
use airsplit_model::network::{Project, System};
use airsplit_testing::*;

use crate::tables;

fn save(project: &Project, path: &Path, dialect: Dialect) -> Result<Option<String>, FileError> {
    save_over(project, path, dialect, None)
}
