//! Which sites are worth the price of their source's type. Nearly all the time that the flow rules
//! take goes into inferring the results of generic calls and the parameters of callbacks.

use soundcheck_compat::{
    Checker, NodeRef, PropertyFlags, Shape, SignatureId, SignatureKind, Type, TypeFlags, TypeId,
};
use soundcheck_symbols::Kind;

use super::Site;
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
    /// Objects and collections, which can be written to.
    Containers,
}

impl Interest {
    /// False where the source is cheap to type, and shows that no target could make it matter.
    pub(super) fn may_concern(self, checker: &mut Checker, site: &Site) -> bool {
        let Some(source) = site.supply(checker) else { return true };
        checker.union_members(source).iter().any(|&member| {
            let member = settled(checker, member);
            checker.is(
                member,
                TypeFlags::STRUCTURED
                    | TypeFlags::NON_PRIMITIVE
                    | TypeFlags::UNRESOLVED
                    | TypeFlags::ANY,
            ) && (is_collection(checker, member)
                || !is_generic_instance(checker, member)
                || checker.class_of(member).is_some())
        })
    }

    pub(super) fn extends_to(self, checker: &mut Checker, site: &Site, demand: TypeId) -> bool {
        if !checker.is(demand, TypeFlags::STRUCTURED) {
            return false;
        }
        if site.is_cheap(checker) && !matches!(checker.kind(site.value), Kind::Function(_)) {
            return self.covers_object(checker, demand, 0);
        }
        let is_traced = matches!(self, Self::TracedData | Self::TracedParameters);
        // A generic function hands on the type that it is given, and so hides nothing.
        if is_traced && matches!(checker.kind(site.value), Kind::Call { .. }) {
            return false;
        }
        if self == Self::Data
            && matches!(checker.kind(site.value), Kind::Call { .. })
            && checker.signatures(demand, SignatureKind::Call).is_ok_and(|it| !it.is_empty())
        {
            return false;
        }
        self.covers(checker, demand, 0)
            && (!is_traced || Origin::of(site.value, &[]).has_predecessor(checker, Callers::InFile))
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
                return self == Self::Containers
                    || item.is_some_and(|it| self.covers(checker, it, depth + 1));
            }
            // What fills a generic class or interface is nearly always another instance of it.
            !is_generic_instance(checker, member)
                && self.covers_object(checker, member, depth)
                && (!self.is_in_functions() || has_functions(checker, member))
        })
    }

    fn is_in_functions(self) -> bool {
        matches!(self, Self::Procedures | Self::Parameters | Self::TracedParameters)
    }

    fn covers_object(self, checker: &mut Checker, object: TypeId, depth: u32) -> bool {
        let shape = checker.shape(object);
        !shape.properties.is_empty()
            || shape.calls.is_empty()
            || shape.calls.iter().any(|&it| self.covers_call(checker, it, depth))
    }

    fn covers_call(self, checker: &mut Checker, signature: SignatureId, depth: u32) -> bool {
        if self == Self::Containers {
            return false;
        }
        if matches!(self, Self::Parameters | Self::TracedParameters) {
            return !checker.signature(signature).parameters.is_empty();
        }
        let result = checker.return_type(signature);
        let is_loose = result == TypeId::ANY
            && checker
                .signature(signature)
                .declaration
                .is_some_and(|it| checker.is_library(it.file));
        self == Self::Procedures && (result == TypeId::VOID || is_loose)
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
    let has_methods = |shape: &Shape| {
        shape.properties.values().any(|it| it.flags.contains(PropertyFlags::METHOD))
    };
    has_methods(&checker.instance_members(target)) || has_methods(&checker.shape(declared))
}

/// Whether a type can be called, or visibly has a member that can.
fn has_functions(checker: &mut Checker, ty: TypeId) -> bool {
    let shape = checker.shape(ty);
    let is_function = |member: NodeRef| match checker.kind(member) {
        Kind::Property { annotation: Some(it), .. } => {
            matches!(checker.kind(member.to(it)), Kind::Function(_))
        }
        kind => matches!(kind, Kind::Function(_)),
    };
    !shape.calls.is_empty()
        || shape.properties.values().filter_map(|it| it.declaration).any(is_function)
}
