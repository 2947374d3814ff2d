//! The signatures of a union.

use crate::types::Elements;
use crate::{
    Answer, Cause, Checker, Deferred, Element, ElementKind, Relation, Signature, SignatureId,
    TypeId,
};

const WIDE_RESULT: usize = 8;

impl Checker<'_> {
    /// The signatures that can be called on whichever member the value is. The compiler's
    /// `getUnionSignatures`.
    pub(super) fn union_signatures(
        &mut self,
        lists: &[&[SignatureId]],
    ) -> Result<Vec<SignatureId>, Cause> {
        if lists.is_empty() || lists.iter().any(|list| list.is_empty()) {
            return Ok(Vec::new());
        }
        let mut common = Vec::new();
        for (position, list) in lists.iter().enumerate() {
            for &signature in *list {
                if self.matching_signature(&common, signature, false)?.is_none()
                    && let Some(matches) = self.matching_signatures(lists, signature, position)?
                {
                    common.push(matches.into_iter().try_fold(signature, |joined, other| {
                        self.join_signatures(joined, other, true)
                    })?);
                }
            }
        }
        if !common.is_empty() {
            return Ok(common);
        }
        let mut overloaded = lists.iter().filter(|list| list.len() > 1);
        let (leading, None) = (overloaded.next().unwrap_or(&lists[0]), overloaded.next()) else {
            return Err(Cause::Unsupported);
        };
        let join_others = |&first: &SignatureId| {
            let mut others = lists.iter().filter(|&list| list != leading);
            others.try_fold(first, |joined, list| self.join_signatures(joined, list[0], false))
        };
        leading.iter().map(join_others).collect()
    }

    /// For each list, a signature that takes the calls of this one from the list at `position`. The
    /// compiler's `findMatchingSignatures`.
    fn matching_signatures(
        &mut self,
        lists: &[&[SignatureId]],
        signature: SignatureId,
        position: usize,
    ) -> Result<Option<Vec<SignatureId>>, Cause> {
        let is_generic = !self.signature(signature).type_parameters.is_empty();
        if is_generic && position > 0 {
            return Ok(None);
        }
        let mut matches = Vec::new();
        for (_, list) in lists.iter().enumerate().filter(|&(at, _)| at != position) {
            let found = match self.matching_signature(list, signature, false)? {
                None if !is_generic => self.matching_signature(list, signature, true)?,
                exact => exact,
            };
            let Some(found) = found else { return Ok(None) };
            matches.push(found);
        }
        Ok(Some(matches))
    }

    /// A partial match may have further optional parameters, and wider ones.
    /// See the compiler's `findMatchingSignature`.
    fn matching_signature(
        &mut self,
        list: &[SignatureId],
        wanted: SignatureId,
        is_partial: bool,
    ) -> Result<Option<SignatureId>, Cause> {
        for &own in list {
            let matches = if is_partial {
                self.takes_calls_of(own, wanted)
            } else {
                Answer::from(own == wanted).or(|| self.same_parameters(wanted, own))
            };
            if matches.decided()? {
                return Ok(Some(own));
            }
        }
        Ok(None)
    }

    fn takes_calls_of(&mut self, own: SignatureId, wanted: SignatureId) -> Answer {
        let (own, wanted) = (self.signature(own), self.signature(wanted));
        if !own.type_parameters.is_empty() || self.min_arguments(&own) > self.min_arguments(&wanted)
        {
            return Answer::No;
        }
        Answer::all((0..self.parameter_count(&wanted)).map(|position| {
            let [taken, passed] = [&own, &wanted]
                .map(|signature| self.type_at(signature, position).unwrap_or(TypeId::ANY));
            self.relate(Relation::Subtype, passed, taken)
        }))
    }

    /// Takes what both take, and returns what either returns.
    /// See the compiler's `combineSignaturesOfUnionMembers`.
    fn join_signatures(
        &mut self,
        left: SignatureId,
        mut right: SignatureId,
        is_twin: bool,
    ) -> Result<SignatureId, Cause> {
        if left == right {
            return Ok(left);
        }
        let first = self.signature(left);
        let mut type_parameters = first.type_parameters.clone();
        match self.signature(right).type_parameters.len() {
            _ if type_parameters.is_empty() => {
                type_parameters = self.signature(right).type_parameters.clone()
            }
            0 => {}
            count if count == type_parameters.len() => {
                right = self.apply_signature(right, &type_parameters)
            }
            _ => return Err(Cause::Unsupported),
        }
        let returned = [self.return_type(left), self.return_type(right)];
        // Reducing at each of many joins would take cubic time, and changes no value of the union.
        let is_wide = self.union_members(returned[0]).len() > WIDE_RESULT;
        let returned =
            if is_wide { self.union(&returned) } else { self.union_of_supertypes(&returned) };
        let joined = if is_twin {
            let is_guard =
                self.predicate(left).is_some_and(|guard| self.predicate(right) == Some(guard));
            Signature {
                returns: if is_guard { first.returns } else { Deferred::Known(returned) },
                ..Signature::clone(&first)
            }
        } else {
            let parameters = self.intersected_parameters(&first, &self.signature(right));
            Signature {
                declaration: first.declaration,
                type_parameters,
                outer: first.outer,
                ..self.plain_signature(parameters, returned)
            }
        };
        Ok(self.add_signature(joined))
    }

    /// The compiler's `combineUnionParameters`.
    fn intersected_parameters(&mut self, left: &Signature, right: &Signature) -> TypeId {
        let required = self.min_arguments(left).max(self.min_arguments(right));
        let has_rest = [self.has_variable_rest(left), self.has_variable_rest(right)];
        let fixed = (self.parameter_count(left) - usize::from(has_rest[0]))
            .max(self.parameter_count(right) - usize::from(has_rest[1]));
        let element = |position| {
            let both = [left, right].map(|signature| {
                self.type_at(signature, position).map_or(TypeId::UNKNOWN, |ty| self.reduced(ty))
            });
            let kind = match position {
                _ if position == fixed => ElementKind::Rest,
                _ if position < required => ElementKind::Required,
                _ => ElementKind::Optional,
            };
            Element::new(kind, self.intersection(&both))
        };
        let elements: Elements =
            (0..fixed + usize::from(has_rest.contains(&true))).map(element).collect();
        self.tuple(&elements, false)
    }
}
