//! From a call to the code that it runs, and from a function to its calls.

use soundcheck_compat::{Checker, FileId, NodeRef, PropertyKey};
use soundcheck_symbols::{FunctionKind, Kind, Modifiers, Module, Name, NodeId, Role, SymbolFlags};

use super::cache::{Mentions, cache};
use super::library::MethodCall;
use super::origin::{Callers, Origin, Seen};
use super::price::is_cheap;
use super::receiver::class_around;
use crate::members::ancestry;

/// The function with a body that calling `callee` runs. For a class, that is its constructor.
pub(crate) fn implementation(checker: &mut Checker, callee: NodeRef) -> Option<NodeRef> {
    const MAX_NESTING: u32 = 3;
    const MAX_HOPS: usize = 12;
    let known = cache(checker);
    if known.nesting >= MAX_NESTING {
        return None;
    }
    // A nested search has less room, so it neither reads nor leaves an answer.
    let is_outermost = known.nesting == 0;
    if let Some(&found) = known.implementations.get(&callee).filter(|_| is_outermost) {
        return found;
    }
    known.nesting += 1;
    let hops = std::iter::successors(Some(callee), |&at| hop(checker, at));
    let last = hops.take(MAX_HOPS).last();
    let found = last.filter(|&it| has_body(checker, it));
    let known = cache(checker);
    known.nesting -= 1;
    if is_outermost {
        known.implementations.insert(callee, found);
    }
    found
}

fn has_body(checker: &Checker, node: NodeRef) -> bool {
    let function = checker.module(node.file).as_function(node.node);
    function.is_some_and(|it| it.body.is_some() && it.kind != FunctionKind::Getter)
}

/// One step from an expression or declaration towards the function that it stands for.
fn hop(checker: &mut Checker, at: NodeRef) -> Option<NodeRef> {
    let module = checker.module(at.file);
    if module.is_declaration_file {
        return None;
    }
    let next = match module.kind(at.node) {
        Kind::Ident(_) => return value_declaration(checker, at),
        Kind::Member { .. } => {
            return value_declaration(checker, at).or_else(|| member_declaration(checker, at));
        }
        Kind::Super => {
            let class = at.to(class_around(module, at.node)?);
            return ancestry(checker, class).get(1).copied();
        }
        Kind::Class(_) => {
            return ancestry(checker, at).into_iter().find_map(|it| constructor(checker, it));
        }
        Kind::Function(id) if module.function(id).body.is_none() => {
            return checker.overloads(at).into_iter().find(|&it| has_body(checker, it));
        }
        Kind::Binding { symbol, .. } => {
            let is_fixed = !module.symbol(symbol).flags.contains(SymbolFlags::ASSIGNED);
            module.parent(at.node).filter(|_| is_fixed)?
        }
        Kind::PatternElement { key: Some(key), .. } => {
            let owner = checker.value_for_pattern(checker.parent(at)?);
            return checker
                .property(owner, PropertyKey::Name(module.name(key)?))
                .found()?
                .declaration;
        }
        Kind::Variable { initializer, .. } | Kind::Property { initializer, .. } => initializer?,
        Kind::PropertyAssignment { value: inner, .. }
        | Kind::ExportValue(inner)
        | Kind::NonNull(inner)
        | Kind::Satisfies { operand: inner, .. }
        | Kind::Instantiation { operand: inner, .. } => inner,
        Kind::Call { .. } => wrapped(module, at.node)?,
        _ => return None,
    };
    Some(at.to(next))
}

/// The function inside one of React's wrappers, which call it with their own arguments.
pub(super) fn wrapped(module: &Module, call: NodeId) -> Option<NodeId> {
    let Kind::Call { callee, arguments, .. } = module.kind(call) else { return None };
    let wraps = matches!(
        module.name(callee)?.as_str(),
        "useCallback" | "useEffectEvent" | "useEvent" | "memo" | "forwardRef"
    );
    module.list(arguments).first().copied().filter(|_| wraps)
}

