//! The pre-filter: which sorts of hazard a site may have.
//!
//! Typing every value and every callee would cost as much as a full type check. So a site gets
//! types only where one of its two sides gives a reason:
//!
//! - The place has [room](room) for a hazard by the project's own declarations, as a `void`
//!   callback or a numeric enum does.
//! - The value [shows](evidence) a hazard in its syntax or in that of its declaration, as an async
//!   function does. Then the place may be a dependency's, or need inference.
//! - The callee [writes](writes) through the parameter.
//!
//! The filter must change no finding, which `Semantics::without_prefilters` lets tests check.

mod evidence;
mod methods;
mod primitive;
mod reasons;
mod room;
mod source;
mod writes;

use soundcheck_symbols::{BinaryOp, Kind, SymbolFlags};

pub(crate) use self::methods::NameUse;
pub(crate) use self::room::Room;
use super::Site;
use crate::syntax::local_declaration;
use crate::{NodeRef, Semantics, SiteKind, Slot, TypeFlags};

bitflags::bitflags! {
    /// Each may lie in the value itself or in a part of it.
    #[derive(Clone, Copy, Default, PartialEq)]
    pub struct Hazards: u8 {
        /// A plain number is taken for a numeric enum.
        const ENUM = 1;
        /// A function's result may be a promise, and is ignored.
        const IGNORED_RESULT = 1 << 1;
        /// A function may take other arguments than it is passed.
        const PARAMETERS = 1 << 2;
        /// An object is taken for one with optional properties.
        const OPTIONAL = 1 << 3;
        /// An object is written to under another type.
        const WRITE = 1 << 4;
        /// An object is shared under another type, whether or not a write is in sight.
        const ALIAS = 1 << 5;
        const FUNCTION = Self::IGNORED_RESULT.bits() | Self::PARAMETERS.bits();
        const SHARED = Self::WRITE.bits() | Self::ALIAS.bits();
    }
}

impl Site {
    /// Those of the `wanted` hazards that the site may have.
    pub fn hazards(&self, sema: &mut Semantics, wanted: Hazards) -> Hazards {
        if !sema.has_prefilters {
            return wanted;
        }
        let module = sema.module(self.value.file);
        let is_function = module.as_function(self.value.node).is_some();
        let mut bound = wanted
            & match module.kind(self.value.node) {
                Kind::Function(_) => evidence::of_literal(sema, self.value),
                // Its members are sites of their own, and elsewhere the compiler checks its keys.
                Kind::ObjectLiteral(_) if self.kind == SiteKind::Literal => {
                    match (self.slot, self.slot.root(module)) {
                        (Slot::Argument { call, .. }, _)
                            if may_be_generic(sema, self.value.to(call)) =>
                        {
                            Hazards::OPTIONAL
                        }
                        (_, Some(Slot::Return(function)))
                            if module
                                .as_function(function)
                                .is_some_and(|syntax| syntax.return_type.is_none()) =>
                        {
                            Hazards::OPTIONAL
                        }
                        _ => Hazards::empty(),
                    }
                }
                _ => primitive::hazards(sema, self.value).unwrap_or(Hazards::all()),
            };
        if bound.contains(Hazards::WRITE) && !self.may_be_written(sema) {
            bound -= Hazards::WRITE;
        }
        if bound.is_empty() {
            return bound;
        }
        let shown = if is_function { bound } else { bound & evidence::of_value(sema, self.value) };
        let reasons = self.reasons_to_type_target(sema, bound, shown);
        if reasons.is_empty() {
            return reasons;
        }
        if self.keeps_its_type(sema) {
            return Hazards::empty();
        }
        let room: Room =
            self.declared_targets(sema).iter().map(|&target| Room::of(sema, target)).collect();
        let hazards = reasons & room.allows(shown);
        if hazards.is_empty() || is_function || self.kind == SiteKind::Literal {
            return hazards;
        }
        let source = self.source(sema);
        let targets = self.declared_targets(sema);
        let mut changed = sema.union_members(source);
        changed
            .retain(|member| !targets.contains(member) || sema.is(*member, TypeFlags::UNRESOLVED));
        let mut hazards: Hazards =
            changed.iter().map(|&member| source::hazards(sema, member, hazards)).collect();
        if hazards.contains(Hazards::WRITE) && !writes::has_gap(sema, &changed, targets) {
            hazards -= Hazards::WRITE;
        }
        hazards
    }

    /// Whether the value is a name that is declared with the very type of its place. Most are, and
    /// this spares both narrowing it and looking into that type.
    fn keeps_its_type(&self, sema: &mut Semantics) -> bool {
        let module = sema.module(self.value.file);
        let Some(
            Kind::Variable { annotation: Some(_), .. }
            | Kind::Parameter { annotation: Some(_), .. },
        ) = local_declaration(module, self.value.node).map(|own| module.kind(own))
        else {
            return false;
        };
        let declared = sema.declared_type(self.value);
        let (members, targets) = (sema.union_members(declared), self.declared_targets(sema));
        members.iter().all(|member| {
            sema.is(*member, TypeFlags::NULLABLE)
                || targets.contains(member)
                    && !sema.is(*member, TypeFlags::UNRESOLVED | TypeFlags::TOP)
        })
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

/// Whether a call may infer a type parameter from a literal, whose keys are then not checked.
fn may_be_generic(sema: &mut Semantics, call: NodeRef) -> bool {
    let Some(callee) =
        sema.module(call.file).children(call.node).next().map(|callee| call.to(callee))
    else {
        return false;
    };
    let declarations = match (sema.resolve(callee, SymbolFlags::VALUE), sema.name(callee)) {
        (Ok(symbol), _) => sema.declarations(symbol).to_vec(),
        (_, name) => name.map_or(Vec::new(), |name| sema.members_named(name).to_vec()),
    };
    declarations.into_iter().any(|declaration| match sema.kind(declaration) {
        Kind::Binding { .. } | Kind::Class(_) | Kind::ExportValue(_) => true,
        _ => evidence::function_of(sema, declaration).is_some_and(|function| {
            let syntax = sema.module(function.file).as_function(function.node);
            syntax.is_some_and(|syntax| !syntax.type_parameters.is_empty())
        }),
    })
}
