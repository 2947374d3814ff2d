//! Types that still wait for type arguments, on either side.

use soundcheck_symbols::Change;

use super::{IntersectionState, Relater, Relation, Variance};
use crate::infer::{Inference, Priority};
use crate::types::{ConditionalSyntax, MappedSyntax, fixed_length};
use crate::{Answer, Deferred, Element, ElementKind, Global, Type, TypeFlags, TypeId, Types};

/// How often a conditional type may recur before the compiler takes it to fit.
const CONDITIONAL_EXPANSIONS: u16 = 10;

impl Relater<'_, '_> {
    pub(super) fn fits_generic_target(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
    ) -> Answer {
        if !self.is(source, TypeFlags::HAS_PARAMETERS)
            && !self.is(target, TypeFlags::HAS_PARAMETERS | TypeFlags::INSTANTIABLE)
        {
            return Answer::No;
        }
        self.quietly(|this| {
            this.by_single_variadic(source, target).or(|| match this.get(target) {
                Type::Parameter { .. } => this.fits_parameter(source, target),
                Type::KeyOf(operand) => this.fits_keys(source, operand),
                Type::IndexedAccess { object, index } => {
                    this.fits_access(source, object, index, state)
                }
                Type::Conditional { .. } => this.fits_conditional(source, target, state),
                Type::Template { .. } => this.fits_template(source, target),
                Type::StringMapping { .. } if !this.is(source, TypeFlags::STRING_MAPPING) => {
                    this.matches_pattern(source, target)
                }
                Type::Mapped { .. } if this.is_generic_mapped(target) => {
                    this.fits_generic_mapped(source, target)
                }
                _ => Answer::No,
            })
        })
    }

    /// `[...T]` stands for `T`. See the compiler's `isSingleElementGenericTupleType`.
    fn by_single_variadic(&mut self, source: TypeId, target: TypeId) -> Answer {
        let mut spread_in =
            |ty| match self.is_generic_tuple(ty).then(|| self.tuple_elements(ty)).as_deref() {
                Some(&[Element { kind: ElementKind::Variadic, ty, .. }]) => Some(ty),
                _ => None,
            };
        let (from, to) = (spread_in(source), spread_in(target));
        let by_source = from
            .filter(|_| !self.is_readonly_list(source))
            .map_or(Answer::No, |from| self.related(from, target));
        by_source.or(|| {
            let Some(to) = to else { return Answer::No };
            let bound = self.base_constraint(source);
            let is_mutable = self.is_array_or_tuple(bound) && !self.is_readonly_list(bound);
            Answer::from(is_mutable || self.is_readonly_list(target))
                .and(|| self.related(source, to))
        })
    }

    fn fits_parameter(&mut self, source: TypeId, target: TypeId) -> Answer {
        // `{ [K in keyof T]: T[K] }` fits `T`.
        let Some(syntax) = self
            .mapped_syntax(source)
            .filter(|syntax| syntax.rename.is_none() && syntax.optional != Change::Add)
        else {
            return Answer::No;
        };
        let (wanted, keys) = (self.key_of(target), self.mapped_constraint(syntax));
        self.related(wanted, keys).and(|| {
            let (template, key) =
                (self.mapped_template(syntax), self.mapped_parameter_type(syntax));
            let value = self.indexed_access(target, key);
            self.related(template, value)
        })
    }

    fn fits_keys(&mut self, source: TypeId, operand: TypeId) -> Answer {
        let reversed = if let Type::KeyOf(own) = self.get(source) {
            self.related(operand, own)
        } else {
            Answer::No
        };
        reversed
            .or(|| self.known_keys(operand).map_or(Answer::No, |keys| self.related(source, keys)))
    }

    /// Keys that every instantiation of a generic type has.
    fn known_keys(&mut self, ty: TypeId) -> Option<TypeId> {
        if let Type::Tuple { readonly, .. } = self.get(ty) {
            let fixed = fixed_length(&self.tuple_elements(ty));
            let mut keys: Types =
                (0..fixed).map(|position| self.string_literal(&position.to_string())).collect();
            let array =
                self.global_type(if readonly { Global::ReadonlyArray } else { Global::Array }, &[]);
            keys.push(self.key_of(array));
            return Some(self.union(&keys));
        }
        if let Some(syntax) = self.mapped_syntax(ty) {
            let (known, parameter) = (self.mapped_keys(ty), self.mapped_parameter_type(syntax));
            let name = self.renamed(syntax, parameter);
            return Some(self.union(&[known, name]));
        }
        let simplified = self.simplified(ty);
        let bound = if simplified == ty {
            self.constraint(ty).filter(|&bound| bound != ty)?
        } else {
            simplified
        };
        Some(self.key_of(bound))
    }