/// The declaration that gives a name, or a member of a namespace, its value.
pub(super) fn value_declaration(checker: &mut Checker, name: NodeRef) -> Option<NodeRef> {
    let symbol = checker.resolve(name, SymbolFlags::VALUE).ok()?;
    checker.program.declarations(symbol).into_iter().find(|&it| match checker.kind(it) {
        Kind::Function(_) => has_body(checker, it),
        kind => matches!(kind, Kind::Binding { .. } | Kind::Class(_) | Kind::ExportValue(_)),
    })
}

fn constructor(checker: &Checker, class: NodeRef) -> Option<NodeRef> {
    let module = checker.module(class.file);
    let is_constructor = |&&member: &&NodeId| {
        let function = module.as_function(member);
        function.is_some_and(|it| it.kind == FunctionKind::Constructor && it.body.is_some())
    };
    module.members(class.node).iter().find(is_constructor).map(|&it| class.to(it))
}

fn declaration_in(checker: &mut Checker, object: NodeRef, key: PropertyKey) -> Option<NodeRef> {
    let ty = checker.type_of_expression(object);
    let ty = checker.non_nullable(ty);
    checker.property(ty, key).found()?.declaration
}

/// The declaration of the member that a `Member` node reads.
pub(crate) fn declared_member(checker: &mut Checker, member: NodeRef) -> Option<NodeRef> {
    let Kind::Member { object, .. } = checker.kind(member) else { return None };
    let key = checker.accessed_key(member)?;
    declaration_in(checker, member.to(object), key)
}

/// Like [`declared_member`], but behind an interface it looks for the object that was created.
fn member_declaration(checker: &mut Checker, member: NodeRef) -> Option<NodeRef> {
    let Kind::Member { object, name, .. } = checker.kind(member) else { return None };
    // A fluent chain costs much to type, and hardly ever leads to code that writes.
    if matches!(checker.kind(member.to(object)), Kind::Call { .. })
        && !is_cheap(checker, member.to(object))
    {
        return None;
    }
    let declared = declared_member(checker, member)?;
    Some(behind_signature(checker, declared, member.to(object), name))
}

/// Where `declared` is a signature or an abstract member, the member of the class or literal that
/// visibly made `object`.
pub(crate) fn behind_signature(
    checker: &mut Checker,
    declared: NodeRef,
    object: NodeRef,
    name: Name,
) -> NodeRef {
    let module = checker.module(declared.file);
    let owner = module.parent(declared.node).map(|it| module.kind(it));
    let is_signature = matches!(owner, Some(Kind::Interface { .. } | Kind::TypeLiteral(_)))
        || module.modifiers(declared.node).contains(Modifiers::ABSTRACT);
    if !is_signature || module.role != Role::Source || module.is_declaration_file {
        return declared;
    }
    let made = Origin::of(object, &[]).search(checker, Callers::None, |checker, origin| {
        match checker.kind(origin.node) {
            Kind::New { .. } | Kind::ObjectLiteral(_) if origin.path.is_empty() => {
                declaration_in(checker, origin.node, PropertyKey::Name(name))
                    .map_or(Seen::Opaque, Seen::Found)
            }
            _ => Seen::Through,
        }
    });
    made.unwrap_or(declared)
}

/// A call, `new` or JSX element, with `f.call(receiver, ...)` read as `f(...)`.
pub(super) struct Invocation<'m> {
    pub callee: NodeId,
    /// The attributes of a JSX element are its one argument.
    pub arguments: std::borrow::Cow<'m, [NodeId]>,
}

impl<'m> Invocation<'m> {
    pub(super) fn at(module: &'m Module, call: NodeId) -> Option<Self> {
        if let Some(method) = MethodCall::at(module, call).filter(|it| it.name == "call") {
            let arguments = method.arguments.get(1..)?.into();
            return Some(Self { callee: method.receiver, arguments });
        }
        match module.kind(call) {
            Kind::Call { callee, arguments, .. } | Kind::New { callee, arguments, .. } => {
                Some(Self { callee, arguments: module.list(arguments).into() })
            }
            Kind::JsxElement { tag, attributes, .. } => {
                Some(Self { callee: tag?, arguments: vec![attributes].into() })
            }
            _ => None,
        }
    }

