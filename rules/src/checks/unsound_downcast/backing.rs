//! What the code shows for or against a cast.

use soundcheck_symbols::{Role, UnaryOp};

use crate::checks::prelude::*;
use crate::common::aliasing::is_platform_class;
use crate::common::brands::without_brands;
use crate::common::misfits::{is_concrete, may_misfit};
use crate::common::reliance::{Reliance, is_optional_access};
use crate::common::test_code::is_test;

pub(super) struct Assertion {
    pub node: NodeRef,
    /// The operand, inside any `as unknown`.
    pub value: NodeRef,
    pub source: TypeId,
    pub target: TypeId,
}

pub(super) enum Backing {
    /// Something in sight speaks for the cast, or it is an accepted idiom.
    Backed,
    /// With the use that fails for a value that does not fit, if one is in sight.
    Unbacked(Option<NodeRef>),
    /// This source does not fit, and this use fails for it.
    Refuted(Box<Source>, NodeRef),
}

impl Assertion {
    pub(super) fn backing(&self, sema: &mut Semantics) -> Backing {
        if is_test(sema.module(self.node.file))
            || (self.is_idiom(sema) || self.is_checked(sema)) && !self.skips_a_miss(sema)
            || self.is_settled(sema)
            || self.gaps_before(sema).is_some_and(|gaps| gaps.is_closed)
        {
            return Backing::Backed;
        }
        let mut uses = sema.uses(self.node, Scope::Callees);
        uses.retain(|used| !is_discarded(sema, used));
        let reliance = Reliance::of(sema, &uses, self.source, self.target);
        // The plain form of the trap is a value that nothing uses yet.
        if !uses.is_empty() && reliance.is_none()
            || self.gaps(sema, &uses, self.value).is_closed
            || self.is_guarded_key(sema)
        {
            return Backing::Backed;
        }
        let is_extension = self.extends_a_dependency(sema);
        let Some(failure) = reliance.failure() else {
            return if is_extension || self.is_for_the_compiler(sema, &uses) {
                Backing::Backed
            } else {
                Backing::Unbacked(None)
            };
        };
        match self.misfit(sema, &uses) {
            Some(Some(source)) => Backing::Refuted(Box::new(source), failure),
            Some(None) if !is_extension => Backing::Unbacked(Some(failure)),
            _ => Backing::Backed,
        }
    }

    /// Whether a cast that no use in sight fails for only tells the compiler what its author knows:
    /// the value is worked out here, or goes straight to a dependency whose declarations ask for it.
    fn is_for_the_compiler(&self, sema: &mut Semantics, uses: &[Use]) -> bool {
        let module = sema.module(self.node.file);
        let drops_null = sema.some_member(self.source, TypeFlags::NULLABLE)
            && !sema.some_member(self.target, TypeFlags::NULLABLE);
        let is_unused =
            uses.iter().all(|used| matches!(sema.kind(used.node), Kind::Binding { .. }));
        if drops_null || is_unused {
            return false;
        }
        let is_declared = syntax::local_declaration(module, self.value.node).is_some_and(|own| {
            matches!(module.kind(own), Kind::Parameter { annotation: Some(_), .. })
        });
        !is_declared && !may_misfit(sema, self.value, self.target) || self.goes_to_dependency(sema)
    }

    fn goes_to_dependency(&self, sema: &mut Semantics) -> bool {
        let module = sema.module(self.node.file);
        let call = match Slot::of(module, self.node.node).and_then(|slot| slot.root(module)) {
            Some(Slot::Argument { call, .. } | Slot::Attribute { element: call, .. }) => {
                self.node.to(call)
            }
            _ => return false,
        };
        let Some(callee) = sema.invocation(call).map(|invocation| call.to(invocation.callee))
        else {
            return false;
        };
        let callee = sema.type_of(callee);
        let signatures = sema.call_signatures(callee).unwrap_or_default();
        let function = signatures.first().and_then(|&id| sema.signature(id).declaration);
        // The standard library converts a number to the string that it asks for, and back.
        let is_converted = [self.source, self.target]
            .into_iter()
            .all(|ty| sema.every_member(ty, TypeFlags::STRING | TypeFlags::NUMBER));
        function.is_some_and(|function| match sema.module(function.file).role {
            Role::Dependency => true,
            Role::Library => is_converted,
            Role::Source => false,
        })
    }

