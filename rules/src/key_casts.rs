//! Recognises a cast of an object's enumerated keys to the keys of its type.

use soundcheck_compat::{Answer, Checker, NodeRef, Type, TypeFlags, TypeId};
use soundcheck_symbols::{Kind, Module, NodeId, SymbolFlags, VariableKind};

/// How many names and steps a key is followed back through.
const MAX_STEPS: usize = 8;
/// Array methods whose result holds only elements of the receiver.
const SELECTING: [&str; 7] =
    ["filter", "sort", "toSorted", "reverse", "toReversed", "slice", "toSpliced"];
const PICKING: [&str; 5] = ["find", "findLast", "at", "pop", "shift"];
/// Array methods whose callback gets an element first.
const VISITING: [&str; 9] =
    ["forEach", "map", "filter", "flatMap", "find", "findLast", "findIndex", "some", "every"];

/// How an expression holds the enumerated keys.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Key,
    Keys,
    Entry,
    Entries,
}

pub(crate) struct KeyCast {
    /// The object whose keys they are.
    pub subject: NodeRef,
    /// The `Object.keys` call, or the subject of the `for...in`.
    pub enumeration: NodeRef,
    /// What one key is asserted to be.
    pub key: TypeId,
}

/// The expression inside `as unknown` or `as any`, or else the operand itself.
pub(crate) fn unlaundered(module: &Module, mut operand: NodeId) -> NodeId {
    use soundcheck_symbols::Keyword::{Any, Unknown};
    while let Kind::Cast { operand: inner, annotation } = module.kind(operand)
        && matches!(module.kind(annotation), Kind::Keyword(Any | Unknown))
    {
        operand = inner;
    }
    operand
}

impl KeyCast {
    pub(crate) fn at(checker: &mut Checker, cast: NodeRef) -> Option<Self> {
        let module = checker.module(cast.file);
        let Kind::Cast { operand, annotation } = module.kind(cast.node) else { return None };
        let (holds, subject, enumeration) =
            enumerated(module, unlaundered(module, operand), MAX_STEPS)?;
        let mut key = checker.type_of_annotation(cast.to(annotation));
        let depth = [Holds::Key, Holds::Keys, Holds::Entries]
            .iter()
            .position(|&it| it == holds)
            .unwrap_or(1);
        for _ in 0..depth {
            key = checker.map_union(key, |checker, list| {
                checker.list_elements(list).first().map_or(list, |first| first.ty)
            });
        }
        let key = checker.without(key, TypeFlags::NULLABLE);
        if checker.is_assignable(TypeId::STRING, key) != Answer::No {
            return None;
        }
        let is_spelled =
            module.subtree(annotation).any(|it| matches!(module.kind(it), Kind::KeyOf(_)));
        let (subject, enumeration) = (cast.to(subject), cast.to(enumeration));
        (is_spelled || names_all_keys(checker, subject, key)).then_some(Self {
            subject,
            enumeration,
            key,
        })
    }

    /// Whether the object can have no keys but those of its type: a constant literal, or an enum.
    pub(crate) fn is_exact(&self, checker: &mut Checker) -> bool {
        is_exact(checker, self.subject, MAX_STEPS)
    }

    /// Whether the asserted keys are all that the object's type has.
    pub(crate) fn covers_subject(&self, checker: &mut Checker) -> bool {
        let own = own_keys(checker, self.subject);
        own.cause().is_some() || checker.is_assignable(own, self.key) != Answer::No
    }
}

fn own_keys(checker: &mut Checker, subject: NodeRef) -> TypeId {
    let ty = checker.type_of_expression(subject);
    let ty = checker.without(ty, TypeFlags::NULLABLE);
    checker.key_of(ty)
}

fn names_all_keys(checker: &mut Checker, subject: NodeRef, key: TypeId) -> bool {
    let own = own_keys(checker, subject);
    matches!(checker.get(key), Type::KeyOf(_))
        || (own != TypeId::NEVER
            && checker.is_assignable(own, key).and(|| checker.is_assignable(key, own))
                == Answer::Yes)
}

fn is_exact(checker: &mut Checker, value: NodeRef, steps: usize) -> bool {
    let module = checker.module(value.file);
    let Some(steps) = steps.checked_sub(1) else { return false };
    match module.kind(value.node) {
        Kind::ObjectLiteral(members) => {
            module.list(members).iter().all(|&it| match module.kind(it) {
                Kind::Spread(inner) => is_exact(checker, value.to(inner), steps),
                _ => true,
            })
        }
        Kind::AsConst(inner) | Kind::Satisfies { operand: inner, .. } | Kind::NonNull(inner) => {
            is_exact(checker, value.to(inner), steps)
        }
        Kind::Call { callee, arguments, .. }
            if matches!(object_method(module, callee), Some("freeze" | "seal")) =>
        {
            module.list(arguments).first().is_some_and(|&it| is_exact(checker, value.to(it), steps))
        }
        Kind::Ident(_) | Kind::Member { .. } => {
            let symbol = checker.resolve(value, SymbolFlags::VALUE).ok();
            symbol.is_some_and(|it| {
                checker.program.flags(it).intersects(SymbolFlags::ENUM | SymbolFlags::VALUE_MODULE)
            }) || constant_value(checker, value, steps)
                .is_some_and(|it| is_exact(checker, it, steps))
        }
        _ => false,
    }
}

