//! Ways into a value, such as `.rows[0].cells`, and the types found at their ends.

use smallvec::SmallVec;
use soundcheck_compat::{
    Checker, Global, Lookup, NodeRef, PropertyKey, SignatureKind, Type, TypeFlags, TypeId,
};
use soundcheck_symbols::{Kind, Module, Name, NodeId};

use crate::rule::Checked;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Access {
    Key(Name),
    /// Any element of an array or set, or any value of a map or record.
    Item,
    /// What a function returns.
    Result,
}

pub(crate) type Path = SmallVec<[Access; 4]>;

impl Access {
    pub(super) fn position(position: usize) -> Self {
        Self::Key(Name::of_number(position as f64))
    }

    /// The object of a `Member` or `Index` node, and the way into it.
    pub(crate) fn of(module: &Module, node: NodeId) -> Option<(NodeId, Self)> {
        match module.kind(node) {
            Kind::Member { object, name, .. } => Some((object, Self::Key(name))),
            Kind::Index { object, index, .. } => Some(match module.kind(index) {
                Kind::String(name) => (object, Self::Key(name)),
                Kind::Number(value) => (object, Self::Key(Name::of_number(value))),
                _ => (object, Self::Item),
            }),
            _ => None,
        }
    }

    /// The way from a pattern's value to one of its elements. A rest element has none.
    pub(super) fn of_element(module: &Module, element: NodeId) -> Option<Self> {
        match (module.kind(element), module.kind(module.parent(element)?)) {
            (Kind::PatternElement { is_rest: true, .. }, _) => None,
            (Kind::PatternElement { key: Some(key), .. }, _) => {
                Some(module.name(key).map_or(Self::Item, Self::Key))
            }
            (_, Kind::ArrayPattern(all)) => {
                module.list(all).binary_search(&element).ok().map(Self::position)
            }
            _ => None,
        }
    }

    /// Whether the two may lead to the same place.
    pub(super) fn meets(self, other: Self) -> bool {
        match (self, other) {
            (Self::Key(name), Self::Item) | (Self::Item, Self::Key(name)) => {
                name.as_number().is_some()
            }
            _ => self == other,
        }
    }
}

/// The path as it would follow a name in code.
pub(crate) fn spell(path: &[Access]) -> String {
    let spell_one = |access: &Access| match *access {
        Access::Key(name) if name.as_number().is_some() => format!("[{name}]"),
        Access::Key(name) => format!(".{name}"),
        Access::Item => "[…]".to_owned(),
        Access::Result => "()".to_owned(),
    };
    path.iter().map(spell_one).collect()
}

/// An expression's text for a message: on one line, and cut short where it is long.
pub(crate) fn quote(checker: &Checker, value: NodeRef) -> String {
    const LONGEST: usize = 40;
    let module = checker.module(value.file);
    let text = match module.kind(value.node) {
        Kind::Call { callee, arguments, .. } if !arguments.is_empty() => {
            format!("{}(…)", module.source(callee))
        }
        _ => module.source(value.node).to_owned(),
    };
    let mut text: String = text.lines().map(str::trim).collect();
    if matches!(module.kind(value.node), Kind::Cast { .. } | Kind::Conditional { .. })
        || matches!(module.kind(value.node), Kind::Binary { operator, .. } if operator.may_short_circuit())
    {
        text = format!("({text})");
    }
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// The type arguments of a `Map`, `Set` or one of their weak or read-only kin.
pub(super) fn collection_arguments(checker: &mut Checker, ty: TypeId) -> SmallVec<[TypeId; 2]> {
    let Type::Reference { target, .. } = checker.get(ty) else { return SmallVec::new() };
    let count = match checker.program.symbol(target).name.as_str() {
        "Map" | "WeakMap" | "ReadonlyMap" => 2,
        "Set" | "WeakSet" | "ReadonlySet" => 1,
        _ => 0,
    };
    if count == 0 || !checker.is_library(target.file) {
        return SmallVec::new();
    }
    checker.type_arguments(ty).iter().copied().take(count).collect()
}

/// What a promise resolves to, or the type itself.
pub(super) fn settled(checker: &mut Checker, ty: TypeId) -> TypeId {
    if checker.is_global_type(ty, Global::Promise) { checker.type_arguments(ty)[0] } else { ty }
}

/// The union of what `part` finds in each kind of object that a value of this type may be.
pub(super) fn in_objects(
    checker: &mut Checker,
    ty: TypeId,
    mut part: impl FnMut(&mut Checker, TypeId) -> Checked<Option<TypeId>>,
) -> Checked<Option<TypeId>> {
    let ty = checker.constraint_or_self(ty).resolved()?;
    let mut found = SmallVec::<[TypeId; 4]>::new();
    for &member in checker.union_members(ty).iter() {
        let member = settled(checker, member.resolved()?);
        if checker.is(member, TypeFlags::STRUCTURED) {
            found.extend(part(checker, member)?);
        }
    }
    (!found.is_empty()).then(|| checker.union(&found).resolved()).transpose()
}

fn item(checker: &mut Checker, ty: TypeId) -> Checked<Option<TypeId>> {
    if let Some(&value) = collection_arguments(checker, ty).last() {
        return Ok(Some(value));
    }
    if let Some(element) = checker.array_element(ty) {
        return Ok(Some(element));
    }
    if let Lookup::Found(index) = checker.index_for(ty, TypeId::NUMBER) {
        return Ok(Some(checker.force(index.value)));
    }
    // A record over a finite set of keys has properties in place of an index signature.
    let Type::Mapped { .. } = checker.get(ty) else { return Ok(None) };
    let shape = checker.shape(ty);
    let mut values = shape.properties.values().map(|it| checker.force(it.ty));
    Ok(values.next().filter(|&first| values.all(|it| it == first)))
}

/// The type at the end of `path`, if the type has such a place. Promises are looked through.
pub(crate) fn type_along(
    checker: &mut Checker,
    mut ty: TypeId,
    path: &[Access],
) -> Checked<Option<TypeId>> {
    for &access in path {
        let inner = in_objects(checker, ty, |checker, object| match access {
            Access::Key(name) => checker.member_type(object, PropertyKey::Name(name)).decided(),
            Access::Item => item(checker, object),
            Access::Result => {
                let last = checker.signatures(object, SignatureKind::Call)?.pop();
                Ok(last.map(|signature| checker.return_type(signature)))
            }
        })?;
        let Some(inner) = inner else { return Ok(None) };
        ty = inner;
    }
    ty.resolved().map(Some)
}

pub(super) fn is_collection(checker: &mut Checker, ty: TypeId) -> bool {
    checker.is_array_or_tuple(ty) || !collection_arguments(checker, ty).is_empty()
}