    /// Whether the target is the project's name for a dependency's object with members added to it.
    /// The project never makes such an object, so a cast is its only way to say so.
    fn extends_a_dependency(&self, sema: &mut Semantics) -> bool {
        let role = |sema: &Semantics, symbol: SymbolRef| sema.module(symbol.file).role;
        let Some(base) = sema.instance_of(self.source) else { return false };
        role(sema, base) == Role::Dependency
            && sema.instance_of(self.target).is_some_and(|own| {
                role(sema, own) == Role::Source
                    && sema.class_declaration(own).is_none()
                    && sema.supertypes(own).contains(&base)
            })
    }

    /// `None` if every value that reaches the cast is in sight and fits. Else a value that is made
    /// in sight and fails, if there is one.
    fn misfit(&self, sema: &mut Semantics, uses: &[Use]) -> Option<Option<Source>> {
        let trace = |sema: &mut Semantics, wants_proof: bool| {
            Trace::new(self.value, &[], Scope::Callers).find(sema, |sema, source| {
                let Ok(Some(ty)) = source.ty(sema) else { return Visit::Found(None) };
                let is_made_here = source.path.is_empty()
                    && is_concrete(sema.module(source.node.file), source.node.node);
                match sema.is_assignable(ty, self.target) {
                    Answer::Yes if !sema.is(ty, TypeFlags::ANY) => Visit::Skip,
                    Answer::No if is_made_here && wants_proof => {
                        let fails = sema.is_assignable(ty, self.source) == Answer::Yes
                            && Reliance::of(sema, uses, ty, self.target).failure().is_some();
                        if fails { Visit::Found(Some(source.clone())) } else { Visit::Skip }
                    }
                    _ if wants_proof => Visit::Enter,
                    _ => Visit::EnterOr(None),
                }
            })
        };
        trace(sema, false).map(|_| trace(sema, true).flatten())
    }

    fn is_idiom(&self, sema: &mut Semantics) -> bool {
        let (source, target) = (sema.non_nullable(self.source), sema.non_nullable(self.target));
        // `as never` ends an exhaustive check, or opts out of one parameter's type.
        self.target == TypeId::NEVER
            || self.is_no_claim(sema)
            || self.is_stand_in(sema)
            || self.spells_a_member(sema, target)
            || self.has_only_other_keys(sema, target)
            || self.picks_a_declared_form(sema, source, target)
            || self.is_known_at_run_time(sema, source, target)
            || is_platform_object(sema, source) && is_platform_object(sema, target)
            || !self.only_drops_null(sema)
                && (is_opaque(sema, source)
                    || is_opaque(sema, target)
                    || self.adds_brand(sema, source, target))
    }

    /// `(this.owner as null) = null` opens a place to a write, and `"text" as "json"` picks an
    /// overload. Nobody believes either of the value.
    fn is_no_claim(&self, sema: &mut Semantics) -> bool {
        let module = sema.module(self.node.file);
        let is_written = module.parent(self.node.node).is_some_and(|parent| {
            matches!(module.kind(parent), Kind::Assign { target, .. } if target == self.node.node)
        });
        is_written
            || matches!(sema.kind(self.value), Kind::String(_))
                && sema.is(self.target, TypeFlags::STRING_LITERAL)
                && !sema.is(self.target, TypeFlags::ENUM_MEMBER)
    }

    /// `"red" as Color`, where a member of the enum has that value.
    fn spells_a_member(&self, sema: &mut Semantics, target: TypeId) -> bool {
        let Kind::String(text) = sema.kind(self.value) else { return false };
        sema.union_members(target)
            .into_iter()
            .any(|member| sema.literal_value(member) == Some(Literal::String(text)))
    }

