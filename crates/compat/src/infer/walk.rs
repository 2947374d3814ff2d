//! The walk that matches a source against a target and notes candidates.

use super::{Inferrer, Priority};
use crate::types::number_in;
use crate::{Answer, Cause, Literal, Relation, SymbolRef, Type, TypeFlags, TypeId, Variance};

/// The walk stops after this many ever newer instantiations on both sides.
const EXPANSIONS: u16 = 2;

impl Inferrer<'_, '_> {
    pub(super) fn from(&mut self, source: TypeId, target: TypeId) {
        if let Some(cause) = target.cause() {
            return self.mark_unresolved(None, cause);
        }
        if !self.is(target, TypeFlags::HAS_PARAMETERS | TypeFlags::HAS_UNRESOLVED)
            || self.is(target, TypeFlags::NO_INFER)
        {
            return;
        }
        if let Some(cause) = source.cause() {
            return self.mark_unresolved(Some(target), cause);
        }
        match self.enter() {
            Err(cause) => self.mark_unresolved(Some(target), cause),
            Ok(outer) => {
                self.match_types(source, target);
                self.leave(outer);
            }
        }
    }

    /// We cannot see what would be inferred here, so the parameters in `target` become unresolved.
    pub(super) fn mark_unresolved(&mut self, target: Option<TypeId>, cause: Cause) {
        self.spread(target, TypeId::unresolved(cause));
    }

    /// Makes `candidate` a candidate for every parameter in `target`.
    fn spread(&mut self, target: Option<TypeId>, candidate: TypeId) {
        for position in 0..self.inference.candidates.len() {
            if target.is_none_or(|target| {
                self.mentions(target, self.inference.candidates[position].parameter)
            }) {
                self.add_candidate(position, candidate);
            }
        }
    }

    pub(super) fn with_priority(&mut self, added: Priority, source: TypeId, target: TypeId) {
        let outer = self.priority;
        self.priority |= added;
        self.from(source, target);
        self.priority = outer;
    }

    pub(super) fn contravariantly(&mut self, source: TypeId, target: TypeId) {
        self.is_contravariant = !self.is_contravariant;
        self.from(source, target);
        self.is_contravariant = !self.is_contravariant;
    }

    fn add_candidate(&mut self, position: usize, candidate: TypeId) {
        let (priority, is_upper) = (self.priority, self.is_contravariant && !self.is_bivariant);
        self.best = self.best.min(Some(priority));
        let parameter = self.inference.candidates[position].parameter;
        let is_nested = !priority.contains(Priority::RETURN_TYPE)
            && !self.checker.is_at_top_level(self.original_target, parameter);
        let known = &mut self.inference.candidates[position];
        if known.is_fixed {
            return;
        }
        if priority < known.priority {
            (known.lower, known.upper, known.is_top_level, known.priority) =
                (Default::default(), Default::default(), true, priority);
        }
        let list = if is_upper { &mut known.upper } else { &mut known.lower };
        if priority == known.priority && !list.contains(&candidate) {
            list.push(candidate);
        }
        known.is_top_level &= !is_nested;
        self.inference.forget_choices();
    }

    /// The compiler's `inferFromTypes`.
    fn match_types(&mut self, source: TypeId, target: TypeId) {
        if source == TypeId::WILDCARD {
            return self.spread(Some(target), source);
        }
        if let Some(((alias, own), (other, wanted))) =
            self.alias_of(target).and_then(|wanted| Some((self.alias_of(source)?, wanted)))
            && alias == other
        {
            return self.arguments(alias, &own, &wanted);
        }
        let Some((source, mut target)) = self.without_matching_members(source, target) else {
            return;
        };
        if let Some(position) = self.inference.position(target) {
            if !self.is(source, TypeFlags::NON_INFERRABLE) {
                self.add_candidate(position, source);
            }
            return;
        }
        if self.is(target, TypeFlags::INDEXED_ACCESS) && !self.is(source, TypeFlags::INDEXED_ACCESS)
        {
            target = self.simplified(target);
            if !self.is(target, TypeFlags::INDEXED_ACCESS) {
                return self.from(source, target);
            }
        }
        self.by_kind(source, target);
    }