/// The initializer of a `const`, a `readonly` field, or a member of a constant literal.
fn constant_value(checker: &mut Checker, name: NodeRef, steps: usize) -> Option<NodeRef> {
    let declaration = match (checker.resolve(name, SymbolFlags::VALUE), checker.kind(name)) {
        (Ok(symbol), _) => {
            let first = *checker.program.declarations(symbol).first()?;
            if let Kind::ExportValue(value) = checker.kind(first) {
                return Some(first.to(value));
            }
            checker.parent(first)?
        }
        (_, Kind::Member { object, name: key, .. }) => {
            let owner = checker.type_of_expression(name.to(object));
            let member = checker
                .property(owner, soundcheck_compat::PropertyKey::Name(key))
                .found()?
                .declaration?;
            match checker.kind(member) {
                Kind::PropertyAssignment { value, .. }
                    if is_exact(checker, name.to(object), steps) =>
                {
                    return Some(member.to(value));
                }
                _ => member,
            }
        }
        _ => return None,
    };
    match checker.kind(declaration) {
        Kind::Variable { kind: VariableKind::Const, initializer, .. } => {
            Some(declaration.to(initializer?))
        }
        Kind::Property { modifiers, initializer, .. }
            if modifiers.contains(soundcheck_symbols::Modifiers::READONLY) =>
        {
            Some(declaration.to(initializer?))
        }
        _ => None,
    }
}

/// The `name` of `Object.name`.
fn object_method(module: &Module, callee: NodeId) -> Option<&'static str> {
    let Kind::Member { object, name, .. } = module.kind(callee) else { return None };
    matches!(module.kind(object), Kind::Ident(used) if used.name == "Object" && used.symbol.is_none()).then(|| name.as_str())
}

/// How the value holds keys, whose keys they are, and where they were enumerated.
type Enumerated = (Holds, NodeId, NodeId);

fn element_of((holds, subject, place): Enumerated) -> Option<Enumerated> {
    match holds {
        Holds::Keys => Some((Holds::Key, subject, place)),
        Holds::Entries => Some((Holds::Entry, subject, place)),
        _ => None,
    }
}

fn key_of_entry((holds, subject, place): Enumerated) -> Option<Enumerated> {
    (holds == Holds::Entry).then_some((Holds::Key, subject, place))
}

fn enumerated(module: &Module, value: NodeId, steps: usize) -> Option<Enumerated> {
    let steps = steps.checked_sub(1)?;
    match module.kind(value) {
        Kind::NonNull(inner) => enumerated(module, inner, steps),
        Kind::Ident(used) => {
            let symbol = module.symbol(used.symbol?);
            if symbol.flags.contains(SymbolFlags::ASSIGNED) {
                None
            } else {
                bound_to(module, symbol.declarations[0], steps)
            }
        }
        Kind::Index { object, index, .. } => {
            let list = enumerated(module, object, steps)?;
            element_of(list)
                .or_else(|| key_of_entry(list).filter(|_| module.kind(index) == Kind::Number(0.0)))
        }
        Kind::Call { callee, arguments, .. } => {
            let holds = match (object_method(module, callee), module.kind(callee)) {
                (Some("keys" | "getOwnPropertyNames"), _) => Holds::Keys,
                (Some("entries"), _) => Holds::Entries,
                (_, Kind::Member { object, name, .. }) if SELECTING.contains(&name.as_str()) => {
                    return enumerated(module, object, steps);
                }
                (_, Kind::Member { object, name, .. }) if PICKING.contains(&name.as_str()) => {
                    return element_of(enumerated(module, object, steps)?);
                }
                _ => return None,
            };
            Some((holds, *module.list(arguments).first()?, value))
        }
        _ => None,
    }
}

/// What a binding or pattern receives.
fn bound_to(module: &Module, target: NodeId, steps: usize) -> Option<Enumerated> {
    let owner = module.parent(target)?;
    let around = module.parent(owner)?;
    match (module.kind(owner), module.kind(around)) {
        (Kind::Variable { .. }, Kind::ForIn { subject, .. }) => {
            Some((Holds::Key, subject, subject))
        }
        (Kind::Variable { .. }, Kind::ForOf { subject, .. }) => {
            element_of(enumerated(module, subject, steps)?)
        }
        (Kind::Variable { initializer, .. }, _) => enumerated(module, initializer?, steps),
        (Kind::PatternElement { is_rest: false, .. }, Kind::ArrayPattern(elements)) => {
            let list = bound_to(module, around, steps.checked_sub(1)?)?;
            element_of(list)
                .or_else(|| key_of_entry(list).filter(|_| module.list(elements)[0] == owner))
        }
        (Kind::Parameter { .. }, Kind::Function(id)) => {
            let Kind::Call { callee, .. } = module.kind(module.parent(around)?) else {
                return None;
            };
            let Kind::Member { object, name, .. } = module.kind(callee) else { return None };
            let takes_element = match (
                name.as_str(),
                module.list(module.function(id).parameters).iter().position(|&it| it == owner)?,
            ) {
                ("reduce" | "reduceRight", position) => position == 1,
                ("sort" | "toSorted", _) => true,
                (name, position) => position == 0 && VISITING.contains(&name),
            };
            element_of(enumerated(module, object, steps)?).filter(|_| takes_element)
        }
        _ => None,
    }
}
