//! Writes files so that a reader, or a crash, never finds half of one.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::text::MARK;

/// Writes generated Rust. It leaves an unchanged file alone, and refuses to replace another's.
pub fn write_generated(path: &Path, rust: &str) -> io::Result<()> {
    match fs::metadata(path) {
        // A device or a pipe holds nothing to protect, and must not be renamed over.
        Ok(found) if !found.is_file() => return fs::write(path, rust),
        Ok(_) => {
            let old = fs::read(path)?;
            if old == rust.as_bytes() {
                return Ok(());
            }
            if !old.is_empty() && !old.starts_with(MARK.as_bytes()) {
                let cause = "Tribe did not generate it; move it away or name another file";
                return Err(io::Error::new(io::ErrorKind::AlreadyExists, cause));
            }
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        Err(error) => return Err(error),
    }
    replace(path, rust.as_bytes())
}

/// Replaces a file in one step, through any link to it, and keeps its permissions.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let create = |path: &Path| fs::File::create_new(path);
    let folder = path.parent().unwrap_or(&path);
    let mut file = tempfile::Builder::new().prefix(".tribe").make_in(folder, create)?;
    file.write_all(bytes)?;
    if let Ok(old) = fs::metadata(&path) {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
