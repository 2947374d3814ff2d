//! References as interned paths, so that two spellings of one reference are one number.

use rustc_hash::FxHashMap;
use soundcheck_symbols::{Kind, Module, Name, NodeId, SymbolFlags};

use crate::{NodeRef, SymbolRef};

/// Longer paths are not narrowed, which keeps a long chain of accesses linear.
const MAX_LENGTH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct PathId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Segment {
    Symbol(SymbolRef),
    This,
    Super,
    ImportMeta,
    /// The value that a pattern or a parameter list takes apart.
    Pattern(NodeRef),
    /// A member, or at the root a global.
    Name(Name),
    /// A member under a key that never changes.
    Computed(PathId),
}

#[derive(Default)]
pub(super) struct Paths {
    ids: FxHashMap<(Option<PathId>, Segment), PathId>,
    parents: Vec<Option<PathId>>,
}

impl Paths {
    pub fn child(&mut self, parent: Option<PathId>, segment: Segment) -> PathId {
        *self.ids.entry((parent, segment)).or_insert_with(|| {
            self.parents.push(parent);
            PathId(self.parents.len() as u32 - 1)
        })
    }

    pub fn parent(&self, path: PathId) -> Option<PathId> {
        self.parents[path.0 as usize]
    }

    /// The path itself, then each shorter one.
    pub fn prefixes(&self, path: PathId) -> impl Iterator<Item = PathId> {
        std::iter::successors(Some(path), |&node| self.parent(node))
    }

    pub fn of(&mut self, module: &Module, node: NodeRef) -> Option<PathId> {
        self.within(module, node, MAX_LENGTH)
    }

    fn within(&mut self, module: &Module, node: NodeRef, length: usize) -> Option<PathId> {
        let length = length.checked_sub(1)?;
        let (object, segment) = match module.kind(operand_of(module, node.node)) {
            Kind::Ident(used) => {
                let bound = used.symbol.map(|symbol| Segment::Symbol(node.file.symbol(symbol)));
                (None, bound.unwrap_or(Segment::Name(used.name)))
            }
            Kind::Binding { symbol, .. } => (None, Segment::Symbol(node.file.symbol(symbol))),
            Kind::This => (None, Segment::This),
            Kind::Super => (None, Segment::Super),
            Kind::ImportMeta => (None, Segment::ImportMeta),
            Kind::Member { object, name, .. } => (Some(object), Segment::Name(name)),
            Kind::Index { object, index, .. } => {
                (Some(object), self.key(module, node.to(index), length)?)
            }
            _ => return None,
        };
        let parent = match object {
            Some(object) => Some(self.within(module, node.to(object), length)?),
            None => None,
        };
        Some(self.child(parent, segment))
    }

    fn key(&mut self, module: &Module, index: NodeRef, length: usize) -> Option<Segment> {
        let is_fixed = |node, wanted: SymbolFlags| match module.kind(node) {
            Kind::Ident(used) => used.symbol.is_none_or(|symbol| {
                let flags = module.symbol(symbol).flags;
                flags.intersects(wanted) && !flags.contains(SymbolFlags::ASSIGNED)
            }),
            _ => false,
        };
        let owners = SymbolFlags::ENUM | SymbolFlags::ALIAS | SymbolFlags::VALUE_MODULE;
        let value = aliased_value(module, index.node)
            .filter(|&node| matches!(module.kind(node), Kind::String(_) | Kind::Number(_)));
        let is_key = match module.kind(value.unwrap_or(index.node)) {
            Kind::String(name) => return Some(Segment::Name(name)),
            Kind::Number(value) => return Some(Segment::Name(Name::of_number(value))),
            Kind::Member { object, .. } => is_fixed(object, owners),
            _ => is_fixed(index.node, SymbolFlags::all()),
        };
        is_key.then(|| self.within(module, index, length))?.map(Segment::Computed)
    }
}

/// What a guard on this expression is really about: `x` in `x!`, `x = y` and `(y, x)`.
pub(super) fn operand_of(module: &Module, mut node: NodeId) -> NodeId {
    loop {
        node = match module.kind(node) {
            Kind::NonNull(operand) | Kind::Satisfies { operand, .. } => operand,
            Kind::Assign { target, .. } => target,
            Kind::Sequence(items) => match module.list(items).last() {
                Some(&last) => last,
                None => return node,
            },
            _ => return node,
        };
    }
}

/// The name or `this` that a path starts with.
pub(super) fn root_of(module: &Module, mut node: NodeId) -> NodeId {
    loop {
        node = match module.kind(node) {
            Kind::Member { object, .. } | Kind::Index { object, .. } | Kind::NonNull(object) => {
                object
            }
            _ => return node,
        };
    }
}

/// The initializer of the unannotated constant that this name refers to.
pub(super) fn aliased_value(module: &Module, name: NodeId) -> Option<NodeId> {
    let binding = fixed_binding(module, name)?;
    match module.kind(module.parent(binding)?) {
        Kind::Variable { annotation: None, initializer, .. } => initializer,
        _ => None,
    }
}

/// The `Binding` of the constant, or of the parameter that is never assigned, behind a name.
pub(super) fn fixed_binding(module: &Module, name: NodeId) -> Option<NodeId> {
    let Kind::Ident(used) = module.kind(name) else { return None };
    let symbol = module.symbol(used.symbol?);
    let is_fixed = symbol.flags.intersects(SymbolFlags::CONST | SymbolFlags::PARAMETER)
        && !symbol.flags.contains(SymbolFlags::ASSIGNED);
    is_fixed.then(|| symbol.declarations[0])
}

/// A name that a pattern or parameter list takes from its value as it is.
pub(crate) struct Destructured {
    /// The pattern, or the function.
    pub pattern: NodeId,
    pub element: NodeId,
    /// The expression that is taken apart, if no annotation hides its type.
    pub source: Option<NodeId>,
}

pub(crate) fn destructured(module: &Module, name: NodeId) -> Option<Destructured> {
    let element = module.parent(fixed_binding(module, name)?)?;
    let (Kind::PatternElement { default: None, is_rest: false, .. }
    | Kind::Parameter { annotation: None, initializer: None, .. }) = module.kind(element)
    else {
        return None;
    };
    let pattern = module.parent(element)?;
    let source = match module.kind(module.parent(pattern)?) {
        Kind::Variable { annotation: None, initializer, .. } if initializer != Some(pattern) => {
            initializer
        }
        _ => None,
    };
    Some(Destructured { pattern, element, source })
}
