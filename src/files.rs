//! Writing files so that a reader never sees half of one.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

use soundcheck_project::paths;

/// Replaces the file at `path` in one step, creating its folder if need be.
pub fn write_atomically(path: &Path, content: &[u8]) -> anyhow::Result<()> {
    replace(path, content).with_context(|| format!("cannot write {}", path.display()))
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // Renaming over a device or a pipe would destroy it.
        return fs::write(path, content);
    }
    // A link stays a link: the file that it points to is replaced.
    let path = paths::real_prefix(&std::path::absolute(path)?);
    let folder = paths::folder_of(&path);
    fs::create_dir_all(folder)?;
    // `create_new` gives the usual permissions, where a plain temporary file would be private.
    let mut temporary = tempfile::Builder::new()
        .prefix(".soundcheck-")
        .make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    temporary.write_all(content)?;
    temporary.as_file().sync_all()?;
    temporary.persist(&path)?;
    Ok(())
}

/// The absolute folder of a file that may not exist yet, in the form that linted files have.
pub fn real_folder_of(file: &Path) -> anyhow::Result<PathBuf> {
    Ok(paths::real_prefix(paths::folder_of(&std::path::absolute(file)?)))
}
