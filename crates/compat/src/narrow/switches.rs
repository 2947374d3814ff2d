//! Narrowing by the cases of a `switch`.

use std::ops::Range;
use std::rc::Rc;

use soundcheck_symbols::{Kind, Name, UnaryOp};

use super::guards::Guard;
use super::{Facts, Narrowed};
use crate::{Answer, Cause, Checker, NodeRef, TypeFlags, TypeId, Types};

impl Checker<'_> {
    /// The test of each case. `default` has none.
    fn case_tests(&self, switch: NodeRef) -> Vec<Option<NodeRef>> {
        let module = self.module(switch.file);
        let Kind::Switch { cases, .. } = module.kind(switch.node) else { return Vec::new() };
        let test = |&case| match module.kind(case) {
            Kind::Case { test, .. } => test.map(|test| switch.to(test)),
            _ => None,
        };
        module.list(cases).iter().map(test).collect()
    }

    /// The type of each case's test, `never` for `default`, and last the union of them all.
    fn case_types(&mut self, switch: NodeRef) -> Result<Rc<[TypeId]>, Cause> {
        let types = self.memo(
            |this| &mut this.flows.case_types,
            switch,
            |this| {
                let mut types = Vec::new();
                for test in this.case_tests(switch) {
                    let ty = test.map_or(TypeId::NEVER, |test| this.type_of_expression(test));
                    types.push(this.regular(ty));
                }
                types.push(this.union(&types));
                types.into()
            },
        );
        types[types.len() - 1].resolved().map(|_| types)
    }

    /// The text of each case in a `switch` on `typeof`, if all are literals.
    fn case_texts(&self, switch: NodeRef) -> Option<Vec<Option<Name>>> {
        let text = |test: Option<NodeRef>| match test.map(|test| self.kind(test)) {
            Some(Kind::String(text)) => Some(Some(text)),
            other => other.is_none().then_some(None),
        };
        self.case_tests(switch).into_iter().map(text).collect()
    }

    /// The compiler's `getTypeAtSwitchClause`.
    pub(super) fn narrow_by_cases(
        &mut self,
        guard: Guard,
        mut ty: TypeId,
        switch: NodeRef,
        chosen: Range<usize>,
    ) -> Narrowed {
        let Kind::Switch { subject, .. } = self.kind(switch) else { return Ok(ty) };
        let subject = switch.to(subject);
        match self.kind(subject) {
            _ if self.is_reference(guard.reference, subject) => {
                return self.narrow_by_values(ty, switch, chosen);
            }
            Kind::Boolean(true) => return self.narrow_by_tests(guard, ty, switch, chosen),
            Kind::Unary { operator: UnaryOp::TypeOf, operand }
                if self.is_reference(guard.reference, switch.to(operand)) =>
            {
                return self.narrow_by_texts(ty, switch, chosen);
            }
            Kind::Unary { operator: UnaryOp::TypeOf, operand } => {
                let texts = self.case_texts(switch).unwrap_or_default();
                let texts = texts.get(chosen).filter(|text| !text.is_empty());
                let is_present = texts.is_some_and(|cases| {
                    cases.iter().all(|text| text.is_some_and(|text| text != "undefined"))
                });
                return if is_present {
                    self.present_if_chained(guard, ty, switch.to(operand))
                } else {
                    Ok(ty)
                };
            }
            _ if !chosen.is_empty() && self.is_chained_through(guard, subject) => {
                let types = self.case_types(switch)?;
                if !types[chosen.clone()]
                    .iter()
                    .any(|&ty| self.is(ty, TypeFlags::UNDEFINED | TypeFlags::NEVER))
                {
                    ty = self.assuming(ty, Facts::PRESENT)?;
                }
            }
            _ => {}
        }
        if self.discriminant(guard, ty, subject).is_some() {
            let types = self.case_types(switch)?;
            if let Some(tagged) = self.members_by_tags(guard, ty, subject, &types[chosen.clone()]) {
                return Ok(tagged);
            }
        }
        self.narrow_by_discriminant(guard, ty, subject, |this, tag| {
            this.narrow_by_values(tag, switch, chosen)
        })
    }

    /// The compiler's `narrowTypeBySwitchOnDiscriminant`.
    fn narrow_by_values(&mut self, ty: TypeId, switch: NodeRef, chosen: Range<usize>) -> Narrowed {
        let types = self.case_types(switch)?;
        let (own, all) = (&types[chosen], types[types.len() - 1]);
        let is_default = own.is_empty() || own.contains(&TypeId::NEVER);
        let values = self.union(own);
        if ty == TypeId::UNKNOWN && !is_default {
            let ground = |this: &mut Self, ty| {
                if this.is(ty, TypeFlags::OBJECT) { TypeId::NON_PRIMITIVE } else { ty }
            };
            return Ok(self.map_union(values, ground));
        }
        let is_listed = !self.some_member(ty, TypeFlags::STRUCTURED | TypeFlags::INSTANTIABLE)
            && self.is_subset(values, ty);
        let matched = if is_listed || values == TypeId::NEVER {
            values
        } else {
            let matched = self.try_filter(ty, |this, member| this.overlaps(member, values))?;
            self.with_literals_of(matched, values)
        };
        if !is_default {
            return Ok(matched);
        }
        let mut units = Types::from_slice(&types[..types.len() - 1]);
        units.retain(|ty| self.is(*ty, TypeFlags::UNIT));
        let units = if units.len() + 1 == types.len() { all } else { self.union(&units) };
        let missed = if units == TypeId::NEVER { ty } else { self.without_unit(ty, units)? };
        Ok(self.union(&[matched, missed]))
    }

    /// The compiler's `narrowTypeBySwitchOnTypeOf`.
    fn narrow_by_texts(&mut self, ty: TypeId, switch: NodeRef, chosen: Range<usize>) -> Narrowed {
        let Some(texts) = self.case_texts(switch) else { return Ok(ty) };
        let own = &texts[chosen];
        if own.is_empty() || own.contains(&None) {
            let others = texts.iter().filter(|text| !own.contains(text)).flatten();
            return self.with_facts(
                ty,
                others.map(|&text| Facts::of_typeof(text)).collect::<Facts>().when(false),
            );
        }
        let types = own
            .iter()
            .flatten()
            .map(|&text| self.with_typeof(ty, text))
            .collect::<Result<Types, _>>()?;
        Ok(self.union(&types))
    }

    /// `switch (true)`, where each case is a condition.
    /// See the compiler's `narrowTypeBySwitchOnTrue`.
    fn narrow_by_tests(
        &mut self,
        guard: Guard,
        mut ty: TypeId,
        switch: NodeRef,
        chosen: Range<usize>,
    ) -> Narrowed {
        let tests = self.case_tests(switch);
        let own = &tests[chosen.clone()];
        let is_default = own.is_empty() || own.contains(&None);
        let later = if is_default { &tests[chosen.end..] } else { &[] };
        for &failed in tests[..chosen.start].iter().chain(later).flatten() {
            ty = self.narrow(guard, ty, failed, false)?;
        }
        if is_default {
            return Ok(ty);
        }
        let types = own
            .iter()
            .flatten()
            .map(|&test| self.narrow(guard, ty, test, true))
            .collect::<Result<Types, _>>()?;
        Ok(self.union(&types))
    }

    /// Whether the cases cover every value of the subject.
    /// See the compiler's `isExhaustiveSwitchStatement`.
    pub(super) fn is_exhaustive(&mut self, switch: NodeRef) -> Answer {
        let covers = |this: &mut Self| {
            this.covers_subject(switch).map_or_else(Answer::Unknown, Answer::from)
        };
        match self.memo(|this| &mut this.flows.exhaustive, switch, covers) {
            // In a loop the subject's type can depend on this answer, and the compiler then says no.
            Answer::Unknown(Cause::Circular) => Answer::No,
            answer => answer,
        }
    }

    fn covers_subject(&mut self, switch: NodeRef) -> Result<bool, Cause> {
        let Kind::Switch { subject, .. } = self.kind(switch) else { return Ok(false) };
        if let Kind::Unary { operator: UnaryOp::TypeOf, operand } = self.kind(switch.to(subject)) {
            let Some(texts) = self.case_texts(switch) else { return Ok(false) };
            let covered: Facts = texts.into_iter().flatten().map(Facts::of_typeof).collect();
            let operand = self.type_of_expression(switch.to(operand));
            return (!self.may_be(operand, covered.when(false))).decided();
        }
        let subject = self.type_of_expression(switch.to(subject));
        let subject = self.base_constraint(subject).resolved()?;
        if !self.is_literal_type(subject) {
            return Ok(false);
        }
        let types = self.case_types(switch)?;
        let subject = self.map_union(subject, |_, member| {
            if member == TypeId::MISSING { TypeId::UNDEFINED } else { member }
        });
        Ok(self.is_subset(subject, types[types.len() - 1]))
    }
}
