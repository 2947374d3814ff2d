//! Caching and recursion. A pair that is met again holds provisionally.

use rustc_hash::FxHashMap;

use super::{Pair, Relater};
use crate::{Answer, Checker, LayoutId, NodeRef, Origin, SymbolRef, Type, TypeFlags, TypeId};

/// After this many ever newer instantiations on both sides, the compiler takes a pair to hold.
const EXPANSIONS: usize = 3;

#[derive(Default)]
pub(super) struct Path {
    /// The pairs under way, and those that hold if the pairs under way do.
    provisional: Vec<Pair>,
    positions: FxHashMap<Pair, usize>,
    /// The earliest of them that the current answer leans on.
    leans_on: Option<usize>,
    /// A variance that is still being measured was taken on trust, so no yes is certain.
    pub is_tentative: bool,
    /// The current pair splits a union or takes a constraint, which descends on one side only.
    is_one_sided: bool,
    /// Whether the sources, and the targets, have been seen to grow without end.
    expands: [bool; 2],
    pub sources: Vec<TypeId>,
    pub targets: Vec<TypeId>,
}

/// What all instantiations of one piece of syntax share.
#[derive(PartialEq)]
enum Lineage {
    Symbol(SymbolRef),
    Node(NodeRef),
    Tuple(LayoutId),
    Type(TypeId),
}

impl Checker<'_> {
    fn lineage(&mut self, mut ty: TypeId) -> Lineage {
        loop {
            ty = match self.get(ty) {
                Type::Reference { target, .. }
                | Type::Object { origin: Origin::Value(target), .. } => {
                    return Lineage::Symbol(target);
                }
                Type::Object {
                    origin: Origin::TypeLiteral(node) | Origin::Function(node), ..
                }
                | Type::Conditional { node, .. }
                | Type::Parameter { origin: crate::ParameterOrigin::Declared(node), .. } => {
                    return Lineage::Node(node);
                }
                Type::Tuple { layout, .. } => return Lineage::Tuple(layout),
                Type::IndexedAccess { object, .. } => object,
                Type::Mapped { node, .. } => {
                    match self.mapped_syntax(ty).map(|syntax| self.modifiers_type(syntax)) {
                        Some(source) if source < ty && self.is(source, TypeFlags::OBJECT) => source,
                        _ => return Lineage::Node(node),
                    }
                }
                _ => return Lineage::Type(ty),
            };
        }
    }

    /// Whether `stack` holds `limit` instantiations of this type's syntax, each newer than the last.
    pub(crate) fn is_expanding(&mut self, ty: TypeId, stack: &[TypeId], limit: usize) -> bool {
        stack.len() >= limit
            && self.intersection_members(ty).iter().any(|&part| {
                let (lineage, mut count, mut last) = (self.lineage(part), 0, TypeId::ANY);
                for &earlier in stack {
                    if self
                        .intersection_members(earlier)
                        .iter()
                        .any(|&it| self.lineage(it) == lineage)
                    {
                        count += usize::from(earlier >= last);
                        last = earlier;
                    }
                }
                count >= limit
            })
    }
}

impl Path {
    fn lean_on(&mut self, position: usize) {
        self.leans_on = Some(self.leans_on.map_or(position, |earlier| earlier.min(position)));
    }
}

impl Relater<'_, '_> {
    pub(super) fn guarded(&mut self, pair: Pair) -> Answer {
        if let Some(&(answer, doubts)) = self.relations.answers.get(&(self.relation, pair))
            && !(self.explains && answer == Answer::No)
        {
            self.relations.doubts |= doubts;
            return answer;
        }
        if let Some(&position) = self.path.positions.get(&pair) {
            self.path.lean_on(position);
            return Answer::Yes;
        }
        let outer = match self.enter() {
            Ok(outer) => outer,
            Err(cause) => return Answer::Unknown(cause),
        };
        let position = self.path.provisional.len();
        self.path.provisional.push(pair);
        self.path.positions.insert(pair, position);
        let (leaned_on, doubted) =
            (self.path.leans_on.take(), std::mem::take(&mut self.relations.doubts));
        let answer = self.unless_expanding(pair);
        let is_final = self.leave(outer);
        self.settle(pair, position, answer, is_final);
        leaned_on.into_iter().for_each(|position| self.path.lean_on(position));
        self.relations.doubts |= doubted;
        answer
    }

    fn unless_expanding(&mut self, pair @ (source, target, _): Pair) -> Answer {
        let path = &mut self.path;
        let (lengths, outer) =
            ((path.sources.len(), path.targets.len()), (path.is_one_sided, path.expands));
        for (stack, ty) in [(&mut path.sources, source), (&mut path.targets, target)] {
            stack.extend((!path.is_one_sided || stack.last() != Some(&ty)).then_some(ty));
        }
        path.is_one_sided = !(self.checker.is(source, TypeFlags::OBJECT)
            && self.checker.is(target, TypeFlags::OBJECT));
        path.expands = [
            path.expands[0] || self.checker.is_expanding(source, &path.sources, EXPANSIONS),
            path.expands[1] || self.checker.is_expanding(target, &path.targets, EXPANSIONS),
        ];
        let answer = if path.expands == [true; 2] {
            path.lean_on(0);
            Answer::Yes
        } else {
            self.structured(pair)
        };
        (self.path.is_one_sided, self.path.expands) = outer;
        self.path.sources.truncate(lengths.0);
        self.path.targets.truncate(lengths.1);
        answer
    }

    fn settle(&mut self, pair: Pair, position: usize, answer: Answer, is_final: bool) {
        if answer == Answer::Yes && self.path.leans_on.is_some_and(|earliest| earliest < position) {
            return;
        }
        self.path.leans_on = None;
        let (relation, doubts) = (self.relation, self.relations.doubts);
        let keeps = is_final && (answer == Answer::No || !self.path.is_tentative);
        for settled in self.path.provisional.drain(position..) {
            self.path.positions.remove(&settled);
            if keeps && (answer == Answer::Yes || settled == pair) {
                self.checker.relations.answers.insert((relation, settled), (answer, doubts));
            }
        }
    }
}