    /// The arguments whose position is certain: those before any spread.
    pub(super) fn placed(&self, module: &Module) -> &[NodeId] {
        let is_spread = |&it: &NodeId| matches!(module.kind(it), Kind::Spread(_));
        &self.arguments[..self.arguments.iter().position(is_spread).unwrap_or(self.arguments.len())]
    }
}

/// The accesses and calls in `file` that run `function`: a call, or the read of a getter.
pub(super) fn calls_in(checker: &mut Checker, file: FileId, function: NodeRef) -> Vec<NodeRef> {
    const MAX_CANDIDATES: usize = 64;
    let (home, module) = (checker.module(function.file), checker.module(file));
    let Some(named) = declaration_naming(home, function.node) else { return Vec::new() };
    let mut candidates = Vec::new();
    let symbol = home.declared_symbol(named);
    if let Some(symbol) = symbol.filter(|_| file == function.file) {
        candidates.extend(home.uses(symbol).iter().take(MAX_CANDIDATES));
    } else {
        let mentions = Mentions::of(checker, file);
        let names = home.name(named).into_iter().chain(symbol.map(|_| Name::new("default")));
        candidates.extend(names.flat_map(|name| mentions.named(name)).take(MAX_CANDIDATES));
    }
    let is_getter =
        home.as_function(function.node).is_some_and(|it| it.kind == FunctionKind::Getter);
    let run_by = |name: NodeId| {
        if !has_cheap_receiver(checker, file.node(name)) {
            return None;
        }
        if is_getter {
            let name = file.node(name);
            return (declared_member(checker, name) == Some(function)).then_some(name);
        }
        let call = module.parent(name)?;
        let is_callee = Invocation::at(module, call)?.callee == name;
        (is_callee && implementation(checker, file.node(name)) == Some(function))
            .then(|| file.node(call))
    };
    candidates.into_iter().filter_map(run_by).collect()
}

/// The declaration by whose name a function is called.
fn declaration_naming(module: &Module, function: NodeId) -> Option<NodeId> {
    let parent = module.parent(function)?;
    match module.as_function(function)?.kind {
        FunctionKind::Constructor => Some(parent),
        FunctionKind::Arrow | FunctionKind::Expression => {
            let holder = module.ancestors(function).find(|&it| wrapped(module, it).is_none())?;
            module.name(holder).map(|_| holder)
        }
        _ => Some(function),
    }
}

/// The `return` values of a function, or an arrow's expression.
pub(crate) fn returned_values(module: &Module, function: NodeId) -> Vec<NodeId> {
    let body = module.as_function(function).and_then(|it| it.body);
    body.into_iter()
        .flat_map(|body| soundcheck_compat::returned_values(module, body))
        .flatten()
        .collect()
}

pub(super) fn first_parameter(checker: &mut Checker, callee: NodeRef) -> Option<NodeRef> {
    let function = implementation(checker, callee)?;
    let module = checker.module(function.file);
    module.list(module.as_function(function.node)?.parameters).first().map(|&it| function.to(it))
}

/// The names in `file` that read an exported variable of another file.
pub(super) fn imports_in(checker: &mut Checker, file: FileId, binding: NodeRef) -> Vec<NodeRef> {
    let name = checker.module(binding.file).name(binding.node);
    let Some(name) = name.filter(|_| file != binding.file) else { return Vec::new() };
    let mentions = Mentions::of(checker, file);
    let names = mentions.named(name).iter().map(|&it| file.node(it));
    names.filter(|&it| value_declaration(checker, it) == Some(binding)).collect()
}

fn has_cheap_receiver(checker: &mut Checker, name: NodeRef) -> bool {
    let Kind::Member { object, .. } = checker.kind(name) else { return true };
    is_cheap(checker, name.to(object))
}
