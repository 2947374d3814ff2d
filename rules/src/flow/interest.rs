//! Which sites are worth the price of their source's type. Nearly all the time that the flow rules
//! take goes into inferring the results of generic calls and the parameters of callbacks.

use soundcheck_compat::{Checker, NodeRef, PropertyFlags, SignatureId, Type, TypeFlags, TypeId};
use soundcheck_symbols::{Kind, Module, NodeId};

use super::Site;
use super::callee::implementation;
use super::origin::{Callers, Origin};
use super::path::{Access, is_collection, settled, type_along};

/// What a rule looks for in the target.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Interest {
    /// Objects and their properties, also as the result of a function.
    Data,
    /// The same, but only in a value that can be traced further back.
    TracedData,
    /// Functions whose result is ignored.
    Procedures,
    /// The parameters of functions, in a value that can be traced further back.
    TracedParameters,
    Parameters,
}

impl Interest {
    pub(super) fn extends_to(self, checker: &mut Checker, site: &Site, demand: TypeId) -> bool {
        if !checker.is(demand, TypeFlags::STRUCTURED) {
            return false;
        }
        if is_plainly_typed(checker.module(site.value.file), site.value.node)
            || calls_plain_function(checker, site.value)
        {
            return checker.single_call(demand).is_none_or(|it| self.covers_call(checker, it, 0));
        }
        self.covers(checker, demand, 0)
            && (!matches!(self, Self::TracedData | Self::TracedParameters)
                || Origin::of(site.value, &[]).has_predecessor(checker, Callers::InFile))
    }

    pub(super) fn covers(self, checker: &mut Checker, ty: TypeId, depth: u32) -> bool {
        const MAX_DEPTH: u32 = 3;
        checker.union_members(ty).iter().any(|&member| {
            let member = settled(checker, member);
            if depth > MAX_DEPTH || !checker.is(member, TypeFlags::STRUCTURED) {
                return self == Self::Data && checker.is(member, TypeFlags::ENUM_MEMBER);
            }
            if is_collection(checker, member) {
                let item = type_along(checker, member, &[Access::Item]).ok().flatten();
                return item.is_some_and(|it| self.covers(checker, it, depth + 1));
            }
            // What fills a generic class or interface is nearly always another instance of it.
            !is_generic_instance(checker, member)
                && checker.single_call(member).is_none_or(|it| self.covers_call(checker, it, depth))
        })
    }

    fn covers_call(self, checker: &mut Checker, signature: SignatureId, depth: u32) -> bool {
        if matches!(self, Self::Parameters | Self::TracedParameters) {
            return !checker.signature(signature).parameters.is_empty();
        }
        let result = checker.return_type(signature);
        self == Self::Procedures && (result == TypeId::VOID || result == TypeId::ANY)
            || self.covers(checker, result, depth + 1)
    }
}

/// An instance of a generic class or interface with methods, as against plain data.
fn is_generic_instance(checker: &mut Checker, ty: TypeId) -> bool {
    let Type::Reference { target, .. } = checker.get(ty) else { return false };
    if checker.own_parameters(target).is_empty() {
        return false;
    }
    let declared = checker.declared_type(target);
    checker.shape(declared).properties.values().any(|it| it.flags.contains(PropertyFlags::METHOD))
}

/// Whether the type of an expression comes from annotations and literals, with nothing to infer.
pub(super) fn is_plainly_typed(module: &Module, mut value: NodeId) -> bool {
    const MAX_HOPS: usize = 8;
    for _ in 0..MAX_HOPS {
        value = match module.kind(value) {
            Kind::Ident(used) => {
                let declaration = used.symbol.and_then(|it| module.symbol(it).declarations.first());
                match declaration {
                    Some(&it) if matches!(module.kind(it), Kind::Binding { .. }) => it,
                    _ => return true,
                }
            }
            Kind::Binding { .. }
            | Kind::PatternElement { .. }
            | Kind::ObjectPattern(_)
            | Kind::ArrayPattern(_) => module.parent(value).unwrap_or(value),
            Kind::Variable { annotation: None, initializer: Some(inner), .. }
            | Kind::Member { object: inner, .. }
            | Kind::Index { object: inner, .. }
            | Kind::Await(inner) => inner,
            Kind::Variable { annotation, .. } | Kind::Parameter { annotation, .. } => {
                return annotation.is_some();
            }
            Kind::Call { .. }
            | Kind::TaggedTemplate { .. }
            | Kind::Yield { .. }
            | Kind::Function(_) => return false,
            _ => return true,
        };
    }
    false
}

fn calls_plain_function(checker: &mut Checker, value: NodeRef) -> bool {
    let Kind::Call { callee, .. } = checker.kind(value) else { return false };
    matches!(checker.kind(value.to(callee)), Kind::Ident(_))
        && implementation(checker, value.to(callee))
            .is_some_and(|it| checker.module(it.file).type_parameters(it.node).is_empty())
}
