//! Writing files so that a reader never sees half of one.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Context;

use soundcheck_project::paths;

/// Replaces the file at `path` in one step, creating its folder if need be.
pub fn write_atomically(path: &Path, content: &[u8]) -> anyhow::Result<()> {
    replace(path, content, None).with_context(|| format!("cannot write {}", path.display()))
}

/// Like [`write_atomically`], for a user's source, which must still hold `expected`.
pub fn write_if_unchanged(path: &Path, expected: &[u8], content: &[u8]) -> io::Result<()> {
    if fs::metadata(path)?.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    replace(path, content, Some(expected))
}

/// Waits for a write to end and holds off the next, so that an exit leaves no temporary file.
pub fn pause_writes() -> MutexGuard<'static, ()> {
    static WRITING: Mutex<()> = Mutex::new(());
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

fn replace(path: &Path, content: &[u8], expected: Option<&[u8]>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // Renaming over a device or a pipe would destroy it.
        return fs::write(path, content);
    }
    // A link stays a link: the file that it points to is replaced.
    let path = paths::real_prefix(&std::path::absolute(path)?);
    let folder = paths::folder_of(&path);
    fs::create_dir_all(folder)?;
    let _writing = pause_writes();
    // `create_new` gives the usual permissions, where a plain temporary file would be private.
    let mut temporary = tempfile::Builder::new()
        .prefix(".soundcheck-")
        .make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    temporary.write_all(content)?;
    temporary.as_file().sync_all()?;
    if let Some(expected) = expected
        && fs::read(&path)? != expected
    {
        return Err(io::Error::other("it has changed since it was read"));
    }
    temporary.persist(&path)?;
    Ok(())
}

/// The absolute folder of a file that may not exist yet, in the form that linted files have.
pub fn real_folder_of(file: &Path) -> anyhow::Result<PathBuf> {
    Ok(paths::real_prefix(paths::folder_of(&std::path::absolute(file)?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_that_has_changed_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.ts");
        fs::write(&path, "edited").unwrap();
        assert!(write_if_unchanged(&path, b"linted", b"fixed").is_err());
        assert_eq!(fs::read(&path).unwrap(), b"edited");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
