//! A cached view of the file system, with unsaved files laid over it.
//!
//! Discovery, tsconfigs and resolution ask all their questions here, and each is put to the system
//! once. The cache is also the record of what they rest on: their results hold for as long as
//! every question gets the same answer.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use rayon::prelude::*;

use super::manifest::Manifest;
use super::memo::Memo;
use super::text::{Revision, read_with_revision};
use super::{paths, tsconfig};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    /// A device, a pipe or a socket.
    Other,
    Absent,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: OsString,
    /// With links followed.
    pub kind: Kind,
    pub is_link: bool,
}

/// What a path leads to, and the real path if it is a link.
type Status = (Kind, Option<Arc<Path>>);
/// A folder's entries by name, or why it cannot be read.
pub type Listing = Result<Arc<[Entry]>, String>;

#[derive(Default)]
pub struct Disk {
    unsaved: Unsaved,
    statuses: Memo<OsString, Status>,
    listings: Memo<OsString, Listing>,
    real_folders: Memo<OsString, Arc<Path>>,
    manifests: Memo<OsString, Option<Arc<Manifest>>>,
    package_scopes: Memo<OsString, Option<Package>>,
    revisions: Memo<OsString, Revision>,
}

#[derive(Clone)]
pub struct Package {
    pub folder: Arc<Path>,
    pub manifest: Arc<Manifest>,
}

impl Disk {
    pub fn new(unsaved: Vec<PathBuf>) -> Self {
        Self { unsaved: Unsaved(unsaved), ..Self::default() }
    }

    fn status(&self, path: &Path) -> Status {
        self.statuses.get(path.as_os_str(), || self.unsaved.status(path))
    }

    pub fn kind(&self, path: &Path) -> Kind {
        self.status(path).0
    }

    pub fn is_file(&self, path: &Path) -> bool {
        self.kind(path) == Kind::File
    }

    pub fn is_folder(&self, path: &Path) -> bool {
        self.kind(path) == Kind::Folder
    }

    /// An absolute path with the links followed in the part of it that exists.
    pub fn real(&self, path: &Path) -> PathBuf {
        match (self.status(path).1, path.parent(), path.file_name()) {
            (Some(target), ..) => target.to_path_buf(),
            (None, Some(folder), Some(name)) => {
                self.real_folders.get(folder.as_os_str(), || self.real(folder).into()).join(name)
            }
            _ => paths::real_prefix(path),
        }
    }

    pub fn real_file(&self, path: &Path) -> Option<PathBuf> {
        self.is_file(path).then(|| self.real(path))
    }

    /// Leaves out the files that no walk looks for.
    pub fn list(&self, folder: &Path) -> Listing {
        self.listings.get(folder.as_os_str(), || self.unsaved.list(folder))
    }

    pub fn names_in(&self, folder: &Path) -> Vec<String> {
        let entries = self.list(folder).unwrap_or_default();
        entries.iter().filter_map(|entry| entry.name.to_str()).map(str::to_owned).collect()
    }

    /// Reads a configuration file.
    pub fn read(&self, path: &Path) -> io::Result<String> {
        let (text, revision) = read_with_revision(path);
        self.revisions.get(path.as_os_str(), || revision);
        text
    }

    pub fn manifest(&self, folder: &Path) -> Option<Arc<Manifest>> {
        self.manifests.get(folder.as_os_str(), || {
            let path = Some(folder.join("package.json")).filter(|path| self.is_file(path))?;
            Some(Arc::new(Manifest::parse(&self.read(&path).ok()?)))
        })
    }

    /// The closest package.json at or above a folder.
    pub fn package_scope(&self, folder: &Path) -> Option<Package> {
        self.package_scopes.get(folder.as_os_str(), || match self.manifest(folder) {
            Some(manifest) => Some(Package { folder: folder.into(), manifest }),
            None => self.package_scope(folder.parent()?),
        })
    }

