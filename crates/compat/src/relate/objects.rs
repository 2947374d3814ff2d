//! Object types, property by property.

use soundcheck_symbols::Change;

use super::{Fault, IntersectionState, Relater, Relation, Step};
use crate::{
    Answer, Cause, Checker, Global, Lookup, Property, PropertyFlags, PropertyKey, Shape,
    ShapeFlags, SignatureKind, SymbolRef, Type, TypeFlags, TypeId,
};

/// How far up from a type its target is looked for, before all members are compared.
const MAX_GENERATIONS: usize = 16;

impl Checker<'_> {
    pub fn has_shape_flag(&self, ty: TypeId, flag: ShapeFlags) -> bool {
        matches!(self.get(ty), Type::Synthetic(shape) if self.synthetic_shape(shape).flags.intersects(flag))
    }

    /// An object literal's type that is no longer checked for excess properties.
    /// See the compiler's `getRegularTypeOfObjectLiteral`.
    pub fn stale(&mut self, ty: TypeId) -> TypeId {
        if !self.has_shape_flag(ty, ShapeFlags::FRESH) {
            return ty;
        }
        if let Some(&known) = self.relations.stale.get(&ty) {
            return known;
        }
        let mut shape = Shape::clone(&self.shape(ty));
        shape.flags -= ShapeFlags::FRESH;
        for property in shape.properties.values_mut() {
            if let crate::Deferred::Known(inner) = &mut property.ty {
                *inner = self.stale(*inner);
            }
        }
        let stale = self.synthetic(shape);
        self.relations.stale.insert(ty, stale);
        stale
    }
}

impl Relater<'_, '_> {
    pub(super) fn objects(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
    ) -> Answer {
        if !self.relation.is_subtyping()
            && self.mapped_syntax(target).is_some_and(|syntax| syntax.optional == Change::Add)
            && self.is(source, TypeFlags::OBJECT | TypeFlags::NON_PRIMITIVE)
            && !self.is_generic_mapped(source)
            && self.is_certainly_bare(source)
        {
            return Answer::Yes;
        }
        if self.is_generic_mapped(target) {
            return Answer::from(self.is_generic_mapped(source))
                .and(|| self.generic_mapped_types(source, target));
        }
        let apparent = self.apparent(source);
        if let Some(cause) = apparent.cause() {
            return Answer::Unknown(cause);
        }
        if let Some(settled) =
            self.by_reference_variance(apparent, target).or_else(|| self.as_lists(apparent, target))
        {
            return settled;
        }
        if self.fits_by_heritage(apparent, target) {
            return Answer::Yes;
        }
        let wants_nothing =
            self.has_shape_flag(target, ShapeFlags::FRESH) && self.is_certainly_bare(target);
        if !self.is(apparent, TypeFlags::OBJECT | TypeFlags::INTERSECTION)
            || (self.relation.is_subtyping() && wants_nothing && !self.is_certainly_bare(apparent))
        {
            return Answer::No;
        }
        match self.flags(target) {
            flags if flags.contains(TypeFlags::UNION) => {
                self.quietly(|this| this.fits_by_discriminants(apparent, target))
            }
            flags if flags.contains(TypeFlags::OBJECT) => self
                .as_descendant(source, target, state)
                .unwrap_or_else(|| self.members_fit(source, target, state, |_| true)),
            _ => Answer::No,
        }
    }

    /// A type that inherits from the target can differ from it only in what it redeclares.
    fn as_descendant(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
    ) -> Option<Answer> {
        let Type::Reference { target: generic, .. } = self.get(target) else { return None };
        let (mut between, mut current) = (Vec::new(), source);
        loop {
            let Type::Reference { target: owner, .. } = self.get(current) else { return None };
            if owner == generic {
                break;
            }
            let own = self.instance_members(owner);
            let [base] = self.bases_of_reference(current)[..] else { return None };
            if own.incomplete.is_some()
                || own.has_signatures()
                || !own.indexes.is_empty()
                || between.len() == MAX_GENERATIONS
            {
                return None;
            }
            between.push(own);
            current = base;
        }
        if between.is_empty() || !self.stands_for(current, target, generic) {
            return None;
        }
        let keys = between.iter().flat_map(|own| own.properties.keys());
        Some(Answer::all(keys.map(|&key| match self.declared_property(target, key) {
            Lookup::Found(wanted) => match self.declared_property(source, key) {
                Lookup::Found(own) => self.property_fits((source, target), &own, &wanted, state),
                other => other.exists(),
            },
            other => !other.exists(),
        })))
    }

