//! How files reach the compiler. No stage does I/O, so an editor can supply unsaved buffers.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::syntax::limits;

pub trait Loader {
    /// The one path that all the spellings of a file share.
    fn identify(&self, path: &Path) -> io::Result<PathBuf>;

    /// The bytes of a file, given the path that `identify` returned.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;
}

/// The file system.
pub struct Disk;

impl Loader for Disk {
    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(path)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Opening a pipe or a terminal would wait for ever.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        read_bounded(File::open(path)?)
    }
}

/// Reads a source file, or just enough of it to tell that it is too large.
pub fn read_bounded(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
