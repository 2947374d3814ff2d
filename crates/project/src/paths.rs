//! Paths, as TypeScript and the reports spell them.

use std::path::{Component, Path, PathBuf};

const DECLARATION_ENDINGS: [&str; 3] = [".d.ts", ".d.mts", ".d.cts"];

/// What a file holds, going by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    TypeScript,
    JavaScript,
    Json,
    /// A Vue, Svelte or Astro file.
    Component,
}

impl Language {
    pub fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()? {
            "ts" | "tsx" | "mts" | "cts" => Self::TypeScript,
            "js" | "jsx" | "mjs" | "cjs" => Self::JavaScript,
            "json" => Self::Json,
            "vue" | "svelte" | "astro" => Self::Component,
            _ => return None,
        })
    }
}

pub fn is_typescript(path: &Path) -> bool {
    Language::of(path) == Some(Language::TypeScript)
}

/// Whether the file may hold TypeScript.
pub fn is_lintable(path: &Path) -> bool {
    matches!(Language::of(path), Some(Language::TypeScript | Language::Component))
}

pub(crate) fn is_code(path: &Path) -> bool {
    Language::of(path).is_some_and(|language| language != Language::Json)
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
    // Splitting a path into names is several times slower, and this is asked of every path.
    const NAME: &[u8] = b"node_modules";
    let bytes = path.as_os_str().as_encoded_bytes();
    let is_edge = |byte: Option<&u8>| byte.is_none_or(|&byte| std::path::is_separator(byte.into()));
    memchr::memchr_iter(b'_', bytes).filter_map(|at| at.checked_sub(4)).any(|start| {
        bytes[start..].starts_with(NAME)
            && is_edge(bytes[..start].last())
            && is_edge(bytes.get(start + NAME.len()))
    })
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// Joins a path written in a source or configuration file, and folds its `.` and `..`.
pub fn join(folder: &Path, written: &str) -> PathBuf {
    let written = written.replace('\\', "/");
    let mut joined = PathBuf::with_capacity(folder.as_os_str().len() + written.len() + 8);
    joined.push(folder);
    for component in Path::new(&written).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(joined.pop()),
            other => joined.push(other),
        }
    }
    joined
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
