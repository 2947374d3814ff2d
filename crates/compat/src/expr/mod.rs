//! The types of expressions.
//!
//! The compiler checks a file from top to bottom. Here any expression can be asked for first, and pulls
//! in what it needs: its operands from below, and its contextual type from above (`context`). The code
//! is assumed to compile, so a call with one plain signature needs no look at its arguments, and the
//! last overload that is left is taken on trust.
//!
//! An expression has one final type, which is cached. While a call is being resolved, its arguments are
//! also typed on trial, in a [`CheckMode`], against the candidate in that call's [`calls::Trial`]. As in
//! the compiler there are two passes, and the first skips the callbacks that need parameter types.
//!
//! A callback's parameters get their types once, from the first candidate that reaches it. For that to
//! be the same whoever asks first, a question from inside an argument resolves the call around it
//! before it is answered (`resolve_from_within`).

mod access;
mod arguments;
mod awaited;
mod bindings;
mod callbacks;
mod callee;
mod calls;
mod context;
mod context_members;
mod iteration;
mod jsx;
mod literals;
mod operators;
mod patterns;
mod receiver;
mod returns;
mod spread;
mod type_arguments;
mod widen;

pub(crate) use bindings::evolving_start;
pub use returns::returned_values;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use soundcheck_symbols::Kind;

use crate::declared::literal_of;
use crate::memo::{Memo, NodeMemo};
use crate::{Cause, Checker, FileId, Global, NodeRef, SignatureId, SymbolRef, TypeId};

type Typed = Result<TypeId, Cause>;

bitflags::bitflags! {
    /// How an expression is typed. Without any flag the result is final.
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct CheckMode: u8 {
        const TRIAL = 1;
        /// Type arguments are being inferred from it.
        const INFERS = 1 << 1;
        /// Callbacks that need parameter types are left for a second pass.
        const SKIPS_CALLBACKS = 1 << 2;
        /// So are generic functions, and generic calls that return functions.
        const SKIPS_GENERICS = 1 << 3;
        /// A reference is typed without asking what its place expects.
        const CONTEXT_FREE = 1 << 4;

        const SKIPS = Self::SKIPS_CALLBACKS.bits() | Self::SKIPS_GENERICS.bits();
    }
}

#[derive(Default)]
pub(crate) struct ExpressionCaches {
    types: NodeMemo<NodeRef, TypeId>,
    /// What each pattern takes apart.
    patterns: NodeMemo<NodeRef, TypeId>,
    candidates: NodeMemo<NodeRef, Result<Rc<[SignatureId]>, Cause>>,
    signatures: NodeMemo<NodeRef, Result<Option<SignatureId>, Cause>>,
    /// The calls being resolved, innermost last.
    trials: Vec<calls::Trial>,
    trial_count: u32,
    /// The calls being resolved, each with a literal whose `this` came from a candidate on trial.
    this_on_trial: Vec<(NodeRef, NodeRef)>,
    /// The calls being resolved because something in their arguments asked for its context.
    asked_from_within: Vec<NodeRef>,
    /// How many arguments have been left for a second pass.
    skipped: u32,
    callbacks: FxHashMap<NodeRef, Rc<callbacks::ContextualParameters>>,
    /// The contextual signature that each function had when it was first inferred from.
    first_contexts: FxHashMap<NodeRef, Option<SignatureId>>,
    sensitive: NodeMemo<NodeRef, Result<bool, Cause>>,
    /// By literal, and by the number of the trial around it.
    literal_contexts: Memo<(NodeRef, u32), Option<TypeId>>,
    widened: Memo<TypeId, TypeId>,
    awaited: Memo<TypeId, TypeId>,
    iterations: Memo<(TypeId, bool), Result<Option<iteration::Iteration>, Cause>>,
    jsx_namespaces: FxHashMap<FileId, Result<SymbolRef, Cause>>,
}

