//! Scopes, symbols, and the containers that export them.

use std::num::NonZeroU32;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::{Name, NodeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(NonZeroU32);

impl SymbolId {
    /// The symbol of the file itself.
    pub const MODULE: Self = Self(NonZeroU32::MIN);

    pub(crate) fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(pub(crate) u32);

impl ScopeId {
    pub const TOP: Self = Self(0);
}

bitflags::bitflags! {
    /// What a symbol is declared as. The unions at the end are the three meanings of a name.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct SymbolFlags: u16 {
        const VARIABLE = 1;
        const PARAMETER = 1 << 1;
        const FUNCTION = 1 << 2;
        const CLASS = 1 << 3;
        const INTERFACE = 1 << 4;
        const TYPE_ALIAS = 1 << 5;
        const TYPE_PARAMETER = 1 << 6;
        const ENUM = 1 << 7;
        const ENUM_MEMBER = 1 << 8;
        /// A namespace that holds only types.
        const TYPE_MODULE = 1 << 9;
        const VALUE_MODULE = 1 << 10;
        /// Stands for another symbol, and has that symbol's meanings.
        const ALIAS = 1 << 11;
        const CONST = 1 << 12;
        /// The target of an assignment somewhere, besides its initializer.
        const ASSIGNED = 1 << 13;
        /// Exported by its declaration or by an `export { name }`.
        const EXPORTED = 1 << 14;
        /// Declared with `declare`, or inside something that is.
        const AMBIENT = 1 << 15;

        const VALUE = Self::VARIABLE.bits() | Self::PARAMETER.bits() | Self::FUNCTION.bits()
            | Self::CLASS.bits() | Self::ENUM.bits() | Self::ENUM_MEMBER.bits() | Self::VALUE_MODULE.bits();
        const TYPE = Self::CLASS.bits() | Self::INTERFACE.bits() | Self::TYPE_ALIAS.bits()
            | Self::TYPE_PARAMETER.bits() | Self::ENUM.bits() | Self::ENUM_MEMBER.bits();
        const NAMESPACE = Self::TYPE_MODULE.bits() | Self::VALUE_MODULE.bits() | Self::ENUM.bits();
        const ANY_MEANING = Self::VALUE.bits() | Self::TYPE.bits() | Self::NAMESPACE.bits();
    }
}

/// All declarations of one name in one scope.
#[derive(Debug)]
pub struct Symbol {
    pub name: Name,
    pub flags: SymbolFlags,
    pub scope: ScopeId,
    /// A `Binding` for a variable or parameter, else the whole declaration.
    pub declarations: SmallVec<[NodeId; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    Block,
    /// Where `var` stops.
    Body,
    /// One block of a namespace, an ambient module or an enum, which also sees what the other
    /// blocks export.
    Namespace(SymbolId),
    /// A `declare global` block.
    Global,
}

#[derive(Debug)]
pub struct Scope {
    pub kind: ScopeKind,
    pub parent: Option<ScopeId>,
    /// This scope or one around it is a `Namespace`.
    pub in_namespace: bool,
    /// The [`Name::bit`]s of the names declared here.
    pub(crate) filter: u64,
}

/// What a file, or one block of a namespace or enum, exports.
#[derive(Debug, Default)]
pub struct Container {
    /// A name can be exported twice, with different meanings.
    pub exports: IndexMap<Name, SmallVec<[SymbolId; 2]>, FxBuildHasher>,
    /// The specifiers of `export *`.
    pub stars: Vec<Name>,
    /// The symbol of `export =`.
    pub assigned: Option<SymbolId>,
}

#[derive(Default)]
pub(crate) struct Table {
    pub scopes: Vec<Scope>,
    pub symbols: Vec<Symbol>,
    pub bindings: FxHashMap<(ScopeId, Name), SymbolId>,
    pub containers: FxHashMap<SymbolId, Vec<Container>>,
    pub globals: Vec<SymbolId>,
    pub ambient_modules: Vec<SymbolId>,
    pub reopened: Vec<SymbolId>,
    pub global_alias: Option<Name>,
}

impl Table {
    pub fn declared_in(&self, scope: ScopeId, name: Name) -> Option<SymbolId> {
        if self.scopes[scope.0 as usize].filter & name.bit() == 0 {
            return None;
        }
        self.bindings.get(&(scope, name)).copied()
    }

    pub fn lookup(&self, from: ScopeId, name: Name, meaning: SymbolFlags) -> Option<SymbolId> {
        let wanted = meaning | SymbolFlags::ALIAS;
        std::iter::successors(Some(from), |scope| self.scopes[scope.0 as usize].parent)
            .filter_map(|scope| self.declared_in(scope, name))
            .find(|symbol| self.symbols[symbol.index()].flags.intersects(wanted))
    }
}
