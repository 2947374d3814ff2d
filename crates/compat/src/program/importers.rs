//! Which of the project's own files can name what a file exports.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use soundcheck_symbols::{Module, Role, SymbolFlags, SymbolId};

use super::Program;
use crate::FileId;

#[derive(Default)]
pub(super) struct Importers {
    by_file: FxHashMap<FileId, Vec<FileId>>,
    re_exporters: FxHashSet<FileId>,
}

impl Program<'_> {
    /// The files that import `file`, directly or through re-exports, the nearest first.
    pub fn importers(&self, file: FileId) -> Vec<FileId> {
        const MAX_IMPORTERS: usize = 256;
        let direct = self.importers.get_or_init(|| self.find_importers());
        let mut found = IndexSet::<_, FxBuildHasher>::from_iter([file]);
        let mut next = 0;
        while let Some(&at) = found.get_index(next).filter(|_| found.len() < MAX_IMPORTERS) {
            if at == file || direct.re_exporters.contains(&at) {
                found.extend(direct.by_file.get(&at).into_iter().flatten());
            }
            next += 1;
        }
        found.into_iter().skip(1).take(MAX_IMPORTERS).collect()
    }

    fn find_importers(&self) -> Importers {
        let mut importers = Importers::default();
        for &file in self.files.iter().filter(|&&file| self.host.role(file) == Role::Source) {
            importers.re_exporters.extend(re_exports(self.module(file)).then_some(file));
            for request in &self.module(file).requests {
                if let Some(imported) = self.host.resolve(file, request.specifier) {
                    importers.by_file.entry(imported).or_default().push(file);
                }
            }
        }
        importers
    }
}

fn re_exports(module: &Module) -> bool {
    let is_alias = |&symbol: &SymbolId| module.symbol(symbol).flags.contains(SymbolFlags::ALIAS);
    let mut containers = module.containers(SymbolId::MODULE).iter();
    containers.any(|it| !it.stars.is_empty() || it.exports.values().flatten().any(is_alias))
}