    /// `{ "--gap": 1 } as CSSProperties` lacks nothing, and has nothing that the type's readers know.
    fn has_only_other_keys(&self, sema: &mut Semantics, target: TypeId) -> bool {
        if !matches!(sema.kind(self.value), Kind::ObjectLiteral(_))
            || !sema.is(target, TypeFlags::OBJECT)
        {
            return false;
        }
        let (own, wanted) = (sema.shape(self.source), sema.shape(target));
        wanted.indexes.is_empty()
            && !wanted.properties.is_empty()
            && wanted
                .properties
                .iter()
                .all(|(key, property)| property.is_optional() && !own.properties.contains_key(key))
    }

    /// A dependency declares several forms for one member or result, and its docs say which comes when.
    fn picks_a_declared_form(&self, sema: &mut Semantics, source: TypeId, target: TypeId) -> bool {
        let member = match sema.kind(self.value) {
            Kind::Call { callee, .. } => self.value.to(callee),
            _ => self.value,
        };
        let forms = sema.union_members(source);
        forms.len() > 1 && forms.contains(&target) && {
            let declaration =
                sema.accessed_property(member).and_then(|property| property.declaration);
            declaration.is_some_and(|member| sema.module(member.file).role == Role::Dependency)
        }
    }

    /// `saved ?? ({} as Options)` is read with the same care as a missing value, and the compiler
    /// cannot type `{ [key]: value }` at all.
    fn is_stand_in(&self, sema: &Semantics) -> bool {
        let module = sema.module(self.node.file);
        let Kind::ObjectLiteral(members) = module.kind(self.value.node) else { return false };
        let is_computed =
            |&member: &NodeId| module.name_node(member).is_some() && module.name(member).is_none();
        let is_fallback = module.parent(self.node.node).is_some_and(|parent| {
            matches!(module.kind(parent), Kind::Binary { right, .. } if right == self.node.node)
        });
        members.is_empty() && is_fallback || module.list(members).iter().any(is_computed)
    }

    /// What the compiler's own declarations lose: the class behind `this.constructor`, what `filter`
    /// has taken out, that an enum has members, and what a reader or request was asked to give.
    fn is_known_at_run_time(&self, sema: &mut Semantics, source: TypeId, target: TypeId) -> bool {
        if let Kind::Member { object, name, .. } = sema.kind(self.value) {
            let member =
                sema.accessed_property(self.value).and_then(|property| property.declaration);
            let owner = sema.type_of(self.value.to(object));
            return member.is_some_and(|member| sema.is_library(member.file))
                && (name == "constructor"
                    || sema.is(source, TypeFlags::UNION)
                        && is_platform_object(sema, owner)
                        && sema.union_members(source).contains(&target));
        }
        let Some((own, wanted)) =
            sema.array_element(source).zip(sema.type_at(target, &[Access::Item]).ok().flatten())
        else {
            return false;
        };
        let found =
            Trace::new(self.value, &[Access::Item], Scope::Callees).find(sema, |sema, source| {
                match sema.library_call(source.node) {
                    Some(call) if call.effects.contains(Effects::TESTS) => Visit::Found(true),
                    Some(call) if matches!(call.returns, Returns::Values | Returns::Keys) => {
                        Visit::Found(sema.is_assignable(own, wanted) == Answer::Yes)
                    }
                    _ if source.path[..] == [Access::Item] => Visit::Enter,
                    _ => Visit::Skip,
                }
            });
        found == Some(true)
    }

    /// Whether the cast drops the `null` of a look-up that is not the platform's, and the value is
    /// then read from. Neither the markup nor a test of its arguments says when it finds nothing.
    fn skips_a_miss(&self, sema: &mut Semantics) -> bool {
        let drops_null = sema.some_member(self.source, TypeFlags::NULL)
            && !sema.some_member(self.target, TypeFlags::NULLABLE);
        if !drops_null || !matches!(sema.kind(self.value), Kind::Call { .. }) {
            return false;
        }
        let signature = sema.resolved_signature(self.value).ok().flatten();
        let callee = signature.and_then(|id| sema.signature(id).declaration);
        if callee.is_none_or(|callee| sema.is_library(callee.file)) {
            return false;
        }
        let uses = sema.uses(self.node, Scope::Callees);
        let nullable = sema.union(&[self.target, TypeId::NULL]);
        !expects_a_miss(sema, self.node)
            && Reliance::of(sema, &uses, nullable, self.target).failure().is_some()
            && !self.is_asked_before(sema)
    }

