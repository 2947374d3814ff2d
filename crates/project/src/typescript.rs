//! The user's installed TypeScript: its version and its `lib.*.d.ts` files.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::manifest::Manifest;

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
        range.split("||").any(|all| comparisons(all).iter().all(|it| self.meets(it)))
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
    pub fn in_folder(folder: &Path) -> Option<Self> {
        let packages = ["node_modules/typescript", "node_modules/@typescript/native-preview"];
        packages.iter().find_map(|package| Self::of_package(&folder.join(package)))
    }

    fn of_package(package: &Path) -> Option<Self> {
        let version = Manifest::in_folder(package)?.version?;
        let mut numbers = numbers(&version);
        let version = Version { major: numbers.next()?, minor: numbers.next()? };
        let package = dunce::canonicalize(package).ok()?;
        let holders = std::iter::once(package.clone()).chain(platform_packages(&package));
        let folder =
            holders.map(|it| it.join("lib")).find(|it| it.join("lib.es5.d.ts").is_file())?;
        let libraries =
            file_names(&folder).filter_map(|name| Some(library_name(&name)?.to_owned())).collect();
        Some(Self { version, folder, libraries })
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

/// From version 7 the libraries ship beside the native compiler, in one package per platform.
fn platform_packages(package: &Path) -> impl Iterator<Item = PathBuf> {
    let prefix = format!("{}-", package.file_name().unwrap_or_default().to_string_lossy());
    package.ancestors().flat_map(move |above| {
        let scope = above.join("node_modules/@typescript");
        let names: BTreeSet<_> = file_names(&scope).filter(|it| it.starts_with(&prefix)).collect();
        names.into_iter().map(move |name| super::paths::real_prefix(&scope.join(name)))
    })
}

pub fn file_names(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok())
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