    fn by_kind(&mut self, source: TypeId, target: TypeId) {
        match (self.get(source), self.get(target)) {
            (Type::Reference { target: own, .. }, Type::Reference { target: generic, .. })
                if own == generic
                    && !(self.is(source, TypeFlags::HAS_LAZY)
                        && self.is(target, TypeFlags::HAS_LAZY)) =>
            {
                let (own, wanted) = (self.type_arguments(source), self.type_arguments(target));
                self.arguments(generic, &own, &wanted);
            }
            (Type::KeyOf(own), Type::KeyOf(wanted)) => self.contravariantly(own, wanted),
            (_, Type::KeyOf(wanted))
                if source == TypeId::STRING || self.is_literal_type(source) =>
            {
                let object = self.object_with_keys(source);
                self.is_contravariant = !self.is_contravariant;
                self.with_priority(Priority::LITERAL_KEYS, object, wanted);
                self.is_contravariant = !self.is_contravariant;
            }
            (
                Type::IndexedAccess { object, index },
                Type::IndexedAccess { object: wanted, index: wanted_index },
            ) => {
                self.from(object, wanted);
                self.from(index, wanted_index);
            }
            (
                Type::StringMapping { casing, operand },
                Type::StringMapping { casing: other, operand: wanted },
            ) if casing == other => {
                self.from(operand, wanted);
            }
            (Type::NoInfer(operand), _) => self.from(operand, target),
            (_, Type::Conditional { .. }) => self.once(source, target, Self::conditional_target),
            (_, Type::Union(members)) => self.union_target(source, &self.list(members)),
            (_, Type::Intersection(members)) => {
                self.intersection_target(source, &self.list(members))
            }
            (Type::Union(members), _) => {
                self.list(members).iter().for_each(|&member| self.from(member, target))
            }
            (_, Type::Template { .. }) => self.template_target(source, target),
            _ if self.is(target, TypeFlags::OBJECT) => self.object_target(source, target),
            (_, Type::KeyOf(_)) if !self.priority.contains(Priority::NO_CONSTRAINTS) => {
                let bound = self.base_constraint(source);
                if bound != source && self.is(bound, TypeFlags::UNION) {
                    self.from(bound, target);
                }
            }
            _ => {}
        }
    }

    fn object_target(&mut self, source: TypeId, target: TypeId) {
        let mut source = self.reduced(source);
        if self.is_generic_mapped(target) && self.is_generic_mapped(source) {
            self.generic_mapped_types(source, target);
        }
        let keeps_variables = self.priority.contains(Priority::NO_CONSTRAINTS)
            && self.is(source, TypeFlags::INTERSECTION | TypeFlags::INSTANTIABLE);
        if !keeps_variables {
            let apparent = self.apparent(source);
            if apparent != source && !self.is(apparent, TypeFlags::OBJECT | TypeFlags::INTERSECTION)
            {
                return self.from(apparent, target);
            }
            source = apparent;
        }
        if self.is(source, TypeFlags::OBJECT | TypeFlags::INTERSECTION) {
            self.once(source, target, Self::objects);
        }
    }

    /// The compiler's `inferFromTypeArguments`.
    pub(super) fn arguments(&mut self, generic: SymbolRef, own: &[TypeId], wanted: &[TypeId]) {
        // Measuring a variance is expensive, and no use where each argument only repeats a candidate.
        let mut pairs = own.iter().zip(wanted);
        let is_repeated = pairs.all(|(&own, &wanted)| self.adds_nothing(own, wanted));
        let variances = (!is_repeated).then(|| self.variances(generic, Relation::Assignable).ok());
        let variances = variances.flatten().unwrap_or_default();
        for (position, (&own, &wanted)) in own.iter().zip(wanted).enumerate() {
            match variances
                .get(position)
                .map(|&variance| variance & (Variance::COVARIANT | Variance::CONTRAVARIANT))
            {
                Some(Variance::CONTRAVARIANT) => self.contravariantly(own, wanted),
                _ => self.from(own, wanted),
            }
        }
    }