    fn fits_access(
        &mut self,
        source: TypeId,
        object: TypeId,
        index: TypeId,
        state: IntersectionState,
    ) -> Answer {
        let by_parts = match self.get(source) {
            Type::IndexedAccess { object: own, index: own_index } => {
                self.related(own, object).and(|| self.related(own_index, index))
            }
            _ => Answer::No,
        };
        by_parts.or(|| {
            let (bound, keys) = (self.constraint_or_self(object), self.constraint_or_self(index));
            if let Some(cause) = bound.cause().or(keys.cause()) {
                return Answer::Unknown(cause);
            }
            if !self.relation.is_lenient()
                || self.is_generic_object(bound)
                || self.is_generic_index(keys)
            {
                return Answer::No;
            }
            // A write must suit every key, and a constraint's index signature promises nothing.
            let mut written = Types::new();
            for &key in self.union_members(keys).iter() {
                let is_declared = self
                    .key_of_type(key)
                    .is_some_and(|key| self.checker.property(bound, key).exists() != Answer::No)
                    || self
                        .index_for(bound, key)
                        .found()
                        .is_some_and(|property| property.key == TypeId::NUMBER);
                match self.access_by_key(bound, key) {
                    Some(value) if is_declared || bound == object => written.push(value),
                    _ => return Answer::No,
                }
            }
            let written = self.intersection(&written);
            self.related_in(source, written, state)
        })
    }

    fn fits_conditional(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
    ) -> Answer {
        let Some(syntax) = self.conditional_syntax(target) else { return Answer::No };
        if self.path.targets.is_deeply_nested(CONDITIONAL_EXPANSIONS) {
            return self.path.cut_short();
        }
        let is_sibling = self.conditional_syntax(source).is_some_and(|own| own.node == syntax.node);
        if is_sibling
            || !self.infer_parameters(syntax.node).is_empty()
            || self.depends_on_distribution(syntax)
        {
            return Answer::No;
        }
        let (check, extends) =
            (self.part_of(syntax, syntax.check), self.part_of(syntax, syntax.extends));
        let mut holds_under = |mapper| {
            let (check, extends) =
                (self.instantiate(check, mapper), self.instantiate(extends, mapper));
            self.is_assignable(check, extends)
        };
        let (may_pass, must_pass) =
            (holds_under(crate::MapperId::PERMISSIVE), holds_under(crate::MapperId::RESTRICTIVE));
        let mut fits = |branch| {
            let branch = self.part_of(syntax, branch);
            self.related_in(source, branch, state)
        };
        (!may_pass).or(|| fits(syntax.then)).and(|| must_pass.or(|| fits(syntax.otherwise)))
    }

    /// The compiler's `isDistributionDependent`.
    fn depends_on_distribution(&mut self, syntax: ConditionalSyntax) -> bool {
        let Some(parameter) = self.distributed_parameter(syntax) else { return false };
        [syntax.then, syntax.otherwise].into_iter().any(|branch| {
            let branch = self.type_of_annotation(branch);
            self.mentions(branch, parameter)
        })
    }

    fn fits_template(&mut self, source: TypeId, target: TypeId) -> Answer {
        if let (Type::Template { texts: own, .. }, Type::Template { texts: wanted, .. }) =
            (self.get(source), self.get(target))
        {
            if self.relation == Relation::Comparable {
                let (own, wanted) = (self.names(own), self.names(wanted));
                let (starts, ends) = (
                    [own[0], wanted[0]].map(|text| text.as_str()),
                    [own[own.len() - 1], wanted[wanted.len() - 1]].map(|text| text.as_str()),
                );
                let starts_agree =
                    starts[0].starts_with(starts[1]) || starts[1].starts_with(starts[0]);
                return (starts_agree
                    && (ends[0].ends_with(ends[1]) || ends[1].ends_with(ends[0])))
                .into();
            }
            self.report_unreliable(source, Variance::UNRELIABLE);
        }
        self.matches_pattern(source, target)
    }

