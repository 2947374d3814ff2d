//! Every function-like form, with or without a body.

use swc_common::{Span, Spanned};
use swc_ecma_ast::{self as ast, Pat, TsFnParam};

use super::Lowering;
use super::patterns::{Leaves, annotation_of};
use crate::parse::DISGUISED_ABSTRACT;
use crate::{
    Function, FunctionId, FunctionKind, Kind, List, Modifiers, Name, NodeId, ScopeKind, SymbolFlags,
};

pub(super) fn when(condition: bool, modifier: Modifiers) -> Modifiers {
    if condition { modifier } else { Modifiers::empty() }
}

/// The parts of a signature in a type.
pub(super) struct SignatureSyntax<'a> {
    pub type_parameters: &'a Option<Box<ast::TsTypeParamDecl>>,
    pub parameters: &'a [TsFnParam],
    pub return_type: Option<&'a ast::TsTypeAnn>,
}

pub(super) fn bare(kind: FunctionKind, modifiers: Modifiers, name: Option<NodeId>) -> Function {
    let (type_parameters, parameters) = (List::EMPTY, List::EMPTY);
    Function {
        kind,
        modifiers,
        name,
        type_parameters,
        this_type: None,
        parameters,
        return_type: None,
        body: None,
    }
}

impl Lowering {
    pub(super) fn function_declaration(
        &mut self,
        ident: Option<&ast::Ident>,
        function: &ast::Function,
    ) -> NodeId {
        self.node(function.span, |this, node| {
            let (name, _) = match ident {
                Some(ident) => this.name(ident, SymbolFlags::FUNCTION, node),
                None => this.named(
                    function.span.shrink_to_lo(),
                    Name::new("default"),
                    SymbolFlags::FUNCTION,
                    node,
                ),
            };
            this.function(FunctionKind::Declaration, Modifiers::empty(), Some(name), function)
        })
    }

    pub(super) fn function_expression(&mut self, expression: &ast::FnExpr) -> NodeId {
        self.node(expression.function.span, |this, node| {
            this.scoped(ScopeKind::Block, |this| {
                let name = expression
                    .ident
                    .as_ref()
                    .map(|ident| this.name(ident, SymbolFlags::FUNCTION, node).0);
                this.function(
                    FunctionKind::Expression,
                    Modifiers::empty(),
                    name,
                    &expression.function,
                )
            })
        })
    }

    pub(super) fn function(
        &mut self,
        kind: FunctionKind,
        modifiers: Modifiers,
        name: Option<NodeId>,
        function: &ast::Function,
    ) -> Kind {
        let modifiers = modifiers
            | when(function.is_async, Modifiers::ASYNC)
            | when(function.is_generator, Modifiers::GENERATOR)
            | self.decorators(&function.decorators);
        self.add_function(|this| Function {
            type_parameters: this.type_parameters(&function.type_params),
            this_type: function.this_param.as_ref().and_then(|it| this.annotation(&it.type_ann)),
            parameters: this.list(&function.params, |this, it| {
                this.parameter(it.span, &it.pat, &it.decorators)
            }),
            return_type: this.annotation(&function.return_type),
            body: function.body.as_ref().map(|body| this.function_body(body)),
            ..bare(kind, modifiers, name)
        })
    }

    pub(super) fn arrow(&mut self, arrow: &ast::ArrowExpr) -> NodeId {
        self.node(arrow.span, |this, _| {
            this.add_function(|this| Function {
                type_parameters: this.type_parameters(&arrow.type_params),
                parameters: this.list(&arrow.params, |this, it| this.parameter(it.span(), it, &[])),
                return_type: this.annotation(&arrow.return_type),
                body: Some(match &*arrow.body {
                    ast::ArrowFunctionBody::FunctionBody(body) => this.function_body(body),
                    ast::ArrowFunctionBody::Expr(value) => this.expression(value),
                    unknown => this.other(unknown),
                }),
                ..bare(FunctionKind::Arrow, when(arrow.is_async, Modifiers::ASYNC), None)
            })
        })
    }