    fn adds_nothing(&self, source: TypeId, target: TypeId) -> bool {
        !self.is(target, TypeFlags::HAS_PARAMETERS)
            || !self.is_contravariant
                && self.inference.position(target).is_some_and(|position| {
                    let known = &self.inference.candidates[position];
                    known.priority <= self.priority && known.lower[..] == [source]
                })
    }

    /// Walks a pair that may recur at most once. See the compiler's `invokeOnce`.
    fn once(&mut self, source: TypeId, target: TypeId, walk: fn(&mut Self, TypeId, TypeId)) {
        if let Some(&found) = self.visited.get(&(source, target)) {
            self.best = self.best.min(found);
            return;
        }
        self.visited.insert((source, target), None);
        let outer = self.best.replace(Priority::NONE_YET);
        let lengths = (self.sources.len(), self.targets.len());
        self.sources.push(self.checker, source);
        self.targets.push(self.checker, target);
        if self.sources.is_deeply_nested(EXPANSIONS) && self.targets.is_deeply_nested(EXPANSIONS) {
            self.best = None;
        } else {
            walk(self, source, target);
        }
        self.sources.truncate(lengths.0);
        self.targets.truncate(lengths.1);
        self.visited.insert((source, target), self.best);
        self.best = self.best.min(outer);
    }

    /// The compiler's `inferToConditionalType`.
    fn conditional_target(&mut self, source: TypeId, target: TypeId) {
        let Some(wanted) = self.conditional_syntax(target) else { return };
        let parts = [wanted.check, wanted.extends, wanted.then, wanted.otherwise]
            .map(|part| self.part_of(wanted, part));
        if let Some(own) = self.conditional_syntax(source) {
            for (part, wanted) in
                [own.check, own.extends, own.then, own.otherwise].into_iter().zip(parts)
            {
                let part = self.part_of(own, part);
                self.from(part, wanted);
            }
            return;
        }
        let outer = self.priority;
        self.priority.set(Priority::CONTRAVARIANT_CONDITIONAL, self.is_contravariant);
        self.alternatives(source, &parts[2..]);
        self.priority = outer;
    }

    /// The compiler's `inferToTemplateLiteralType`.
    fn template_target(&mut self, source: TypeId, target: TypeId) {
        let Type::Template { texts, parts } = self.get(target) else { return };
        let pieces = self.split_by_template(source, target);
        if pieces.is_none() && !self.names(texts).iter().all(|&text| text == "") {
            return;
        }
        for (position, &part) in self.list(parts).iter().enumerate() {
            let piece = pieces.as_ref().map_or(TypeId::NEVER, |pieces| pieces[position]);
            let piece = self.read_as_constraint(piece, part).unwrap_or(piece);
            self.from(piece, part);
        }
    }

    /// For `infer N extends number`, the text `"12"` gives the number.
    fn read_as_constraint(&mut self, piece: TypeId, parameter: TypeId) -> Option<TypeId> {
        self.inference.position(parameter)?;
        let Literal::String(text) = self.literal_value(piece)? else { return None };
        let constraint = self.base_constraint(parameter);
        if self.is_assignable(piece, constraint) != Answer::No {
            return None;
        }
        let number = text
            .as_number()
            .filter(|_| number_in(text.as_str()).is_some())
            .map(|_| Literal::Number(text));
        let digits = text
            .as_str()
            .parse::<i128>()
            .ok()
            .filter(|integer| integer.to_string() == text.as_str())
            .map(|_| Literal::BigInt(text));
        let mut readings: Vec<_> =
            number.into_iter().chain(digits).map(|value| self.literal(value)).collect();
        readings.extend(match text.as_str() {
            "true" => Some(TypeId::TRUE),
            "false" => Some(TypeId::FALSE),
            "null" => Some(TypeId::NULL),
            "undefined" => Some(TypeId::UNDEFINED),
            _ => None,
        });
        let member =
            self.union_members(constraint).iter().copied().find(|&member| {
                self.literal_value(member).is_some_and(|value| text == value.text())
            });
        member.or_else(|| {
            readings
                .into_iter()
                .find(|&reading| self.is_assignable(reading, constraint) == Answer::Yes)
        })
    }
}