    fn fits_generic_mapped(&mut self, source: TypeId, target: TypeId) -> Answer {
        let Some(syntax) =
            self.mapped_syntax(target).filter(|syntax| syntax.optional != Change::Remove)
        else {
            return Answer::No;
        };
        let (template, parameter) =
            (self.mapped_template(syntax), self.mapped_parameter_type(syntax));
        if syntax.rename.is_none()
            && self.get(template) == (Type::IndexedAccess { object: source, index: parameter })
        {
            return Answer::Yes;
        }
        if self.is_generic_mapped(source) {
            return Answer::No;
        }
        let name = self.renamed(syntax, parameter);
        let wanted = if syntax.rename.is_some() { name } else { self.mapped_constraint(syntax) };
        let own = self.named_keys(source);
        let (has_keys, key) = if syntax.optional == Change::Add {
            let shared = self.intersection(&[wanted, own]);
            (
                Answer::from(shared != TypeId::NEVER),
                if syntax.rename.is_some() {
                    shared
                } else {
                    self.intersection(&[shared, parameter])
                },
            )
        } else {
            (self.related(wanted, own), name)
        };
        has_keys.and(|| {
            let present = self.without(template, TypeFlags::NULLABLE);
            match self.get(present) {
                Type::IndexedAccess { object, index }
                    if index == parameter && syntax.rename.is_none() =>
                {
                    self.related(source, object)
                }
                _ => {
                    let value = self.indexed_access(source, key);
                    self.related(value, template)
                }
            }
        })
    }

    pub(super) fn of_generic_source(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
    ) -> Answer {
        match (self.get(source), self.get(target)) {
            (Type::IndexedAccess { .. }, Type::IndexedAccess { .. }) => Answer::No,
            (Type::Parameter { .. }, Type::Parameter { .. })
                if self.relation == Relation::Comparable =>
            {
                let bound = self
                    .constraint(source)
                    .filter(|&bound| self.maybe(bound, TypeFlags::PARAMETER));
                bound.map_or(Answer::No, |bound| self.related(bound, target))
            }
            (Type::Parameter { .. } | Type::IndexedAccess { .. }, _) => {
                let bound = self.constraint(source).unwrap_or(TypeId::UNKNOWN);
                self.related_in(bound, target, state)
                    .or(|| match self.with_this(bound, source) {
                        own if own == bound => Answer::No,
                        own => self.related_in(own, target, state),
                    })
                    .or(|| self.of_mapped_access(source, target))
            }
            (Type::KeyOf(operand), _) => {
                self.related(TypeId::PROPERTY_KEY, target).or(|| {
                    match self.mapped_syntax(operand) {
                        Some(syntax) => self.of_renamed_keys(operand, syntax, target),
                        None => Answer::No,
                    }
                })
            }
            (Type::Conditional { .. }, _) => self.of_conditional(source, target),
            (
                Type::StringMapping { casing, operand },
                Type::StringMapping { casing: wanted, operand: inner },
            ) => Answer::from(casing == wanted).and(|| self.related(operand, inner)),
            (Type::Template { .. }, Type::Template { .. }) => Answer::No,
            _ if self.is(target, TypeFlags::OBJECT) => self.objects(source, target, state),
            (Type::StringMapping { .. }, _) if self.is_pattern(source) => {
                self.related(TypeId::STRING, target)
            }
            _ => match self.base_constraint(source) {
                bound if bound == source => Answer::No,
                bound => self.related(bound, target),
            },
        }
    }

    /// `{ [P in Keys]: X }[K]` is also one of the types under the constraint of `K`.
    fn of_mapped_access(&mut self, source: TypeId, target: TypeId) -> Answer {
        let Type::IndexedAccess { object, index } = self.get(source) else { return Answer::No };
        let Some(keys) = self.is_plainly_mapped(object).then(|| self.constraint(index)).flatten()
        else {
            return Answer::No;
        };
        let values = self.indexed_access(object, keys);
        self.related(values, target)
    }

    fn of_renamed_keys(&mut self, ty: TypeId, syntax: MappedSyntax, target: TypeId) -> Answer {
        let names = if self.keyof_operand(syntax).is_some() {
            self.mapped_keys(ty)
        } else {
            let parameter = self.mapped_parameter_type(syntax);
            self.renamed(syntax, parameter)
        };
        self.related(names, target)
    }