    /// Whether the members of `ancestor` plainly fit those of `target`, the same `generic` with the
    /// same arguments or `any`. Libraries of builders check this at every call.
    fn stands_for(&mut self, ancestor: TypeId, target: TypeId, generic: SymbolRef) -> bool {
        if self.is_same(ancestor, target) {
            return true;
        }
        if self.relation != Relation::Assignable || self.is(ancestor, TypeFlags::HAS_MARKER) {
            return false;
        }
        let (own, wanted) = (self.type_arguments(ancestor), self.type_arguments(target));
        let count = self.member_parameters(generic).len() - 1;
        let is_open = |(&own, &wanted): (&TypeId, &TypeId)| {
            self.is_same(own, wanted) || (wanted == TypeId::ANY && own != TypeId::NEVER)
        };
        own.iter().zip(wanted.iter()).take(count).all(is_open)
            && (own.get(count) == wanted.get(count)
                || (wanted.len() == count && self.is_this_covariant(generic)))
    }

    fn is_certainly_bare(&mut self, ty: TypeId) -> bool {
        let shape = self.shape(ty);
        shape.is_bare() && shape.incomplete.is_none()
    }

    /// Compares the `chosen` properties, and all signatures.
    pub(super) fn members_fit(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
        chosen: impl Fn(&Property) -> bool,
    ) -> Answer {
        if self.is_tuple(target) && self.is_array_or_tuple(source) {
            return self.elements_fit(source, target, chosen);
        }
        if self.tuple_elements(target).iter().any(crate::Element::is_variable) {
            return Answer::No;
        }
        self.properties_fit(source, target, state, chosen)
            .and(|| self.signatures_fit(source, target, SignatureKind::Call))
            .and(|| self.signatures_fit(source, target, SignatureKind::Construct))
            .and(|| self.indexes(source, target, state))
    }

    /// The compiler's `propertiesRelatedTo`.
    pub(super) fn properties_fit(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
        chosen: impl Fn(&Property) -> bool,
    ) -> Answer {
        let wanted = self.shape(target);
        if let Err(cause) = self.spend(wanted.properties.len() / 16) {
            return Answer::Unknown(cause);
        }
        let owner = self.reduced_apparent(source);
        let needs_optional = self.relation.is_subtyping()
            && !self.has_shape_flag(source, ShapeFlags::LITERAL)
            && !self.is_tuple(source);
        // A missing property is far cheaper to find than a wrong type.
        let mut pairs = Vec::new();
        let mut answer = Answer::Yes;
        for property in wanted.properties.values().filter(|property| chosen(property)) {
            match self.checker.property(owner, property.key) {
                Lookup::Found(own) => pairs.push((own, property)),
                Lookup::Absent if property.is_optional() && !needs_optional => {}
                Lookup::Absent => {
                    return self.fail(source, target, Fault::MissingProperty(*property));
                }
                // No type of the library contradicts `Object`.
                Lookup::Unknown(Cause::MissingLibrary)
                    if self.is_global_type(target, Global::Object) => {}
                Lookup::Unknown(cause) => answer = Answer::Unknown(cause),
            }
        }
        let is_class =
            matches!(self.get(target), Type::Object { origin: crate::Origin::Value(_), .. });
        pairs.retain(|(_, property)| !is_class || property.key != PropertyKey::named("prototype"));
        answer
            .and(|| self.has_only_keys_of_literal(source, target))
            .and(|| {
                Answer::all(
                    pairs.iter().map(|(own, wanted)| {
                        self.property_fits((source, target), own, wanted, state)
                    }),
                )
            })
            .and(|| self.unknown_members_fit(owner, target, &wanted))
    }

    /// Members of the target that we cannot see are certain to be there only if they are inherited.
    fn unknown_members_fit(&mut self, source: TypeId, target: TypeId, wanted: &Shape) -> Answer {
        let Some(cause) = wanted.incomplete else { return Answer::Yes };
        if cause == Cause::MissingLibrary && self.has_what_is_omitted(source, target, wanted) {
            return Answer::Yes;
        }
        match (self.get(source), self.get(target)) {
            (Type::Reference { target: derived, .. }, Type::Reference { target: base, .. })
                if (cause == Cause::MissingLibrary || self.own_parameters(base).is_empty())
                    && self.derives_from(derived, base) == Answer::Yes =>
            {
                Answer::Yes
            }
            _ => Answer::Unknown(cause),
        }
    }