    pub(super) fn signature(&mut self, head: Function, syntax: SignatureSyntax<'_>) -> Kind {
        let (receiver, parameters) = match syntax.parameters {
            [TsFnParam::Ident(first), rest @ ..] if first.id.sym == "this" => {
                (&first.type_ann, rest)
            }
            all => (&None, all),
        };
        self.add_function(|this| Function {
            type_parameters: this.type_parameters(syntax.type_parameters),
            this_type: this.annotation(receiver),
            parameters: this.list(parameters, Self::signature_parameter),
            return_type: syntax.return_type.map(|it| this.type_node(&it.type_ann)),
            ..head
        })
    }

    pub(super) fn add_function(&mut self, build: impl FnOnce(&mut Self) -> Function) -> Kind {
        let exports_all = std::mem::take(&mut self.exports_all);
        let function = self.scoped(ScopeKind::Block, build);
        self.exports_all = exports_all;
        self.tree.functions.push(function);
        Kind::Function(FunctionId(self.tree.functions.len() as u32 - 1))
    }

    pub(super) fn function_body(&mut self, body: &ast::FunctionBody) -> NodeId {
        self.statements(body.span, &body.stmts, ScopeKind::Body)
    }

    pub(super) fn decorators(&mut self, decorators: &[ast::Decorator]) -> Modifiers {
        let mut modifiers = Modifiers::empty();
        for decorator in decorators {
            if decorator.expr.as_ident().is_some_and(|ident| ident.sym == DISGUISED_ABSTRACT) {
                modifiers |= Modifiers::ABSTRACT;
                continue;
            }
            self.node(decorator.span, |this, _| Kind::Decorator(this.expression(&decorator.expr)));
            modifiers |= Modifiers::DECORATED;
        }
        modifiers
    }

    pub(super) fn parameter_leaves(&self) -> Leaves {
        Leaves::Declared {
            scope: self.binder.scope,
            flags: SymbolFlags::PARAMETER,
            exported: false,
        }
    }

    pub(super) fn parameter(
        &mut self,
        span: Span,
        pattern: &Pat,
        decorators: &[ast::Decorator],
    ) -> NodeId {
        let is_optional = match pattern {
            Pat::Ident(it) => it.id.optional,
            Pat::Array(it) => it.optional,
            Pat::Object(it) => it.optional,
            _ => false,
        };
        self.node(span, |this, _| Kind::Parameter {
            modifiers: when(is_optional, Modifiers::OPTIONAL)
                | when(pattern.is_rest(), Modifiers::REST)
                | this.decorators(decorators),
            pattern: this.pattern(pattern, this.parameter_leaves()),
            annotation: this.annotation(annotation_of(pattern)),
            initializer: pattern.as_assign().map(|it| this.expression(&it.right)),
        })
    }

    fn signature_parameter(&mut self, parameter: &TsFnParam) -> NodeId {
        let leaves = self.parameter_leaves();
        self.node(parameter.span(), |this, _| {
            let optional = |is_optional| when(is_optional, Modifiers::OPTIONAL);
            let (modifiers, pattern, annotation) = match parameter {
                TsFnParam::Ident(it) => {
                    (optional(it.id.optional), this.pattern_name(&it.id, leaves), &it.type_ann)
                }
                TsFnParam::Array(it) => {
                    (optional(it.optional), this.array_pattern(it, leaves), &it.type_ann)
                }
                TsFnParam::Object(it) => {
                    (optional(it.optional), this.object_pattern(it, leaves), &it.type_ann)
                }
                TsFnParam::Rest(it) => {
                    (Modifiers::REST, this.pattern(&it.arg, leaves), &it.type_ann)
                }
                _ => return Kind::Other,
            };
            Kind::Parameter {
                modifiers,
                pattern,
                annotation: this.annotation(annotation),
                initializer: None,
            }
        })
    }
}
