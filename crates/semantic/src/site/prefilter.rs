//! The pre-filter: which sorts of hazard a site has room for.
//!
//! Three tests each give an upper bound: the syntax of the value, its type, and the declared type of
//! its place. They run from the cheapest to the most expensive, and stop once nothing is left. None
//! may rule out what a rule would report, which `Semantics::without_prefilters` lets tests check.

use soundcheck_symbols::{BinaryOp, Kind, Module, NodeId};

use super::Site;
use crate::syntax::{is_async, local_declaration, parameters, returned_values};
use crate::{Global, Semantics, SiteKind, TypeFlags, TypeId};

bitflags::bitflags! {
    #[derive(Clone, Copy, PartialEq)]
    pub struct Hazards: u8 {
        /// A plain number is taken for a numeric enum.
        const ENUM = 1;
        /// An object is taken for another type of object. Its members may have any hazard.
        const OBJECT = 1 << 1;
        /// A function's result may be a promise, and is ignored.
        const IGNORED_RESULT = 1 << 2;
        /// A function may take other arguments than it is passed.
        const PARAMETERS = 1 << 3;
    }
}

impl Site {
    pub fn may_have(&self, sema: &mut Semantics, hazards: Hazards) -> bool {
        !sema.has_prefilters
            || self.hazards.get_or_init(|| self.find_hazards(sema)).intersects(hazards)
    }

    fn find_hazards(&self, sema: &mut Semantics) -> Hazards {
        let module = sema.module(self.value.file);
        let mut hazards = of_syntax(module, self.value.node);
        let is_literal =
            self.kind == SiteKind::Literal || module.as_function(self.value.node).is_some();
        if has_annotation(module, self.value.node) {
            let declared = sema.declared_type(self.value);
            hazards &= of_source(sema, declared);
        }
        if !hazards.is_empty() {
            let targets = self.declared_targets(sema);
            hazards &= targets.iter().map(|&target| of_target(sema, target, true)).collect();
        }
        if hazards.is_empty() || is_literal {
            return hazards;
        }
        let source = self.source(sema);
        let targets = self.declared_targets(sema);
        let changed = sema
            .union_members(source)
            .into_iter()
            .filter(|member| !targets.contains(member) || sema.is(*member, TypeFlags::UNRESOLVED));
        let changed: Vec<_> = changed.collect();
        hazards & changed.into_iter().map(|member| of_source(sema, member)).collect()
    }
}

pub(super) fn is_arithmetic(operator: BinaryOp) -> bool {
    use BinaryOp::*;
    matches!(
        operator,
        Add | Sub
            | Mul
            | Div
            | Mod
            | Exp
            | BitAnd
            | BitOr
            | BitXor
            | LShift
            | RShift
            | ZeroFillRShift
    )
}

fn has_annotation(module: &Module, value: NodeId) -> bool {
    matches!(
        local_declaration(module, value).map(|declaration| module.kind(declaration)),
        Some(
            Kind::Variable { annotation: Some(_), .. }
                | Kind::Parameter { annotation: Some(_), .. }
        )
    )
}

fn of_syntax(module: &Module, value: NodeId) -> Hazards {
    match module.kind(value) {
        Kind::Binary { operator, .. } if operator.may_short_circuit() => Hazards::all(),
        Kind::Binary { .. } | Kind::Unary { .. } | Kind::Update(_) => Hazards::ENUM,
        // What a function literal returns is a site of its own.
        Kind::Function(id) => {
            let is_annotated = |&parameter: &NodeId| {
                matches!(module.kind(parameter), Kind::Parameter { annotation: Some(_), .. })
            };
            let may_be_promise = |result| {
                !matches!(
                    module.kind(result),
                    Kind::JsxElement { .. }
                        | Kind::ObjectLiteral(_)
                        | Kind::ArrayLiteral(_)
                        | Kind::Unary { .. }
                )
            };
            let mut hazards = Hazards::empty();
            hazards.set(Hazards::PARAMETERS, parameters(module, value).iter().any(is_annotated));
            hazards.set(
                Hazards::IGNORED_RESULT,
                is_async(module, value)
                    || module.function(id).return_type.is_some()
                    || returned_values(module, value).into_iter().any(may_be_promise),
            );
            hazards
        }
        _ => Hazards::all(),
    }
}

fn of_source(sema: &mut Semantics, ty: TypeId) -> Hazards {
    let ty = sema.constraint(ty);
    let members = sema.union_members(ty);
    let of_member = |member| match member {
        TypeId::NUMBER => Hazards::ENUM,
        _ if sema.is(member, TypeFlags::PRIMITIVE | TypeFlags::NEVER) => Hazards::empty(),
        _ => Hazards::all(),
    };
    members.into_iter().map(of_member).collect()
}

fn of_target(sema: &mut Semantics, ty: TypeId, reads_result: bool) -> Hazards {
    // As in `call` and `apply`, whose parameters are those of the function that they run.
    if reads_result && sema.is(ty, TypeFlags::INDEXED_ACCESS | TypeFlags::CONDITIONAL) {
        return Hazards::all();
    }
    let ty = sema.constraint(ty);
    let members = sema.union_members(ty);
    let of_member = |member| {
        if sema.is(member, TypeFlags::ENUM_MEMBER) && sema.is(member, TypeFlags::NUMBER_LIKE) {
            return Hazards::ENUM;
        }
        let is_inert =
            TypeFlags::PRIMITIVE | TypeFlags::TOP | TypeFlags::NEVER | TypeFlags::PARAMETER;
        if sema.is(member, is_inert | TypeFlags::NON_PRIMITIVE) {
            return Hazards::empty();
        }
        if sema.is_global_type(member, Global::Function) {
            return Hazards::IGNORED_RESULT;
        }
        let Some(call) = sema.checker.single_call(member).filter(|_| reads_result) else {
            return Hazards::all();
        };
        let result = sema.return_type(call);
        let mut hazards = Hazards::empty();
        hazards.set(Hazards::PARAMETERS, !sema.signature(call).parameters.is_empty());
        hazards.set(
            Hazards::IGNORED_RESULT,
            sema.some_member(result, TypeFlags::VOID | TypeFlags::ANY),
        );
        hazards.set(Hazards::OBJECT, !of_target(sema, result, false).is_empty());
        hazards
    };
    members.into_iter().map(of_member).collect()
}