    fn of_conditional(&mut self, source: TypeId, target: TypeId) -> Answer {
        if self.path.sources.is_deeply_nested(CONDITIONAL_EXPANSIONS) {
            return self.path.cut_short();
        }
        let by_branches = match (self.conditional_syntax(source), self.conditional_syntax(target)) {
            (Some(own), Some(wanted)) => self.branches_fit(own, wanted),
            _ => self
                .distributed_constraint(source)
                .map_or(Answer::No, |bound| self.related(bound, target)),
        };
        by_branches
            .or(|| {
                let either = self.either_branch(source);
                self.related(either, target)
            })
            .or(|| {
                let Some(syntax) = self.conditional_syntax(source) else { return Answer::No };
                let otherwise = self.part_of(syntax, syntax.otherwise);
                self.quietly(|this| this.narrowed_branch_fits(syntax, target))
                    .and(|| self.related(otherwise, target))
            })
    }

    fn narrowed_branch_fits(&mut self, syntax: ConditionalSyntax, target: TypeId) -> Answer {
        self.narrowed_true_branch(syntax).map_or(Answer::No, |branch| self.related(branch, target))
    }

    /// Two conditional types with the same test relate branch by branch.
    fn branches_fit(&mut self, mut own: ConditionalSyntax, wanted: ConditionalSyntax) -> Answer {
        let (parameters, wanted_extends) =
            (self.infer_parameters(own.node), self.part_of(wanted, wanted.extends));
        if !parameters.is_empty() {
            let (mut inference, extends) =
                (Inference::new(&parameters, None), self.part_of(own, own.extends));
            self.infer(
                &mut inference,
                wanted_extends,
                extends,
                Priority::NO_CONSTRAINTS | Priority::ALWAYS_STRICT,
            );
            let pairs: Vec<_> =
                parameters.iter().copied().zip(self.inferred_types(&mut inference)).collect();
            own.mapper = self.extended(own.mapper, &pairs);
        }
        let parts = |this: &mut Self, syntax: ConditionalSyntax| {
            [syntax.check, syntax.extends, syntax.then, syntax.otherwise]
                .map(|part| this.force(Deferred::Declared(part, syntax.mapper)))
        };
        let ([check, extends, then, otherwise], [other_check, _, other_then, other_otherwise]) =
            (parts(self, own), parts(self, wanted));
        self.relate(Relation::Identical, extends, wanted_extends)
            .and(|| self.related(check, other_check).or(|| self.related(other_check, check)))
            .and(|| {
                self.related(then, other_then).or(|| self.narrowed_branch_fits(own, other_then))
            })
            .and(|| self.related(otherwise, other_otherwise))
    }

    /// Two mapped types whose keys are still generic. See the compiler's `mappedTypeRelatedTo`.
    pub(super) fn generic_mapped_types(&mut self, source: TypeId, target: TypeId) -> Answer {
        let (Some(own), Some(wanted)) = (self.mapped_syntax(source), self.mapped_syntax(target))
        else {
            return Answer::No;
        };
        let rank = |change| {
            [Change::Remove, Change::Keep, Change::Add].iter().position(|&other| other == change)
        };
        let optionality = self.optionality(source);
        let modifiers_fit = match self.relation {
            Relation::Comparable => true,
            Relation::Identical => {
                (own.optional, own.readonly) == (wanted.optional, wanted.readonly)
            }
            _ => rank(optionality) <= rank(self.optionality(target)),
        };
        let (own_keys, wanted_keys) = (self.mapped_constraint(own), self.mapped_constraint(wanted));
        self.report_unreliable(
            own_keys,
            if optionality == Change::Remove {
                Variance::UNMEASURABLE
            } else {
                Variance::UNRELIABLE
            },
        );
        Answer::from(modifiers_fit).and(|| self.related(wanted_keys, own_keys)).and(|| {
            let parameter = self.mapped_parameter_type(wanted);
            if self.renamed(own, parameter) != self.renamed(wanted, parameter) {
                return Answer::No;
            }
            let template = self.template_for(own, parameter);
            let template =
                if own.optional == Change::Add { self.or_missing(template) } else { template };
            let wanted = self.mapped_template(wanted);
            self.related(template, wanted)
        })
    }
}
