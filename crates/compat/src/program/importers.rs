//! The import graph of the project's own files.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use soundcheck_symbols::{Name, Role, SymbolFlags};

use super::Program;
use super::exports::Trail;
use crate::{FileId, SymbolRef};

pub(super) type Importers = FxHashMap<FileId, Vec<FileId>>;

impl Program<'_> {
    /// The project's own file that a specifier in `from` leads to. No dependency is parsed for this.
    pub fn imported_file(&self, from: FileId, specifier: Name) -> Option<FileId> {
        self.host.link(from, specifier).filter(|&file| self.is_own(file))?;
        self.host.resolve(from, specifier)
    }

    /// Whether a file is the project's own. It is not parsed for this.
    pub fn is_own(&self, file: FileId) -> bool {
        self.host.role(file) == Role::Source
    }

    pub fn own_files(&self) -> impl Iterator<Item = FileId> {
        self.files.iter().copied().filter(|&file| self.is_own(file))
    }

    /// The value that an imported or re-exported name stands for.
    pub fn aliased_value(&self, alias: SymbolRef) -> Option<SymbolRef> {
        self.follow(alias, SymbolFlags::VALUE, &mut Trail::default()).ok()
    }

    /// The project's files that import `file` themselves, in the program's order.
    pub fn importers(&self, file: FileId) -> &[FileId] {
        let all = self.importers.get_or_init(|| self.find_importers());
        all.get(&file).map_or(&[], Vec::as_slice)
    }

    /// The project's files that import `file` through any number of others, the nearest first.
    pub fn dependents(&self, file: FileId) -> Vec<FileId> {
        let mut found = IndexSet::<_, FxBuildHasher>::from_iter([file]);
        let mut next = 0;
        while let Some(&imported) = found.get_index(next) {
            found.extend(self.importers(imported));
            next += 1;
        }
        found.into_iter().skip(1).collect()
    }

    fn find_importers(&self) -> Importers {
        let mut importers = Importers::default();
        for &file in self.files.iter().filter(|&&file| self.host.role(file) == Role::Source) {
            for request in &self.host.outline(file).requests {
                if let Some(imported) = self.host.link(file, request.specifier) {
                    importers.entry(imported).or_default().push(file);
                }
            }
        }
        importers
    }
}
