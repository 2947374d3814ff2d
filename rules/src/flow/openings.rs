//! The hazards that a declared type leaves room for. Most types leave room for none, and that is
//! known once per type, so most sites never get a source type at all.

use soundcheck_compat::{
    Checker, Deferred, Global, NodeRef, PropertyFlags, Shape, SignatureId, SignatureKind, Type,
    TypeFlags, TypeId,
};
use soundcheck_symbols::{Keyword, Kind, SymbolFlags};

use super::Site;
use super::cache::cache;

const MAX_DEPTH: u32 = 4;
const MAX_NESTING: u32 = 32;

bitflags::bitflags! {
    /// What a type has, in itself or in its parts.
    #[derive(Clone, Copy, PartialEq)]
    pub(crate) struct Openings: u8 {
        const NUMERIC_ENUM = 1;
        const OPTIONAL_PROPERTY = 1 << 1;
        const WRITABLE = 1 << 2;
        /// A function whose result is ignored.
        const PROCEDURE = 1 << 3;
        const PARAMETERS = 1 << 4;
        /// Parameters that the compiler compares both ways.
        const BIVARIANT = 1 << 5;
    }
}

impl Site {
    /// Whether what the slot is declared to take has room for this sort of hazard.
    pub(crate) fn leaves(&self, checker: &mut Checker, room: Openings) -> bool {
        let openings = self.openings.get_or_init(|| {
            let demands = self.demands(checker);
            let openings = of_all(checker, demands, 0);
            if openings.is_empty() || self.keeps_declared_type(checker, demands) {
                Openings::empty()
            } else {
                openings
            }
        });
        openings.intersects(room)
    }

    /// Whether the slot is declared to take only primitives, arrays and other objects that cannot
    /// be called.
    pub(crate) fn takes_no_function(&self, checker: &mut Checker) -> bool {
        let demands = self.demands(checker);
        !demands.is_empty()
            && demands.iter().all(|&it| match checker.get(it) {
                Type::Reference { target, .. } => {
                    ![Global::Function, Global::Object, Global::CallableFunction]
                        .into_iter()
                        .any(|global| checker.is_global_type(it, global))
                        && (!checker.instance_members(target).is_bare()
                            || !checker.bases(target).is_empty())
                        && checker
                            .signatures(it, SignatureKind::Call)
                            .is_ok_and(|all| all.is_empty())
                }
                _ => checker.is(it, TypeFlags::PRIMITIVE),
            })
    }

    /// The value is a name that is declared with the very type that is asked for.
    fn keeps_declared_type(&self, checker: &mut Checker, demands: &[TypeId]) -> bool {
        let module = checker.module(self.value.file);
        let (Kind::Ident(used), None) = (module.kind(self.value.node), self.spread_into) else {
            return false;
        };
        let owner = used.symbol.and_then(|it| module.parent(module.symbol(it).declarations[0]));
        let Some(
            Kind::Variable { annotation: Some(written), .. }
            | Kind::Parameter { annotation: Some(written), .. },
        ) = owner.map(|it| module.kind(it))
        else {
            return false;
        };
        let declared = checker.type_of_annotation(self.value.to(written));
        checker
            .union_members(declared)
            .iter()
            .all(|it| checker.is(*it, TypeFlags::NULLABLE) || demands.contains(it))
    }
}

fn of_all(checker: &mut Checker, types: &[TypeId], depth: u32) -> Openings {
    types.iter().map(|&it| of_type(checker, it, depth)).collect()
}

fn of_type(checker: &mut Checker, ty: TypeId, depth: u32) -> Openings {
    let flags = checker.flags(ty);
    if flags.contains(TypeFlags::ENUM_MEMBER) && flags.intersects(TypeFlags::NUMBER_LIKE) {
        return Openings::NUMERIC_ENUM;
    }
    // The rules count it as undecided.
    if flags.contains(TypeFlags::UNRESOLVED) && depth == 0 {
        return Openings::all();
    }
    // As in `call` and `apply`, whose parameters are those of the function that they run.
    if flags.intersects(TypeFlags::INDEXED_ACCESS | TypeFlags::CONDITIONAL) && depth == 0 {
        return Openings::WRITABLE;
    }
    if depth > MAX_DEPTH
        || !flags.intersects(TypeFlags::STRUCTURED | TypeFlags::PARAMETER | TypeFlags::NO_INFER)
    {
        return Openings::empty();
    }
    if let Some(&known) = cache(checker).openings.get(&(ty, depth)) {
        return known;
    }
    // Bases are at the same depth, and may form a cycle or a very long chain.
    if cache(checker).opening_nesting >= MAX_NESTING {
        return Openings::all();
    }
    cache(checker).openings.insert((ty, depth), Openings::empty());
    cache(checker).opening_nesting += 1;
    let openings = match checker.get(ty) {
        Type::Union(members) | Type::Intersection(members) => {
            of_all(checker, &checker.list(members), depth)
        }
        Type::Parameter { .. } | Type::NoInfer(_) => {
            checker.constraint(ty).map_or(Openings::empty(), |it| of_type(checker, it, depth + 1))
        }
        Type::Reference { target, .. } if !checker.is_library(target.file) => {
            of_declared(checker, ty, depth)
        }
        Type::Reference { .. } | Type::Tuple { .. } => of_builtin(checker, ty, depth),
        _ if checker.is_generic_mapped(ty) => Openings::WRITABLE,
        _ => of_members(checker, ty, depth),
    };
    cache(checker).opening_nesting -= 1;
    cache(checker).openings.insert((ty, depth), openings);
    openings
}