    /// Whether the target is the source with members that exist only in types.
    fn adds_brand(&self, sema: &mut Semantics, source: TypeId, target: TypeId) -> bool {
        let (unbranded, is_branded) = without_brands(sema, target);
        if is_branded {
            let literal = sema.literal_type(self.value);
            return [source, literal]
                .into_iter()
                .any(|own| sema.relate(Relation::Comparable, own, unbranded) == Answer::Yes);
        }
        let elements = sema.array_element(source).zip(sema.array_element(target));
        elements.is_some_and(|(source, target)| {
            let (unbranded, is_branded) = without_brands(sema, target);
            is_branded && sema.relate(Relation::Comparable, unbranded, source) == Answer::Yes
        })
    }

    /// `table[name as Key] ?? other` is ready for a name that is no key.
    fn is_guarded_key(&self, sema: &mut Semantics) -> bool {
        let module = sema.module(self.node.file);
        module.parent(self.node.node).is_some_and(|entry| {
            matches!(module.kind(entry), Kind::Index { index, .. } if index == self.node.node)
                && syntax::is_null_filtered(module, entry)
                && !matches!(
                    module.parent(entry).map(|outer| module.kind(outer)),
                    Some(Kind::NonNull(_))
                )
        })
    }

    pub(super) fn only_drops_null(&self, sema: &mut Semantics) -> bool {
        let present = sema.non_nullable(self.source);
        sema.is_assignable(present, self.target) == Answer::Yes
    }
}

/// Whether the first thing that is done to a cast's value is to test that it is there.
pub(super) fn expects_a_miss(sema: &mut Semantics, cast: NodeRef) -> bool {
    let module = sema.module(cast.file);
    let variable = match Slot::of(module, cast.node) {
        Some(Slot::Declaration(variable)) => module.declared_symbol(variable),
        _ => None,
    };
    let first =
        variable.and_then(|symbol| module.uses(symbol).first().copied()).unwrap_or(cast.node);
    let is_nullish = |operand| syntax::is_nullish(module, operand);
    module.parent(first).is_some_and(|parent| match module.kind(parent) {
        Kind::Unary { operator: UnaryOp::Bang, .. } => true,
        Kind::Binary { left, right, .. } if is_nullish(left) || is_nullish(right) => true,
        _ => is_optional_access(module, parent) || syntax::test_of(module, parent) == Some(first),
    })
}

fn is_discarded(sema: &Semantics, used: &Use) -> bool {
    let module = sema.module(used.node.file);
    let parent = module.parent(syntax::outermost(module, used.node.node));
    used.kind == UseKind::Operand
        && used.path.is_empty()
        && matches!(
            parent.map(|parent| module.kind(parent)),
            Some(Kind::ExpressionStatement(_) | Kind::Unary { operator: UnaryOp::Void, .. })
        )
}

/// An element, an event or another object of the platform, whose class the markup decides.
fn is_platform_object(sema: &mut Semantics, ty: TypeId) -> bool {
    sema.union_members(ty).into_iter().all(|member| {
        sema.intersection_members(member).into_iter().any(|part| {
            let item =
                sema.array_element(part).or_else(|| sema.type_arguments(part).first().copied());
            let symbol = sema.instance_of(
                item.filter(|_| {
                    sema.instance_of(part).is_some_and(|own| sema.is_library(own.file))
                })
                .unwrap_or(part),
            );
            symbol.is_some_and(|symbol| is_platform_class(sema, symbol))
        })
    })
}

/// A type that says as little as `unknown` does: `{}`, `object`, or a list or record of anything.
fn is_opaque(sema: &mut Semantics, ty: TypeId) -> bool {
    if sema.is(ty, TypeFlags::NON_PRIMITIVE | TypeFlags::TOP) || ty == TypeId::EMPTY_OBJECT {
        return true;
    }
    let is_bag = sema.is_collection(ty) || sema.shape(ty).properties.is_empty();
    is_bag
        && sema
            .type_at(ty, &[Access::Item])
            .is_ok_and(|item| item.is_some_and(|item| sema.is(item, TypeFlags::TOP)))
}
