//! A snapshot's files, parsed when they are first needed, with one module as it is now.

use std::borrow::Cow;
use std::sync::OnceLock;

use soundcheck_compat::{Checker, FileId, Host, Program};
use soundcheck_diagnostics::Finding;
use soundcheck_index::paths::AbsolutePath;
use soundcheck_index::{Link, Project, Snapshot, SourceFile, TextFile};
use soundcheck_rules::{RuleSet, Semantics, lint_file};
use soundcheck_symbols::{Module, Name, Outline, Part, Role, parse};

pub struct SnapshotHost<'a> {
    files: Vec<SourceFile>,
    modules: Vec<OnceLock<Box<Parsed>>>,
    project: Project,
    /// The files whose outline and imports may differ from the snapshot's. The last is the target.
    edited: Vec<u32>,
    working_folder: &'a AbsolutePath,
}

/// A file that does not parse counts as empty, and no import leads to it.
struct Parsed {
    module: Module,
    is_usable: bool,
}

impl<'a> SnapshotHost<'a> {
    pub fn new(
        Snapshot { mut files, projects, .. }: Snapshot,
        target: Module,
        edited_files: Vec<TextFile>,
        working_folder: &'a AbsolutePath,
    ) -> Self {
        let nearness = |project: &Project| {
            let paths = project.targets.iter().map(|&file| &files[file as usize].path);
            paths.map(|path| shared_names(path, &target.path)).max()
        };
        let mut project = projects.into_iter().max_by_key(nearness).unwrap_or_default();
        let placeholder = TextFile { path: target.path.clone(), text: String::new() };
        let edited_files = edited_files.into_iter().chain([placeholder]);
        let edited: Vec<_> = edited_files.map(|file| put(&mut files, file)).collect();
        let number = edited[edited.len() - 1];
        if !project.files.contains(&number) {
            project.files.push(number);
        }
        let mut modules: Vec<_> = files.iter().map(|_| OnceLock::new()).collect();
        modules[number as usize] = Box::new(usable(target, &files[number as usize])).into();
        Self { files, modules, project, edited, working_folder }
    }

    pub fn lint_target(&self, rules: &RuleSet) -> Vec<Finding> {
        let files: Vec<_> = self.project.files.iter().copied().map(FileId).collect();
        let program = Program::new(self, &files, self.project.options.clone());
        let target = FileId(self.edited[self.edited.len() - 1]);
        let mut checker = Checker::new(&program);
        lint_file(&mut Semantics::new(&mut checker), target, rules, &str::to_owned).findings
    }

    fn parsed(&self, file: u32) -> &Parsed {
        self.modules[file as usize].get_or_init(|| Box::new(parse_file(&self.files[file as usize])))
    }

    fn recorded(&self, from: u32, specifier: &str) -> Option<u32> {
        let links = &self.project.links;
        let compare = |link: &Link| (link.from, link.specifier.as_str()).cmp(&(from, specifier));
        links.binary_search_by(compare).ok().map(|found| links[found].to)
    }

    /// Resolves an import that was written after the snapshot.
    fn added(&self, from: u32, specifier: &str) -> Option<u32> {
        let importer = &self.files[from as usize].path;
        if matches!(specifier.split('/').next(), Some("." | "..")) {
            let path = self.working_folder.spell(&format!("{importer}/../{specifier}"));
            return spellings(&path).iter().find_map(|path| find(&self.files, path));
        }
        // A package or an alias leads where it does for the nearest file that imports it.
        let links = self.project.links.iter().filter(|link| link.specifier == specifier);
        let nearness = |link: &&Link| shared_names(&self.files[link.from as usize].path, importer);
        links.max_by_key(nearness).map(|link| link.to)
    }
}

impl Host for SnapshotHost<'_> {
    fn module(&self, file: FileId) -> &Module {
        &self.parsed(file.0).module
    }

    fn resolve(&self, FileId(from): FileId, specifier: Name) -> Option<FileId> {
        let specifier = specifier.as_str();
        let added = || self.edited.contains(&from).then(|| self.added(from, specifier))?;
        let to = self.recorded(from, specifier).or_else(added)?;
        self.parsed(to).is_usable.then_some(FileId(to))
    }

    fn path(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].path
    }

    fn role(&self, file: FileId) -> Role {
        self.files[file.0 as usize].role
    }

    fn outline(&self, file: FileId) -> Cow<'_, Outline> {
        Cow::Owned(match self.edited.contains(&file.0) {
            true => Outline::of(self.module(file)),
            false => (&self.files[file.0 as usize].outline).into(),
        })
    }
}

