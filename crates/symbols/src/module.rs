//! One parsed file, and the ways to read it.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::syntax::Node;
use crate::table::Table;
use crate::{
    Class, ClassId, Container, Function, FunctionId, Kind, List, Modifiers, Name, NodeId,
    ParseError, Scope, ScopeId, Span, Symbol, SymbolFlags, SymbolId,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Source,
    Dependency,
    /// One of TypeScript's `lib.*.d.ts` files, or the prelude.
    Library,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestKind {
    Import,
    Require,
    SideEffect,
}

bitflags::bitflags! {
    /// The ways in which a file names a specifier. Each may select another of a package's `exports`.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Modes: u8 {
        /// A plain import, which follows the file's own format.
        const OF_FILE = 1;
        const IMPORT_CALL = 2;
        const REQUIRE = 4;
        /// With a `resolution-mode` attribute.
        const AS_IMPORT = 8;
        const AS_REQUIRE = 16;
    }
}

impl Request {
    pub(crate) fn new(specifier: Name, kind: RequestKind) -> Self {
        let modes = if kind == RequestKind::Require { Modes::REQUIRE } else { Modes::OF_FILE };
        Self { specifier, kind, modes }
    }
}

/// A specifier that the module needs resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request {
    pub specifier: Name,
    pub kind: RequestKind,
    pub modes: Modes,
}

/// One name of an `import` or `export ... from` that is not marked `type`, or a whole statement
/// that has no names.
#[derive(Clone, Copy, Debug)]
pub struct StaticImport {
    pub node: NodeId,
    pub specifier: Name,
    pub alias: Option<SymbolId>,
}

/// A triple-slash directive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reference {
    Path(String),
    Types(String),
    Lib(String),
}

#[derive(Default)]
pub(crate) struct Tree {
    pub nodes: Vec<Node>,
    /// Each list is its length, written as a node index, and then its items.
    pub lists: Vec<NodeId>,
    pub functions: Vec<Function>,
    pub classes: Vec<Class>,
}

pub struct Module {
    pub path: String,
    pub text: String,
    pub role: Role,
    /// It has an import or export, so its top-level names are not global.
    pub is_module: bool,
    pub is_declaration_file: bool,
    pub requests: Vec<Request>,
    /// In source order.
    pub static_imports: Vec<StaticImport>,
    pub references: Vec<Reference>,
    /// The comments that contain `soundcheck-`, with their delimiters.
    pub directives: Vec<Span>,
    /// The errors in statements of a dependency that were passed over, whose names are unresolved.
    pub skipped: Vec<ParseError>,
    pub(crate) tree: Tree,
    pub(crate) table: Table,
    /// Every bound use, sorted by symbol, as two columns.
    pub(crate) uses: OnceLock<(Vec<SymbolId>, Vec<NodeId>)>,
    pub(crate) names: OnceLock<crate::names::NameIndex>,
    pub(crate) globals_by_name: OnceLock<FxHashMap<Name, SmallVec<[SymbolId; 2]>>>,
}

impl Module {
    /// Makes a script's top-level names its own, as `moduleDetection: force` does.
    pub fn force_module(&mut self) {
        let Table { globals, symbols, .. } = &mut self.table;
        globals.retain(|global| symbols[global.index()].scope != ScopeId::TOP);
        self.is_module = true;
        // Its `declare module` blocks now augment, so their targets must be resolved.
        for &block in &self.table.ambient_modules {
            let specifier = self.symbol(block).name;
            if !self.requests.iter().any(|request| request.specifier == specifier) {
                self.requests.push(Request::new(specifier, RequestKind::SideEffect));
            }
        }
    }

