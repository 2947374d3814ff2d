//! Caching and recursion, as in the compiler's `recursiveTypeRelatedTo`.
//!
//! A pair that is met again while it is being compared is assumed to hold. Answers that rest on such
//! an assumption stay on the maybe stack until the assumed pair is settled, and are cached only if it
//! did hold.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Pair, Relater};
use crate::budget::Cost;
use crate::types::TypeStack;
use crate::{Answer, TypeFlags};

/// After this many growing instantiations on both sides, the compiler takes a pair to hold.
const EXPANSIONS: u16 = 3;

/// A maybe stack up to this long is searched without an index.
const MAX_SCANNED: usize = 16;

#[derive(Default)]
pub(super) struct Path {
    /// The pairs under way, and those whose answer assumes that the pairs under way hold.
    maybe: SmallVec<[(Pair, Answer); 4]>,
    /// The positions in `maybe` from `MAX_SCANNED` on.
    positions: FxHashMap<Pair, usize>,
    /// The earliest of them that the current answer assumes.
    assumes: Option<usize>,
    /// A comparison was cut short. Where that happens depends on the way there, so only the answer
    /// for the outermost pair can be cached.
    is_cut_short: bool,
    /// The current pair splits a union or takes a constraint, which descends on one side only.
    is_one_sided: bool,
    /// Whether the sources, and the targets, have been seen to grow without end.
    expands: [bool; 2],
    pub sources: TypeStack,
    pub targets: TypeStack,
}

impl Path {
    fn assume(&mut self, position: usize) {
        self.assumes = Some(self.assumes.map_or(position, |earlier| earlier.min(position)));
    }

    /// Takes the current pair to hold, for the sake of this one comparison.
    pub fn cut_short(&mut self) -> Answer {
        self.is_cut_short = true;
        self.assume(0);
        Answer::Yes
    }

    fn position(&self, pair: Pair) -> Option<usize> {
        let scanned = self.maybe.iter().take(MAX_SCANNED).position(|entry| entry.0 == pair);
        scanned.or_else(|| self.positions.get(&pair).copied())
    }

    fn push(&mut self, pair: Pair) -> usize {
        let position = self.maybe.len();
        self.maybe.push((pair, Answer::Yes));
        if position >= MAX_SCANNED {
            self.positions.insert(pair, position);
        }
        position
    }

    fn truncate(&mut self, length: usize) {
        for (pair, _) in self.maybe.iter().skip(length.max(MAX_SCANNED)) {
            self.positions.remove(pair);
        }
        self.maybe.truncate(length);
    }
}

impl Relater<'_, '_> {
    pub(super) fn guarded(&mut self, pair: Pair) -> Answer {
        let known = self.checker.relations.answers.get_mut(&(self.relation, pair));
        if let Some(&mut (answer, unreliability, ref mut cost)) = known
            && !(self.explains && answer == Answer::No)
        {
            let cost = cost.claim(self.checker.budget.payer);
            self.relations.unreliability |= unreliability;
            return self.charge(cost).map_or_else(Answer::Unknown, |()| answer);
        }
        if let Some(position) = self.path.position(pair) {
            self.path.assume(position);
            return self.path.maybe[position].1;
        }
        let outer = match self.enter() {
            Ok(outer) => outer,
            Err(cause) => return Answer::Unknown(cause),
        };
        let position = self.path.push(pair);
        let (assumed, outer_unreliability) =
            (self.path.assumes.take(), std::mem::take(&mut self.relations.unreliability));
        let answer = self.unless_expanding(pair);
        let cost = self.leave(outer);
        self.settle(position, answer, cost);
        assumed.into_iter().for_each(|position| self.path.assume(position));
        self.relations.unreliability |= outer_unreliability;
        answer
    }

    fn unless_expanding(&mut self, pair @ (source, target, _): Pair) -> Answer {
        let path = &mut self.path;
        let (lengths, outer) =
            ((path.sources.len(), path.targets.len()), (path.is_one_sided, path.expands));
        let sides = [(&mut path.sources, source), (&mut path.targets, target)];
        for ((stack, ty), expands) in sides.into_iter().zip(&mut path.expands) {
            if !path.is_one_sided || stack.top() != Some(ty) {
                stack.push(self.checker, ty);
                *expands |= stack.is_deeply_nested(EXPANSIONS);
            }
        }
        path.is_one_sided = !(self.checker.is(source, TypeFlags::OBJECT)
            && self.checker.is(target, TypeFlags::OBJECT));
        let answer =
            if path.expands == [true; 2] { path.cut_short() } else { self.structured(pair) };
        (self.path.is_one_sided, self.path.expands) = outer;
        self.path.sources.truncate(lengths.0);
        self.path.targets.truncate(lengths.1);
        answer
    }

    /// Without a cost, the answer depends on something unfinished outside this comparison.
    fn settle(&mut self, position: usize, answer: Answer, cost: Option<Cost>) {
        let path = &mut self.path;
        if answer != Answer::Yes {
            path.truncate(position + 1);
            path.maybe[position].1 = answer;
        }
        if cost.is_none() {
            path.assume(0);
        }
        if answer != Answer::No && path.assumes.is_some_and(|earliest| earliest < position) {
            return;
        }
        if position == 0 && std::mem::take(&mut path.is_cut_short) {
            path.truncate(1);
        }
        if let Some(mut cost) = cost {
            let relations = &mut self.checker.relations;
            for &(pair, answer) in &path.maybe[position..] {
                relations
                    .answers
                    .insert((self.relation, pair), (answer, relations.unreliability, cost));
                cost = cost.without_steps();
            }
        }
        path.assumes = None;
        path.truncate(position);
    }
}
