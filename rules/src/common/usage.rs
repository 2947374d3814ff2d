//! Tells code that the project runs from a trap that nothing has met yet.
//!
//! The plain form of a trap is reported with nothing that uses it. Once other files do, what they
//! pass is the better evidence, and a trap that none of them springs is only `possible`.

use soundcheck_semantic::{FileId, Semantics};

pub(crate) fn is_imported(sema: &mut Semantics, file: FileId) -> bool {
    sema.importers(file).iter().any(|&importer| importer != file)
}
