//! What a condition comes to under the assumptions.

use soundcheck_symbols::{BinaryOp, Kind, NodeId, UnaryOp};

use super::{Reading, Walk};
use crate::enums::is_falsy;
use crate::syntax::{listed_items, without_assertions};
use crate::{Answer, Global, Literal, Lookup, PropertyKey, SignatureKind, TypeFlags, TypeId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Truth {
    Is(bool),
    /// It can go either way.
    Free,
    Unknown,
}

impl Truth {
    fn when(self, holds: bool) -> Self {
        if let Self::Is(value) = self { Self::Is(value == holds) } else { self }
    }

    fn and(self, other: impl FnOnce() -> Self) -> Self {
        if self == Self::Is(false) {
            return self;
        }
        match (self, other()) {
            (Self::Is(_), other) | (_, other @ (Self::Is(false) | Self::Unknown)) => other,
            _ => self,
        }
    }
}

impl Walk<'_, '_, '_> {
    pub(super) fn truth(&mut self, test: NodeId) -> Truth {
        use BinaryOp::{EqEq, EqEqEq, Gt, GtEq, Lt, LtEq, NotEq, NotEqEq};
        let (module, test) = (self.module, without_assertions(self.module, test));
        let decided = match module.kind(test) {
            Kind::Boolean(value) => Some(value),
            Kind::Unary { operator: UnaryOp::Bang, operand } => {
                return self.truth(operand).when(false);
            }
            Kind::Binary { operator: BinaryOp::LogicalAnd, left, right } => {
                return self.truth(left).and(|| self.truth(right));
            }
            Kind::Binary { operator: BinaryOp::LogicalOr, left, right } => {
                return self
                    .truth(left)
                    .when(false)
                    .and(|| self.truth(right).when(false))
                    .when(false);
            }
            Kind::Binary {
                operator: operator @ (EqEq | EqEqEq | NotEq | NotEqEq),
                left,
                right,
            } => {
                return self.comparison(operator, left, right);
            }
            Kind::Binary { operator: operator @ (Lt | LtEq | Gt | GtEq), left, right } => {
                self.order(left, right).map(|order| match operator {
                    Lt => order.is_lt(),
                    LtEq => order.is_le(),
                    Gt => order.is_gt(),
                    _ => order.is_ge(),
                })
            }
            Kind::Binary { operator: BinaryOp::In, left, right } => self.has_key(right, left),
            Kind::Binary { operator: BinaryOp::InstanceOf, left, .. } => {
                self.by_narrowing(left, test)
            }
            Kind::Call { callee, arguments, .. } => match *module.list(arguments) {
                [argument] => {
                    self.is_listed(argument, callee).or_else(|| self.by_narrowing(argument, test))
                }
                _ => None,
            },
            _ if let Some(value) = self.aliased(test) => {
                return self.deeper(Truth::Unknown, |walk| walk.truth(value));
            }
            _ => match self.value(test) {
                // `""` and `0` are values like any other.
                Some(TypeId::STRING | TypeId::NUMBER) => return Truth::Free,
                ty => ty.and_then(|ty| self.for_all(ty, Self::is_truthy)),
            },
        };
        self.settle(decided, &[test])
    }

    fn settle(&mut self, decided: Option<bool>, operands: &[NodeId]) -> Truth {
        match decided {
            Some(value) => Truth::Is(value),
            None if operands.iter().any(|&operand| self.is_dependent(operand)) => Truth::Unknown,
            None => Truth::Free,
        }
    }

    /// The verdict that all members of a union share.
    fn for_all(
        &mut self,
        ty: TypeId,
        mut verdict: impl FnMut(&mut Self, TypeId) -> Option<bool>,
    ) -> Option<bool> {
        let members = self.sema.union_members(ty);
        let first = verdict(self, members[0])?;
        members[1..].iter().all(|&member| verdict(self, member) == Some(first)).then_some(first)
    }

    fn is_truthy(&mut self, ty: TypeId) -> Option<bool> {
        match self.sema.literal_value(ty) {
            Some(value) => Some(!is_falsy(value)),
            None if self.sema.is(ty, TypeFlags::NULLABLE) => Some(false),
            None => matches!(self.type_name(ty)?, "object" | "function" | "symbol").then_some(true),
        }
    }

    /// What `typeof` gives for a type that is no union. Any object may be a function too.
    fn type_name(&mut self, ty: TypeId) -> Option<&'static str> {
        const NAMES: [(TypeFlags, &str); 7] = [
            (TypeFlags::STRING_LIKE, "string"),
            (TypeFlags::NUMBER_LIKE, "number"),
            (TypeFlags::BIGINT_LIKE, "bigint"),
            (TypeFlags::BOOLEAN_LITERAL, "boolean"),
            (TypeFlags::SYMBOL_LIKE, "symbol"),
            (TypeFlags::UNDEFINED, "undefined"),
            (TypeFlags::NULL.union(TypeFlags::NON_PRIMITIVE), "object"),
        ];
        let parts = self.sema.intersection_members(ty);
        let is_part = |flags| parts.iter().any(|&part| self.sema.is(part, flags));
        if let Some(&(_, name)) = NAMES.iter().find(|(flags, _)| is_part(*flags)) {
            return Some(name);
        }
        // A string fits `{}` and `{ length: number }`.
        let is_object = parts.iter().all(|&part| self.sema.is(part, TypeFlags::OBJECT))
            && self.sema.is_assignable(TypeId::STRING, ty) == Answer::No
            && self.sema.is_assignable(TypeId::NUMBER, ty) == Answer::No;
        is_object.then_some(())?;
        let mut is_callable = self.sema.is_global_type(ty, Global::Function);
        for kind in [SignatureKind::Call, SignatureKind::Construct] {
            is_callable |= !self.sema.checker.signatures(ty, kind).ok()?.is_empty();
        }
        Some(if is_callable { "function" } else { "object" })
    }

    pub(super) fn comparison(&mut self, operator: BinaryOp, left: NodeId, right: NodeId) -> Truth {
        let is_loose = matches!(operator, BinaryOp::EqEq | BinaryOp::NotEq);
        let decided = match (self.typeof_operand(left), self.typeof_operand(right)) {
            (Some(operand), None) => self.has_type_name(operand, right),
            (None, Some(operand)) => self.has_type_name(operand, left),
            _ => self.are_equal(left, right, is_loose),
        };
        self.settle(decided, &[left, right])
            .when(matches!(operator, BinaryOp::EqEq | BinaryOp::EqEqEq))
    }

    fn has_type_name(&mut self, operand: NodeId, label: NodeId) -> Option<bool> {
        let (ty, label) = (self.value(operand)?, self.operand(label)?);
        let Literal::String(label) = self.sema.literal_value(label)? else { return None };
        self.for_all(ty, |walk, member| {
            let name = walk.type_name(member)?;
            let may_be_function = name == "object"
                && walk.assumptions.reading == Reading::Universal
                && member != TypeId::NULL;
            (!(may_be_function && label == "function")).then(|| label == name)
        })
    }

    fn are_equal(&mut self, left: NodeId, right: NodeId, is_loose: bool) -> Option<bool> {
        self.value(left).or_else(|| self.value(right))?;
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        self.for_all(left, |walk, one| {
            walk.for_all(right, |walk, other| {
                let sema = &mut *walk.sema;
                let is_open = TypeFlags::OPEN | TypeFlags::VOID | TypeFlags::TOP;
                let absent = [one, other].map(|ty| sema.is(ty, TypeFlags::NULLABLE));
                match (absent, sema.literal_value(one).zip(sema.literal_value(other))) {
                    _ if sema.is(one, is_open) || sema.is(other, is_open) => None,
                    ([true, true], _) => {
                        Some(is_loose || (one == TypeId::NULL) == (other == TypeId::NULL))
                    }
                    ([true, _] | [_, true], _) => Some(false),
                    (_, Some((one, other))) if one == other => Some(true),
                    (
                        _,
                        Some(
                            (Literal::String(_), Literal::String(_))
                            | (Literal::Number(_), Literal::Number(_)),
                        ),
                    ) => Some(false),
                    _ if is_loose => None,
                    _ => {
                        let kinds = walk.type_name(one).zip(walk.type_name(other))?;
                        let are_units =
                            [one, other].iter().all(|&ty| walk.sema.is(ty, TypeFlags::LITERAL));
                        let are_objects = [kinds.0, kinds.1]
                            .iter()
                            .all(|kind| matches!(*kind, "object" | "function"));
                        (are_units || kinds.0 != kinds.1 && !are_objects).then_some(false)
                    }
                }
            })
        })
    }

    /// Decides `["a", "b"].includes(operand)`.
    fn is_listed(&mut self, operand: NodeId, callee: NodeId) -> Option<bool> {
        let (mut is_listed, module) = (false, self.module);
        for &item in listed_items(module, callee)? {
            is_listed |= self.are_equal(operand, item, false)?;
        }
        Some(is_listed)
    }

    fn order(&mut self, left: NodeId, right: NodeId) -> Option<std::cmp::Ordering> {
        self.value(left).or_else(|| self.value(right))?;
        let [left, right] = [left, right].map(|side| {
            let ty = self.operand(side)?;
            self.sema.literal_value(ty)?.as_number()
        });
        left?.partial_cmp(&right?)
    }

    fn has_key(&mut self, object: NodeId, key: NodeId) -> Option<bool> {
        let (Kind::String(key), ty) = (self.module.kind(key), self.value(object)?) else {
            return None;
        };
        self.for_all(ty, |walk, member| {
            // On a primitive, `in` throws.
            walk.sema.is(member, TypeFlags::STRUCTURED).then_some(())?;
            match walk.sema.property(member, PropertyKey::Name(key)) {
                Lookup::Found(property) => (!property.is_optional()).then_some(true),
                Lookup::Absent if walk.sema.shape(member).indexes.is_empty() => {
                    walk.is_closed(member).then_some(false)
                }
                _ => None,
            }
        })
    }

    /// Decides `instanceof`, or a call of a type guard, by what it leaves of its operand.
    fn by_narrowing(&mut self, operand: NodeId, test: NodeId) -> Option<bool> {
        let (ty, at) = (self.value(operand)?, self.function.to(test));
        let is_universal = self.assumptions.reading == Reading::Universal;
        let is_call = matches!(self.module.kind(test), Kind::Call { .. });
        self.for_all(ty, |walk, member| {
            let sema = &mut *walk.sema;
            if !is_call && sema.is(member, TypeFlags::PRIMITIVE) {
                return Some(false);
            }
            let [passed, failed] = [true, false].map(|holds| {
                sema.checker.narrowed_by(at.to(operand), member, at, holds).resolved().ok()
            });
            let (passed, failed) = (passed?, failed?);
            if failed == TypeId::NEVER && passed != TypeId::NEVER {
                let declaration = sema
                    .resolved_signature(at)
                    .ok()
                    .flatten()
                    .and_then(|id| sema.signature(id).declaration);
                let is_built_in =
                    !is_call || declaration.is_some_and(|own| sema.is_library(own.file));
                return (is_built_in || !is_universal).then_some(true);
            }
            // The compiler intersects two types that have nothing to do with each other.
            let is_unrelated = passed == TypeId::NEVER
                || passed != member && sema.intersection_members(passed).contains(&member);
            let class = sema.declaration_of(member).filter(|_| !is_call);
            let is_nominal = sema.is(member, TypeFlags::PRIMITIVE)
                || class.is_some_and(|own| {
                    matches!(sema.kind(own), Kind::Class(_)) || sema.is_library_class(own)
                });
            let is_list = is_call && sema.checker.is_array_or_tuple(member);
            (is_unrelated && !is_list && (is_nominal || !is_universal)).then_some(false)
        })
    }
}
