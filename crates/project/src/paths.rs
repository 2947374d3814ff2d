//! Paths, as TypeScript and the reports spell them.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::sync::LazyLock;

use super::memo::Memo;

pub const SOURCE_EXTENSIONS: [&str; 4] = ["ts", "tsx", "mts", "cts"];
const DECLARATION_ENDINGS: [&str; 3] = [".d.ts", ".d.mts", ".d.cts"];

pub fn is_typescript(path: &Path) -> bool {
    path.extension().is_some_and(|found| SOURCE_EXTENSIONS.iter().any(|known| found == *known))
}

pub fn is_declaration(path: &Path) -> bool {
    DECLARATION_ENDINGS.iter().any(|ending| ends_with(path, ending))
}

pub fn ends_with(path: &Path, ending: &str) -> bool {
    path.as_os_str().as_encoded_bytes().ends_with(ending.as_bytes())
}

/// `Path::starts_with` for normalised paths, without its cost of splitting them into names.
pub fn is_inside(path: &Path, folder: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().starts_with(folder.as_os_str().as_encoded_bytes())
        && path.starts_with(folder)
}

pub fn is_in_node_modules(path: &Path) -> bool {
    path.iter().any(|name| name == "node_modules")
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// Joins a path written in a source or configuration file, and folds its `.` and `..`.
pub fn join(folder: &Path, written: &str) -> PathBuf {
    let mut joined = PathBuf::new();
    for component in folder.join(written.replace('\\', "/")).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(joined.pop()),
            other => joined.push(other),
        }
    }
    joined
}

/// The path with its links followed, if it names a regular file.
pub fn real_file(path: &Path) -> Option<PathBuf> {
    let kind = path.symlink_metadata().ok()?.file_type();
    if kind.is_symlink() {
        return dunce::canonicalize(path).ok().filter(|real| real.is_file());
    }
    kind.is_file().then(|| in_real_folder(path))
}

/// Like [`real_prefix`] for a path that is not itself a link, at one look-up per folder.
pub fn in_real_folder(path: &Path) -> PathBuf {
    static REAL_FOLDERS: LazyLock<Memo<OsString, PathBuf>> = LazyLock::new(Memo::default);
    let folder = folder_of(path);
    let real = REAL_FOLDERS.get(folder.as_os_str(), || real_prefix(folder));
    real.join(path.file_name().unwrap_or_default())
}

/// The path with the links followed in the part of it that exists.
pub fn real_prefix(path: &Path) -> PathBuf {
    match (dunce::canonicalize(path), path.parent(), path.file_name()) {
        (Ok(real), ..) => real,
        (Err(_), Some(parent), Some(name)) => real_prefix(parent).join(name),
        _ => path.to_owned(),
    }
}

/// An absolute path as reports show it: relative to `current`, with `/`.
pub fn display(path: &Path, current: &Path) -> String {
    let shared = path.iter().zip(current).take_while(|(left, right)| left == right).count();
    if shared == 0 {
        return path.to_string_lossy().replace('\\', "/");
    }
    let up = current.iter().skip(shared).map(|_| "..".into());
    let down = path.iter().skip(shared).map(|name| name.to_string_lossy());
    let names: Vec<_> = up.chain(down).collect();
    if names.is_empty() { ".".to_owned() } else { names.join("/") }
}