    /// Every node, in pre-order.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.tree.nodes.len()).map(NodeId::at)
    }

    pub fn kind(&self, node: NodeId) -> Kind {
        self.tree.nodes[node.index()].kind
    }

    pub fn span(&self, node: NodeId) -> Span {
        self.tree.nodes[node.index()].span
    }

    pub fn source(&self, node: NodeId) -> &str {
        let Span { start, end } = self.span(node);
        self.text.get(start as usize..end as usize).unwrap_or_default()
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.tree.nodes[node.index()].parent
    }

    /// From the parent outwards.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.parent(node), |&node| self.parent(node))
    }

    /// The node and all below it, in pre-order.
    pub fn subtree(&self, node: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (node.index()..self.subtree_end(node)).map(NodeId::at)
    }

    /// Like [`Self::subtree`], but it goes below a descendant only where `enters` agrees.
    pub fn subtree_where(
        &self,
        node: NodeId,
        enters: impl Fn(NodeId) -> bool,
    ) -> impl Iterator<Item = NodeId> {
        let end = self.subtree_end(node);
        std::iter::successors(Some(node), move |&at| {
            let next = if at == node || enters(at) { at.index() + 1 } else { self.subtree_end(at) };
            (next < end).then(|| NodeId::at(next))
        })
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.subtree_where(node, |_| false).skip(1)
    }

    /// Whether `inner` is `outer` or lies below it.
    pub fn contains(&self, outer: NodeId, inner: NodeId) -> bool {
        (outer.index()..self.subtree_end(outer)).contains(&inner.index())
    }

    fn subtree_end(&self, node: NodeId) -> usize {
        self.tree.nodes[node.index()].subtree_end as usize
    }

    pub fn list(&self, list: List) -> &[NodeId] {
        let start = list.0 as usize;
        match start.checked_sub(1) {
            Some(header) => &self.tree.lists[start..][..self.tree.lists[header].index()],
            None => &[],
        }
    }

    pub fn function(&self, id: FunctionId) -> &Function {
        &self.tree.functions[id.0 as usize]
    }

    pub fn class(&self, id: ClassId) -> &Class {
        &self.tree.classes[id.0 as usize]
    }

    pub fn as_function(&self, node: NodeId) -> Option<&Function> {
        let Kind::Function(id) = self.kind(node) else { return None };
        Some(self.function(id))
    }

    pub fn as_class(&self, node: NodeId) -> Option<&Class> {
        let Kind::Class(id) = self.kind(node) else { return None };
        Some(self.class(id))
    }

    pub fn enclosing_function(&self, node: NodeId) -> Option<NodeId> {
        self.ancestors(node).find(|&outer| matches!(self.kind(outer), Kind::Function(_)))
    }

    pub fn modifiers(&self, node: NodeId) -> Modifiers {
        match self.kind(node) {
            Kind::Function(id) => self.function(id).modifiers,
            Kind::Class(id) => self.class(id).modifiers,
            Kind::Parameter { modifiers, .. }
            | Kind::Property { modifiers, .. }
            | Kind::IndexSignature { modifiers, .. }
            | Kind::TypeParameter { modifiers, .. }
            | Kind::TupleElement { modifiers, .. } => modifiers,
            _ => Modifiers::empty(),
        }
    }

    pub fn type_parameters(&self, node: NodeId) -> &[NodeId] {
        self.list(match self.kind(node) {
            Kind::Function(id) => self.function(id).type_parameters,
            Kind::Class(id) => self.class(id).type_parameters,
            Kind::Interface { type_parameters, .. } | Kind::TypeAlias { type_parameters, .. } => {
                type_parameters
            }
            _ => List::EMPTY,
        })
    }

    /// The members of a class, interface, enum, type literal or object literal.
    pub fn members(&self, node: NodeId) -> &[NodeId] {
        self.list(match self.kind(node) {
            Kind::Class(id) => self.class(id).members,
            Kind::Interface { members, .. }
            | Kind::Enum { members, .. }
            | Kind::TypeLiteral(members)
            | Kind::ObjectLiteral(members)
            | Kind::JsxAttributes(members) => members,
            _ => List::EMPTY,
        })
    }

    /// The binding, pattern or key of a declaration or member.
    pub fn name_node(&self, node: NodeId) -> Option<NodeId> {
        match self.kind(node) {
            Kind::Function(id) => self.function(id).name,
            Kind::Class(id) => self.class(id).name,
            Kind::Namespace { name, .. } => name,
            Kind::Interface { name, .. }
            | Kind::TypeAlias { name, .. }
            | Kind::Enum { name, .. }
            | Kind::EnumMember { name, .. }
            | Kind::Variable { pattern: name, .. }
            | Kind::Parameter { pattern: name, .. }
            | Kind::Property { key: name, .. }
            | Kind::PropertyAssignment { key: name, .. } => Some(name),
            _ => None,
        }
    }

    /// The name that a node declares or uses, unless it is computed or a pattern.
    pub fn name(&self, node: NodeId) -> Option<Name> {
        match self.kind(self.name_node(node).unwrap_or(node)) {
            Kind::Ident(used) | Kind::EntityName { used, .. } => Some(used.name),
            Kind::Binding { name, .. }
            | Kind::TypeParameter { name, .. }
            | Kind::Member { name, .. }
            | Kind::QualifiedName { name, .. }
            | Kind::Key(name)
            | Kind::NumericKey(name)
            | Kind::PrivateKey(name) => Some(name),
            _ => None,
        }
    }

    /// The symbol that a declaration introduces.
    pub fn declared_symbol(&self, node: NodeId) -> Option<SymbolId> {
        if let Some(class) = self.as_class(node) {
            return Some(class.symbol);
        }
        match self.kind(self.name_node(node).unwrap_or(node)) {
            Kind::Binding { symbol, .. } | Kind::TypeParameter { symbol, .. } => Some(symbol),
            _ => None,
        }
    }

    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.table.symbols[id.index()]
    }

    pub fn scope(&self, id: ScopeId) -> &Scope {
        &self.table.scopes[id.0 as usize]
    }

    pub fn declared_in(&self, scope: ScopeId, name: Name) -> Option<SymbolId> {
        self.table.declared_in(scope, name)
    }

    /// The nearest symbol of this module with that name, and that meaning or an alias's.
    pub fn lookup(&self, from: ScopeId, name: Name, meaning: SymbolFlags) -> Option<SymbolId> {
        self.table.lookup(from, name, meaning)
    }

    /// One container for each block of a namespace or enum, or the file's for [`SymbolId::MODULE`].
    pub fn containers(&self, owner: SymbolId) -> &[Container] {
        self.table.containers.get(&owner).map_or(&[], Vec::as_slice)
    }

    /// What a script declares at its top level, and what `declare global` blocks declare.
    pub fn globals(&self) -> &[SymbolId] {
        &self.table.globals
    }

    pub fn globals_named(&self, name: Name) -> &[SymbolId] {
        let by_name = self.globals_by_name.get_or_init(|| {
            let mut by_name = FxHashMap::<_, SmallVec<_>>::default();
            for &global in self.globals() {
                by_name.entry(self.symbol(global).name).or_default().push(global);
            }
            by_name
        });
        by_name.get(&name).map_or(&[], SmallVec::as_slice)
    }

    /// The `declare module "name"` blocks. In a module they are augmentations.
    pub fn ambient_modules(&self) -> &[SymbolId] {
        &self.table.ambient_modules
    }

    /// The namespaces and enums that have several blocks in this file.
    pub fn reopened(&self) -> &[SymbolId] {
        &self.table.reopened
    }

    /// The name in `export as namespace`.
    pub fn global_alias(&self) -> Option<Name> {
        self.table.global_alias
    }

    /// The `Ident` and `EntityName` nodes that this module binds to `symbol`, in source order.
    pub fn uses(&self, symbol: SymbolId) -> &[NodeId] {
        let (symbols, nodes) = self.uses.get_or_init(|| {
            let bound = |node| match self.kind(node) {
                Kind::Ident(used) | Kind::EntityName { used, .. } => Some((used.symbol?, node)),
                _ => None,
            };
            let mut uses: Vec<_> = self.nodes().filter_map(bound).collect();
            uses.sort_unstable();
            uses.into_iter().unzip()
        });
        let start = symbols.partition_point(|&other| other < symbol);
        &nodes[start..symbols.partition_point(|&other| other <= symbol)]
    }
}