    /// Whether any question would now get another answer.
    pub fn has_changed(&self, unsaved: Vec<PathBuf>) -> bool {
        let now = Unsaved(unsaved);
        (self.listings.entries().par_iter()).any(|(path, known)| now.list(path.as_ref()) != *known)
            || (self.revisions.entries().par_iter())
                .any(|(path, known)| !known.is_current(path.as_ref()))
            || (self.statuses.entries().par_iter())
                .any(|(path, known)| now.status(path.as_ref()) != *known)
    }

    /// Whether a change at this path can change an answer.
    pub fn depends_on(&self, path: &Path) -> bool {
        self.statuses.contains(path.as_os_str())
            || self.revisions.contains(path.as_os_str())
            || self.listings.contains(path.as_os_str())
            || (self.listings.contains(paths::folder_of(path).as_os_str())
                && (is_listed_file(path) || path.is_dir()))
    }

    /// The folders in which such a change can happen. Some may not exist.
    pub fn folders(&self) -> impl Iterator<Item = PathBuf> {
        let asked = self.statuses.entries().into_iter().map(|(path, _)| path);
        let read = self.revisions.entries().into_iter().map(|(path, _)| path);
        let around = asked.chain(read).map(|path| paths::folder_of(path.as_ref()).to_owned());
        around.chain(self.listings.entries().into_iter().map(|(path, _)| path.into()))
    }
}

/// Other files come and go, as logs and an editor's swap files do, without changing a listing.
fn is_listed_file(path: &Path) -> bool {
    let is_known =
        |name: &str| matches!(name, ".gitignore" | ".git") || tsconfig::is_config_name(name);
    paths::is_code(path) || path.file_name().and_then(|name| name.to_str()).is_some_and(is_known)
}

/// The files that exist in an editor, whether or not they are on disk.
#[derive(Default)]
struct Unsaved(Vec<PathBuf>);

impl Unsaved {
    fn status(&self, path: &Path) -> Status {
        match fs::symlink_metadata(path) {
            Ok(metadata) if metadata.is_symlink() => {
                (followed_kind(path), dunce::canonicalize(path).ok().map(Arc::from))
            }
            Ok(metadata) => (kind_of(metadata.file_type()), None),
            Err(_) => match self.0.iter().find(|file| paths::is_inside(file, path)) {
                Some(file) if file == path => (Kind::File, None),
                Some(_) => (Kind::Folder, None),
                None => (Kind::Absent, None),
            },
        }
    }

    fn list(&self, folder: &Path) -> Listing {
        let mut entries = Vec::new();
        let on_disk = fs::read_dir(folder).map(|found| {
            entries.extend(found.flatten().filter_map(|entry| listed_entry(&entry)));
        });
        for file in self.0.iter().filter(|file| paths::is_inside(file, folder)) {
            let mut inside = file.iter().skip(folder.iter().count());
            let Some(name) = inside.next() else { continue };
            let kind = if inside.next().is_some() { Kind::Folder } else { Kind::File };
            entries.push(Entry { name: name.to_owned(), kind, is_link: false });
        }
        if let (Err(error), true) = (on_disk, entries.is_empty()) {
            return Err(error.to_string());
        }
        entries.sort_by(|left, right| left.name.cmp(&right.name));
        entries.dedup_by(|later, first| later.name == first.name);
        Ok(entries.into())
    }
}

fn listed_entry(entry: &fs::DirEntry) -> Option<Entry> {
    let (name, file_type) = (entry.file_name(), entry.file_type().ok()?);
    let is_link = file_type.is_symlink();
    let kind = if is_link { followed_kind(&entry.path()) } else { kind_of(file_type) };
    (kind == Kind::Folder || is_listed_file(name.as_ref())).then_some(Entry { name, kind, is_link })
}

fn followed_kind(link: &Path) -> Kind {
    fs::metadata(link).map_or(Kind::Absent, |metadata| kind_of(metadata.file_type()))
}

fn kind_of(file_type: fs::FileType) -> Kind {
    match (file_type.is_file(), file_type.is_dir()) {
        (true, _) => Kind::File,
        (_, true) => Kind::Folder,
        _ => Kind::Other,
    }
}
