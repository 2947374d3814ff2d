//! What is worked out once per checker, and shared by the files that it lints.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use soundcheck_compat::{Checker, FileId, NodeRef, SymbolRef, TypeId};
use soundcheck_symbols::{Imported, Kind, Module, Name, NodeId};

use super::exposure::Exposure;
use super::openings::Openings;
use super::pairs::Pair;
use super::summary::{Holder, Use};

#[derive(Default)]
pub(super) struct Cache {
    pub summaries: FxHashMap<Holder, Rc<[Use]>>,
    pub implementations: FxHashMap<NodeRef, Option<NodeRef>>,
    /// How many searches for an implementation are under way, one inside another.
    pub nesting: u32,
    pub exposures: FxHashMap<(TypeId, u32), Exposure>,
    pub openings: FxHashMap<(TypeId, u32), Openings>,
    pub opening_nesting: u32,
    pub sinks: FxHashMap<SymbolRef, bool>,
    pub pairs: FxHashMap<(TypeId, TypeId), Rc<[Pair]>>,
    mentions: FxHashMap<FileId, Rc<Mentions>>,
}

pub(super) fn cache<'c>(checker: &'c mut Checker) -> &'c mut Cache {
    checker.extension()
}

/// A file's member accesses and imported names, by the name that they have where they are declared.
pub(super) struct Mentions(FxHashMap<Name, Vec<NodeId>>);

impl Mentions {
    pub(super) fn of(checker: &mut Checker, file: FileId) -> Rc<Self> {
        let module = checker.module(file);
        let collect = || {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for node in module.nodes() {
                if let Some(name) = mentioned(module, node) {
                    by_name.entry(name).or_default().push(node);
                }
            }
            Rc::new(Self(by_name))
        };
        cache(checker).mentions.entry(file).or_insert_with(collect).clone()
    }

    pub(super) fn named(&self, name: Name) -> &[NodeId] {
        self.0.get(&name).map_or(&[], Vec::as_slice)
    }
}

fn mentioned(module: &Module, node: NodeId) -> Option<Name> {
    match module.kind(node) {
        Kind::Member { name, .. } => Some(name),
        Kind::Ident(used) => {
            match module.kind(*module.symbol(used.symbol?).declarations.first()?) {
                Kind::Import { imported: Imported::Named(name), .. } => Some(name),
                Kind::Import { imported: Imported::Default, .. } => Some(Name::new("default")),
                _ => None,
            }
        }
        _ => None,
    }
}