fn parse_file(file: &SourceFile) -> Parsed {
    let SourceFile { path, text, lines_before, role, .. } = file;
    let parsed = match role {
        Role::Library => {
            Part { range: 0..text.len(), lines_before: *lines_before }.parse(path, text)
        }
        _ => parse(path, text.clone(), *role),
    };
    let empty = || parse(path, String::new(), *role).expect("an empty text parses");
    parsed.map_or_else(|_| Parsed { module: empty(), is_usable: false }, |it| usable(it, file))
}

fn usable(mut module: Module, file: &SourceFile) -> Parsed {
    // A tsconfig or a package.json can make a module of a file with no import or export.
    if file.outline.is_module && !module.is_module {
        module.force_module();
    }
    Parsed { module, is_usable: true }
}

fn find(files: &[SourceFile], path: &str) -> Option<u32> {
    files.iter().position(|file| file.path == path).map(|place| place as u32)
}

/// Replaces or adds a source file, and returns its number.
fn put(files: &mut Vec<SourceFile>, TextFile { path, text }: TextFile) -> u32 {
    if let Some(place) = find(files, &path) {
        files[place as usize].text = text;
        return place;
    }
    let outline = Default::default();
    files.push(SourceFile { path, text, lines_before: 0, role: Role::Source, outline });
    files.len() as u32 - 1
}

fn shared_names(left: &str, right: &str) -> usize {
    left.split('/').zip(right.split('/')).take_while(|(left, right)| left == right).count()
}

/// The files that a relative import may mean, in the compiler's order.
fn spellings(path: &str) -> Vec<String> {
    let (stem, endings): (_, &[_]) = match path.rsplit_once('.') {
        Some((_, "ts" | "tsx" | "mts" | "cts")) => (path, &[""]),
        Some((stem, "js" | "jsx")) => (stem, &[".ts", ".tsx", ".d.ts"]),
        Some((stem, "mjs")) => (stem, &[".mts", ".d.mts"]),
        Some((stem, "cjs")) => (stem, &[".cts", ".d.cts"]),
        _ if path.is_empty() => (path, &["index.ts", "index.tsx", "index.d.ts"]),
        _ => (path, &[".ts", ".tsx", ".d.ts", "/index.ts", "/index.tsx", "/index.d.ts"]),
    };
    endings.iter().map(|ending| format!("{stem}{ending}")).collect()
}

#[cfg(test)]
mod tests {
    use soundcheck_rules::Config;

    use super::*;

    /// The rules that report `checkout.ts` once it imports from `specifier`. In the snapshot it is empty.
    fn rules_after_importing(specifier: &str) -> Vec<String> {
        let sources = [
            ("shop/index.ts", "export * from './checkout'; export * from './rates';"),
            ("shop/checkout.ts", "export {};"),
            ("shop/rates.ts", "export const rates = { standard: 5 }; export class Fee { due = 1 }"),
        ];
        let files = sources.map(|(path, text)| SourceFile {
            path: path.to_owned(),
            text: text.to_owned(),
            lines_before: 0,
            role: Role::Source,
            outline: (&Outline::of(&parse(path, text.to_owned(), Role::Source).unwrap())).into(),
        });
        let links = [("./checkout", 1), ("./rates", 2)].map(|(specifier, to)| Link {
            from: 0,
            specifier: specifier.to_owned(),
            to,
        });
        let project = Project {
            files: vec![0, 1, 2],
            targets: vec![0, 1, 2],
            links: links.into(),
            ..Project::default()
        };
        let snapshot = Snapshot { files: files.into(), projects: vec![project], baseline: None };
        let text = format!(
            "import {{ Fee, rates }} from '{specifier}';
            export const shipping = rates.standard;
            export class Postage extends Fee {{ grams = 20 }}"
        );
        let target = parse("shop/checkout.ts", text, Role::Source).unwrap();
        let folder = AbsolutePath::new("/app");
        let host = SnapshotHost::new(snapshot, target, Vec::new(), &folder);
        let findings = host.lint_target(&Config::default().rules_for("shop/checkout.ts"));
        findings.into_iter().map(|finding| finding.rule).collect()
    }

    #[test]
    fn an_edit_that_closes_an_import_cycle_is_reported() {
        assert_eq!(rules_after_importing("./index"), ["import-cycle", "broken-extends"]);
        assert_eq!(rules_after_importing("./rates"), [""; 0]);
    }
}