impl Checker<'_> {
    /// The type of an expression at its place, narrowed, with fresh literals.
    pub fn type_of_expression(&mut self, node: NodeRef) -> TypeId {
        if let Some(value) = literal_of(self.kind(node)) {
            return self.intern(crate::Type::Literal { value, fresh: true });
        }
        self.memo(
            |this| &mut this.expressions.types,
            node,
            |this| this.compute_type(node, CheckMode::empty()).unwrap_or_else(TypeId::unresolved),
        )
    }

    fn type_in_mode(&mut self, node: NodeRef, mode: CheckMode) -> TypeId {
        if mode.is_empty() {
            return self.type_of_expression(node);
        }
        let compute = |this: &mut Self| {
            let ty = this.compute_type(node, mode)?;
            Ok(this.instantiated_for_context(node, ty, mode))
        };
        self.nested(compute).unwrap_or_else(TypeId::unresolved)
    }

    /// The type of an expression, without resolving a call that it is an argument of.
    /// See the compiler's `getContextFreeTypeOfExpression`.
    pub(crate) fn context_free_type(&mut self, node: NodeRef) -> TypeId {
        self.type_in_mode(node, CheckMode::CONTEXT_FREE)
    }

    /// The compiler's `checkExpression`.
    fn compute_type(&mut self, node: NodeRef, mode: CheckMode) -> Typed {
        let at = |child| node.to(child);
        Ok(match self.kind(node) {
            Kind::Ident(used) => self.type_of_name(node, used, mode)?,
            Kind::Member { .. } | Kind::Index { .. } => self.type_of_access(node, mode)?,
            Kind::Call { .. } | Kind::New { .. } | Kind::TaggedTemplate { .. } => {
                self.type_of_call(node, mode)?
            }
            Kind::Function(_) => self.type_of_callback(node, mode),
            Kind::ObjectLiteral(_) | Kind::JsxAttributes(_) => self.type_of_object(node, mode)?,
            Kind::ArrayLiteral(elements) => {
                let ty = self.type_of_array(node, elements, mode)?;
                if mode.contains(CheckMode::INFERS) {
                    self.note_array_literal(node, ty);
                }
                ty
            }
            Kind::Template { texts, parts } => self.type_of_template(node, texts, parts),
            Kind::This => {
                let declared = self.declared_receiver(node);
                self.narrowed(node, declared)
            }
            Kind::Super => self.declared_receiver(node),
            Kind::Cast { annotation, .. } => self.type_of_annotation(at(annotation)),
            Kind::AsConst(operand) => {
                let ty = self.type_in_mode(at(operand), mode);
                self.regular(ty)
            }
            Kind::Satisfies { operand, .. } => self.type_in_mode(at(operand), mode),
            Kind::NonNull(operand) => {
                let ty = self.type_in_mode(at(operand), mode);
                self.non_nullable(ty)
            }
            Kind::Await(operand) => {
                let ty = self.type_in_mode(at(operand), mode);
                self.awaited(ty)
            }
            Kind::Spread(operand) => {
                let ty = self.type_in_mode(at(operand), mode);
                self.element_of_iterable(ty, false)
            }
            Kind::Instantiation { operand, type_arguments } => {
                let ty = self.type_of_expression(at(operand));
                self.with_type_arguments(ty, node, type_arguments)
            }
            Kind::Yield { operand, delegates } => {
                self.type_of_yield(node, operand.filter(|_| delegates), mode)?
            }
            Kind::Class(_) => {
                self.type_of_symbol(self.program.declared_symbol(node).ok_or(Cause::Unsupported)?)
            }
            Kind::JsxElement { .. } => self.jsx_type(node.file, "Element")?.unwrap_or(TypeId::ANY),
            Kind::JsxText => TypeId::STRING,
            Kind::Null => TypeId::NULL,
            Kind::Hole => TypeId::UNDEFINED,
            Kind::Regex => self.global_type(Global::RegExp, &[]),
            Kind::ImportMeta => self.global_type(Global::ImportMeta, &[]),
            Kind::ImportCall(arguments) => self.type_of_import(node, arguments)?,
            Kind::NewTarget => self.type_of_new_target(node)?,
            kind => match literal_of(kind) {
                Some(_) => self.type_of_expression(node),
                None => self.type_of_operation(node, mode)?,
            },
        })
    }
}
