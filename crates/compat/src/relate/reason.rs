//! Why a relation does not hold.

use super::Relater;
use crate::{Answer, Property, SignatureId, SignatureKind, TypeId};

/// The way from the compared types down to the pair at fault, and what is wrong there.
#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    pub steps: Vec<Step>,
    pub source: TypeId,
    pub target: TypeId,
    pub fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub enum Step {
    Property { source: Property, target: Property },
    /// Below it the sides are swapped: what the target's caller may pass, `passed`, must fit what
    /// the source takes, `taken`. `bivariant` says that the compiler would accept either direction.
    Parameter { position: usize, source: SignatureId, target: SignatureId, passed: TypeId, taken: TypeId, bivariant: bool },
    This,
    Return,
    Element(Option<usize>),
    Index(TypeId),
    TypeArgument(usize),
    /// A write through the target's mutable slot. Below it the sides are swapped.
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Mismatch,
    MissingProperty(Property),
    /// Optional in the source, required in the target.
    OptionalProperty(Property),
    /// Private or protected on one side, and not the same member on the other.
    Visibility(Property),
    ExcessProperty(Property),
    NoCommonProperty,
    MissingSignature(SignatureKind),
    MissingIndex(TypeId),
    /// The source needs more arguments than the target's callers pass.
    Arity,
    Predicate,
    /// An abstract or hidden constructor where one that can be called is wanted.
    Constructor,
    Length,
    ReadonlyList,
    LostReadonly(Property),
}

impl Relater<'_, '_> {
    pub(super) fn fail(&mut self, source: TypeId, target: TypeId, fault: Fault) -> Answer {
        if self.explains {
            self.reason = Some(Reason { steps: Vec::new(), source, target, fault });
        }
        Answer::No
    }

    /// Notes that `answer` was found one step further in.
    pub(super) fn through(&mut self, step: Step, answer: Answer) -> Answer {
        if let (Answer::No, Some(reason)) = (answer, &mut self.reason) {
            reason.steps.push(step);
        }
        answer
    }

    pub(super) fn related_through(&mut self, step: Step, source: TypeId, target: TypeId) -> Answer {
        let answer = self.related(source, target);
        self.through(step, answer)
    }

    /// Tries an alternative whose failure would explain nothing.
    pub(super) fn quietly(&mut self, attempt: impl FnOnce(&mut Self) -> Answer) -> Answer {
        if !self.explains {
            return attempt(self);
        }
        let reason = self.reason.take();
        self.explains = false;
        let answer = attempt(self);
        (self.explains, self.reason) = (true, reason);
        answer
    }
}
