use swc_common::{Span, Spanned};
use swc_ecma_ast::{self as ast, Pat, SimpleAssignTarget};

use super::Lowering;
use crate::parse::name_of;
use crate::{Chain, Kind, NodeId, ScopeId, SymbolFlags};

/// What the names in a pattern are.
#[derive(Clone, Copy)]
pub(super) enum Leaves {
    Declared { scope: ScopeId, flags: SymbolFlags, exported: bool },
    Assigned,
}

pub(super) fn annotation_of(pattern: &Pat) -> &Option<Box<ast::TsTypeAnn>> {
    match pattern {
        Pat::Ident(it) => &it.type_ann,
        Pat::Array(it) => &it.type_ann,
        Pat::Object(it) => &it.type_ann,
        Pat::Rest(it) if it.type_ann.is_some() => &it.type_ann,
        Pat::Rest(it) => annotation_of(&it.arg),
        Pat::Assign(it) => annotation_of(&it.left),
        _ => &None,
    }
}

impl Lowering {
    pub(super) fn pattern(&mut self, pattern: &Pat, leaves: Leaves) -> NodeId {
        match pattern {
            Pat::Ident(it) => self.pattern_name(&it.id, leaves),
            Pat::Array(it) => self.array_pattern(it, leaves),
            Pat::Object(it) => self.object_pattern(it, leaves),
            Pat::Rest(it) => self.pattern(&it.arg, leaves),
            Pat::Assign(it) => self.pattern(&it.left, leaves),
            Pat::Expr(it) => self.assigned(it),
            _ => self.other(pattern),
        }
    }

    pub(super) fn pattern_name(&mut self, ident: &ast::Ident, leaves: Leaves) -> NodeId {
        let Leaves::Declared { scope, flags, exported } = leaves else {
            return self.ident(ident, SymbolFlags::ASSIGNED);
        };
        // SWC's span of a binding can take in its `?` and annotation.
        let span = ident.span.with_hi(
            ident.span.hi.min(ident.span.lo + swc_common::BytePos(ident.sym.len() as u32)),
        );
        self.node(span, |this, node| {
            let name = name_of(&ident.sym);
            let symbol = this.binder.declare(scope, name, flags, node);
            if exported {
                this.binder.export(name, symbol);
            }
            Kind::Binding { name, symbol }
        })
    }

    pub(super) fn array_pattern(&mut self, pattern: &ast::ArrayPat, leaves: Leaves) -> NodeId {
        self.node(pattern.span, |this, _| {
            Kind::ArrayPattern(this.list(&pattern.elems, |this, element| match element {
                Some(element) => this.pattern_element(element.span(), None, element, leaves),
                None => this.leaf(pattern.span.shrink_to_lo(), Kind::Hole),
            }))
        })
    }

    pub(super) fn object_pattern(&mut self, pattern: &ast::ObjectPat, leaves: Leaves) -> NodeId {
        self.node(pattern.span, |this, _| {
            Kind::ObjectPattern(
                this.list(&pattern.props, |this, property| this.pattern_property(property, leaves)),
            )
        })
    }

    fn pattern_property(&mut self, property: &ast::ObjectPatProp, leaves: Leaves) -> NodeId {
        match property {
            ast::ObjectPatProp::KeyValue(it) => {
                self.pattern_element(property.span(), Some(&it.key), &it.value, leaves)
            }
            ast::ObjectPatProp::Assign(it) => self.node(it.span, |this, _| Kind::PatternElement {
                key: Some(this.leaf(it.key.id.span, Kind::Key(name_of(&it.key.id.sym)))),
                target: this.pattern_name(&it.key.id, leaves),
                default: this.optional(&it.value),
                is_rest: false,
            }),
            ast::ObjectPatProp::Rest(it) => self.node(it.span, |this, _| Kind::PatternElement {
                key: None,
                target: this.pattern(&it.arg, leaves),
                default: None,
                is_rest: true,
            }),
            _ => self.other(property),
        }
    }

    fn pattern_element(
        &mut self,
        span: Span,
        key: Option<&ast::PropName>,
        value: &Pat,
        leaves: Leaves,
    ) -> NodeId {
        self.node(span, |this, _| Kind::PatternElement {
            key: key.map(|key| this.key(key)),
            target: this.pattern(value, leaves),
            default: value.as_assign().map(|it| this.expression(&it.right)),
            is_rest: value.is_rest(),
        })
    }

    pub(super) fn assign_target(&mut self, target: &ast::AssignTarget) -> NodeId {
        match target {
            ast::AssignTarget::Pat(ast::AssignTargetPat::Array(it)) => {
                self.array_pattern(it, Leaves::Assigned)
            }
            ast::AssignTarget::Pat(ast::AssignTargetPat::Object(it)) => {
                self.object_pattern(it, Leaves::Assigned)
            }
            ast::AssignTarget::Simple(SimpleAssignTarget::Ident(it)) => {
                self.ident(&it.id, SymbolFlags::ASSIGNED)
            }
            ast::AssignTarget::Simple(SimpleAssignTarget::Paren(it)) => self.assigned(&it.expr),
            ast::AssignTarget::Simple(simple) => {
                self.node(simple.span(), |this, _| this.simple_target(simple))
            }
            _ => self.other(target),
        }
    }

    fn simple_target(&mut self, target: &SimpleAssignTarget) -> Kind {
        match target {
            SimpleAssignTarget::Member(it) => self.member(it, Chain::None),
            SimpleAssignTarget::SuperProp(it) => self.super_member(it),
            SimpleAssignTarget::OptChain(it) => self.optional_chain(it),
            SimpleAssignTarget::TsNonNull(it) => Kind::NonNull(self.assigned(&it.expr)),
            SimpleAssignTarget::TsAs(ast::TsAsExpr { expr, type_ann, .. })
            | SimpleAssignTarget::TsTypeAssertion(ast::TsTypeAssertion {
                expr, type_ann, ..
            }) => Kind::Cast { operand: self.assigned(expr), annotation: self.type_node(type_ann) },
            SimpleAssignTarget::TsSatisfies(it) => Kind::Satisfies {
                operand: self.assigned(&it.expr),
                annotation: self.type_node(&it.type_ann),
            },
            _ => Kind::Other,
        }
    }

    /// An expression that is written to.
    pub(super) fn assigned(&mut self, target: &ast::Expr) -> NodeId {
        match target.unwrap_parens() {
            ast::Expr::Ident(ident) => self.ident(ident, SymbolFlags::ASSIGNED),
            ast::Expr::TsNonNull(it) => {
                self.node(it.span, |this, _| Kind::NonNull(this.assigned(&it.expr)))
            }
            ast::Expr::TsAs(it) => self.node(it.span, |this, _| Kind::Cast {
                operand: this.assigned(&it.expr),
                annotation: this.type_node(&it.type_ann),
            }),
            other => self.expression(other),
        }
    }
}