fn of_builtin(checker: &mut Checker, ty: TypeId, depth: u32) -> Openings {
    let collections = [Global::Array, Global::Map, Global::Set, Global::WeakMap, Global::WeakSet];
    let is_writable = matches!(checker.get(ty), Type::Tuple { readonly: false, .. })
        || collections.into_iter().any(|it| checker.is_global_type(ty, it));
    let arguments = checker.type_arguments(ty);
    match checker.get(ty) {
        _ if is_writable => of_all(checker, &arguments, depth + 1) | Openings::WRITABLE,
        _ if checker.is_global_type(ty, Global::Function) => Openings::PROCEDURE,
        // A class of the platform, such as `Element`, is not written by hand.
        Type::Reference { target, .. } if checker.own_parameters(target).is_empty() => {
            let is_class = checker.program.flags(target).contains(SymbolFlags::VARIABLE);
            if is_class { Openings::empty() } else { of_members(checker, ty, depth) }
        }
        _ => of_all(checker, &arguments, depth + 1),
    }
}

/// All instantiations share the answer for the declaration, and add that of their arguments.
fn of_declared(checker: &mut Checker, ty: TypeId, depth: u32) -> Openings {
    let Type::Reference { target, .. } = checker.get(ty) else { return Openings::empty() };
    let generic = checker.declared_type(target);
    if generic == ty {
        let (own, bases) = (checker.instance_members(target), checker.bases(target));
        return of_shape(checker, &own, depth) | of_all(checker, &bases, depth);
    }
    let (openings, arguments) = (of_type(checker, generic, depth), checker.type_arguments(ty));
    let count = checker.own_parameters(target).len().min(arguments.len());
    openings | of_all(checker, &arguments[..count], depth + 1)
}

fn of_members(checker: &mut Checker, ty: TypeId, depth: u32) -> Openings {
    let shape = checker.shape(ty);
    of_shape(checker, &shape, depth)
}

fn of_shape(checker: &mut Checker, shape: &Shape, depth: u32) -> Openings {
    let mut openings: Openings =
        shape.calls.iter().map(|&it| of_signature(checker, it, depth)).collect();
    for index in &shape.indexes {
        let value = checker.force(index.value);
        openings |= of_type(checker, value, depth + 1);
        if !index.readonly {
            openings |= Openings::WRITABLE;
        }
    }
    let is_visible = |flags: PropertyFlags| !flags.intersects(PropertyFlags::NON_PUBLIC);
    for property in
        shape.properties.values().filter(|it| it.key.name().is_some() && is_visible(it.flags))
    {
        if property.is_optional() {
            openings |= Openings::OPTIONAL_PROPERTY;
        }
        if let (Deferred::Declared(node, _), true) =
            (property.ty, property.flags.contains(PropertyFlags::METHOD))
        {
            openings |= of_method(checker, node);
            continue;
        }
        if !property.is_readonly() {
            openings |= Openings::WRITABLE;
        }
        // An inferred type is too dear for a mere filter.
        let is_written = !matches!(
            property.declaration.map(|it| checker.kind(it)),
            Some(Kind::Property { annotation: None, .. })
        );
        if depth + 2 <= MAX_DEPTH && is_written {
            let value = checker.force(property.ty);
            openings |= of_type(checker, value, depth + 2);
        }
    }
    openings
}

/// Syntax tells enough of a method.
fn of_method(checker: &Checker, method: NodeRef) -> Openings {
    let module = checker.module(method.file);
    let Some(function) = module.as_function(method.node) else { return Openings::empty() };
    let mut openings = Openings::empty();
    let takes_values = !function.parameters.is_empty();
    openings.set(Openings::PARAMETERS | Openings::BIVARIANT, takes_values);
    let returns_nothing =
        function.return_type.is_none_or(|it| module.kind(it) == Kind::Keyword(Keyword::Void));
    openings.set(Openings::PROCEDURE, returns_nothing);
    // Methods such as `pipe<A, B>(this: A, ...)` say nothing of their owner.
    if function.this_type.is_some() && !function.type_parameters.is_empty() {
        Openings::empty()
    } else {
        openings
    }
}

fn of_signature(checker: &mut Checker, id: SignatureId, depth: u32) -> Openings {
    let (signature, result) = (checker.signature(id), checker.return_type(id));
    let mut openings = of_type(checker, result, depth + 1) - Openings::WRITABLE;
    if !signature.parameters.is_empty() {
        openings |= Openings::PARAMETERS;
        if !checker.options.strict_function_types || checker.is_method(&signature) {
            openings |= Openings::BIVARIANT;
        }
    }
    if checker.some_member(result, TypeFlags::VOID | TypeFlags::ANY) {
        openings | Openings::PROCEDURE
    } else {
        openings
    }
}
