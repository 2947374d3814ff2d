//! The user's installed TypeScript: its version and its `lib.*.d.ts` files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::disk::Disk;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version {
    pub major: u32,
    pub minor: u32,
}

impl Version {
    /// Whose defaults apply when no TypeScript is installed.
    pub const ASSUMED: Self = Self { major: 6, minor: 0 };

    /// Whether this version lies in a range such as `>=4.2 <5`, `<=5.6`, `~5.1` or `*`.
    pub fn satisfies(self, range: &str) -> bool {
        range.split("||").any(|all| comparisons(all).iter().all(|one| self.meets(one)))
    }

    fn meets(self, comparison: &str) -> bool {
        let bound = comparison.trim_start_matches(['<', '>', '=', '~', '^']);
        let operator = &comparison[..comparison.len() - bound.len()];
        let bound: Vec<u32> = numbers(bound).take(2).collect();
        let own = [self.major, self.minor];
        let order = own[..bound.len()].cmp(&bound);
        match operator {
            "<" => order.is_lt(),
            "<=" => order.is_le(),
            ">" => order.is_gt(),
            ">=" => order.is_ge(),
            "^" => order.is_ge() && bound.first() == Some(&self.major),
            _ => order.is_eq(),
        }
    }
}

/// Splits at spaces, but not at those between an operator and its version.
fn comparisons(range: &str) -> Vec<String> {
    let words = range.split_whitespace();
    let mut comparisons: Vec<String> = Vec::new();
    for word in words {
        match comparisons.last_mut() {
            Some(last) if last.ends_with(['<', '>', '=']) => last.push_str(word),
            _ => comparisons.push(word.to_owned()),
        }
    }
    comparisons
}

fn numbers(version: &str) -> impl Iterator<Item = u32> {
    version.split('.').map_while(|part| part.parse().ok())
}

pub struct Installation {
    pub version: Version,
    folder: PathBuf,
    /// `es2020.bigint` for `lib.es2020.bigint.d.ts`, and the empty name for `lib.d.ts`.
    libraries: BTreeSet<String>,
}

impl Installation {
    /// The TypeScript in this folder's own `node_modules`.
    pub fn in_folder(disk: &Disk, folder: &Path) -> Option<Self> {
        let packages = Some(folder.join("node_modules")).filter(|path| disk.is_folder(path))?;
        let names = ["typescript", "@typescript/native-preview"];
        names.iter().find_map(|name| Self::of_package(disk, &packages.join(name)))
    }

    fn of_package(disk: &Disk, package: &Path) -> Option<Self> {
        let manifest = disk.manifest(package)?;
        let mut numbers = numbers(manifest.version.as_str()?);
        let version = Version { major: numbers.next()?, minor: numbers.next()? };
        let package = disk.real(package);
        let holders = std::iter::once(package.clone()).chain(library_packages(disk, &package));
        let folder = (holders.map(|holder| holder.join("lib")))
            .find(|folder| disk.is_file(&folder.join("lib.es5.d.ts")))?;
        let names = disk.names_in(&folder);
        let libraries = names.iter().filter_map(|name| library_name(name)).map(str::to_owned);
        Some(Self { version, libraries: libraries.collect(), folder })
    }

    /// The file for a name in `lib` or in `/// <reference lib>`.
    pub fn library(&self, name: &str) -> Option<PathBuf> {
        let name = match name.to_ascii_lowercase() {
            name if name == "es6" => "es2015".to_owned(),
            name if name == "es7" => "es2016".to_owned(),
            name => name,
        };
        // A feature keeps its `esnext` name after it has moved into a yearly edition.
        let moved = || {
            let feature = name.strip_prefix("esnext.")?;
            self.newest(|rest| rest == feature)
        };
        self.libraries.get(&name).or_else(moved).map(|name| self.file(name))
    }

    /// What the compiler loads for a `target` when `lib` is not set. `None` asks for the newest
    /// yearly edition.
    pub fn default_library(&self, target: Option<&str>) -> Option<PathBuf> {
        let name = match target {
            Some("es3" | "es5") => self.libraries.get(""),
            Some("es6" | "es2015") => self.libraries.get("es6"),
            Some(target) => self.libraries.get(&format!("{target}.full")),
            None => None,
        };
        name.or_else(|| self.newest(|rest| rest == "full")).map(|name| self.file(name))
    }

    fn newest(&self, is_wanted: impl Fn(&str) -> bool) -> Option<&String> {
        let mut yearly = self.libraries.iter().filter(|name| name.starts_with("es20"));
        yearly.rfind(|name| name.split_once('.').is_some_and(|(_, rest)| is_wanted(rest)))
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.join(if name.is_empty() {
            "lib.d.ts".into()
        } else {
            format!("lib.{name}.d.ts")
        })
    }
}

/// The packages that hold the libraries of a `typescript` package that has none. Version 7 has
/// one per platform, and `@typescript/typescript6` wraps `@typescript/old`.
fn library_packages(disk: &Disk, package: &Path) -> impl Iterator<Item = PathBuf> {
    let prefix = format!("{}-", package.file_name().unwrap_or_default().to_string_lossy());
    let is_wrapper = disk.manifest(package).is_some_and(|manifest| {
        manifest.name.as_str().is_some_and(|name| name.starts_with("@typescript/typescript"))
    });
    package.ancestors().flat_map(move |above| {
        let scope = above.join("node_modules/@typescript");
        let mut names = disk.names_in(&scope);
        names.retain(|name| if name == "old" { is_wrapper } else { name.starts_with(&prefix) });
        names.sort_by_key(|name| name != "old");
        names.into_iter().map(move |name| disk.real(&scope.join(name)))
    })
}

fn library_name(file_name: &str) -> Option<&str> {
    Some(file_name.strip_prefix("lib.")?.strip_suffix("d.ts")?.trim_end_matches('.'))
}

/// Sorts library files as the compiler does, which decides the order of merged overloads.
pub fn library_rank(file: &Path) -> impl Ord + use<> {
    let file_name = file.file_name().unwrap_or_default().to_string_lossy();
    let name = library_name(&file_name).unwrap_or_default();
    let (edition, feature) = name.split_once('.').unwrap_or((name, ""));
    let group = match edition {
        "es5" => 0,
        _ if edition.starts_with("es") => 2,
        _ => 1,
    };
    (group, edition.to_owned(), feature != "core", feature.to_owned())
}
