//! Finds packages that are installed twice in the same version.
//!
//! The compiler reads one copy, and so must we: two copies of a class with private members would
//! not be assignable to each other.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use soundcheck_compat::FileId;
use soundcheck_symbols::Role;

use super::disk::Disk;
use super::files::Files;

const PACKAGES: &str = "node_modules/";

struct PackageFile<'a> {
    file: FileId,
    root: &'a str,
    inside: &'a str,
}

/// For each file of a second copy, the same file in the copy that comes first in `order`.
pub fn originals(files: &Files, disk: &Disk, order: &[FileId]) -> FxHashMap<FileId, FileId> {
    let mut by_package = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
    for &file in order.iter().filter(|&&file| files.get(file).role == Role::Dependency) {
        if let Some((package, root, inside)) = split(&files.get(file).name) {
            by_package.entry(package).or_default().push(PackageFile { file, root, inside });
        }
    }
    let mut originals = FxHashMap::default();
    for members in by_package.values() {
        let roots: IndexSet<_, FxBuildHasher> = members.iter().map(|member| member.root).collect();
        if roots.len() == 1 {
            continue;
        }
        let version = |root| {
            let manifest = disk.manifest(&crate::paths::join(&files.folder, root))?;
            manifest.version.as_str().map(str::to_owned)
        };
        let versions: FxHashMap<_, _> =
            roots.into_iter().map(|root| (root, version(root))).collect();
        let mut first = FxHashMap::default();
        for member in members {
            let Some(version) = &versions[member.root] else { continue };
            let original = *first.entry((version, member.inside)).or_insert(member.file);
            if original != member.file {
                originals.insert(member.file, original);
            }
        }
    }
    originals
}

/// Splits a display path into the package's name, its folder and the rest.
fn split(path: &str) -> Option<(&str, &str, &str)> {
    let start = path.rfind(PACKAGES)? + PACKAGES.len();
    let slashes = usize::from(path[start..].starts_with('@'));
    let end = start + path[start..].match_indices('/').nth(slashes)?.0;
    Some((&path[start..end], &path[..end], &path[end..]))
}