    /// The prelude leaves the same members out of `Set` as of `ReadonlySet`, and a function has all of `Function`.
    fn has_what_is_omitted(&mut self, source: TypeId, target: TypeId, wanted: &Shape) -> bool {
        let own = self.shape(source);
        let is_omitted = |name| own.omitted_names().any(|omitted| omitted == name);
        (own.has_signatures() && self.is_global_type(target, Global::Function))
            || (!wanted.omitted.is_empty() && wanted.omitted_names().all(is_omitted))
    }

    /// The type of an object literal is exact.
    fn has_only_keys_of_literal(&mut self, source: TypeId, target: TypeId) -> Answer {
        if !self.has_shape_flag(target, ShapeFlags::LITERAL) {
            return Answer::Yes;
        }
        let (own, wanted) = (self.shape(source), self.shape(target));
        match own
            .properties
            .values()
            .find(|property| !wanted.properties.contains_key(&property.key))
        {
            Some(property) => self.fail(source, target, Fault::ExcessProperty(*property)),
            None => Answer::Yes,
        }
    }

    /// The compiler's `propertyRelatedTo`.
    pub(super) fn property_fits(
        &mut self,
        (source, target): (TypeId, TypeId),
        own: &Property,
        wanted: &Property,
        state: IntersectionState,
    ) -> Answer {
        if own == wanted && !self.is(source, TypeFlags::HAS_UNRESOLVED) {
            return Answer::Yes;
        }
        // Whoever holds the target cannot call what it hides.
        if self.relation == Relation::SoundParameters
            && own.flags.intersects(wanted.flags & PropertyFlags::NON_PUBLIC)
        {
            return self.visibility_fits(own, wanted);
        }
        let keeps_readonly =
            self.relation.checks_writes() || self.relation == Relation::StrictSubtype;
        let is_writable_slot =
            !wanted.flags.intersects(PropertyFlags::READONLY | PropertyFlags::METHOD);
        if keeps_readonly && own.is_readonly() && is_writable_slot {
            return self.fail(source, target, Fault::LostReadonly(*own));
        }
        if own.is_optional() && !wanted.is_optional() && self.relation != Relation::Comparable {
            return self.fail(source, target, Fault::OptionalProperty(*wanted));
        }
        self.visibility_fits(own, wanted)
            .or(|| self.fail(source, target, Fault::Visibility(*wanted)))
            .and(|| {
                let wanted_type = self.writable_type(wanted);
                let is_trivial =
                    wanted_type == TypeId::UNKNOWN && self.relation == Relation::Assignable;
                if is_trivial || self.is(wanted_type, TypeFlags::ANY) {
                    return Answer::Yes;
                }
                let own_type = self.writable_type(own);
                let is_aliased = self.relation.checks_writes()
                    && is_writable_slot
                    && !self.has_shape_flag(source, ShapeFlags::FRESH);
                let answer = self.related_in(own_type, wanted_type, state);
                let answer = answer.and(|| {
                    if is_aliased { self.write_fits(own_type, wanted_type) } else { Answer::Yes }
                });
                self.through(Step::Property { source: *own, target: *wanted }, answer)
            })
    }

    /// Whether all that may be written as a `wanted` suits a slot that is an `own`.
    pub(super) fn write_fits(&mut self, own: TypeId, wanted: TypeId) -> Answer {
        self.under(Relation::Assignable, |this| this.related_through(Step::Write, wanted, own))
    }

    pub(super) fn writable_type(&mut self, property: &Property) -> TypeId {
        let ty = self.property_type(property);
        if property.is_optional() { self.without_missing(ty) } else { ty }
    }

    fn visibility_fits(&mut self, own: &Property, wanted: &Property) -> Answer {
        if (own.flags | wanted.flags).contains(PropertyFlags::PRIVATE) {
            let are_private = (own.flags & wanted.flags).contains(PropertyFlags::PRIVATE);
            return (are_private && own.declaration == wanted.declaration).into();
        }
        if !wanted.flags.contains(PropertyFlags::PROTECTED) {
            return (!own.flags.contains(PropertyFlags::PROTECTED)).into();
        }
        let class_of = |property: &Property| {
            let (member, module) = property
                .declaration
                .map(|declaration| (declaration, self.module(declaration.file)))?;
            let class = module
                .ancestors(member.node)
                .find(|&ancestor| module.as_class(ancestor).is_some())?;
            self.program.declared_symbol(member.to(class))
        };
        match (class_of(own), class_of(wanted)) {
            (Some(derived), Some(base)) => self.derives_from(derived, base),
            _ => Answer::No,
        }
    }
}
