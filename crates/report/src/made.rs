//! A file that has been made, and not yet written.

use std::fs::File;
use std::io;
use std::io::{Seek, Write};

pub enum Made {
    Bytes(Vec<u8>),
    /// In a temporary file, since it is large.
    Spooled(File),
}

impl Made {
    pub fn copy_to(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Bytes(bytes) => out.write_all(bytes),
            Self::Spooled(file) => {
                let mut file = file;
                file.rewind()?;
                io::copy(&mut file, out).map(drop)
            }
        }
    }
}
