use swc_common::{Span, Spanned};
use swc_ecma_ast::{self as ast, Stmt};

use super::Lowering;
use crate::parse::name_of;
use crate::{Kind, NodeId, ScopeKind, VariableKind};

impl Lowering {
    pub(super) fn statement(&mut self, statement: &Stmt) -> NodeId {
        match statement {
            Stmt::Decl(declaration) => self.declaration(declaration, false),
            Stmt::Block(block) => self.block(block),
            Stmt::With(_) | Stmt::Empty(_) | Stmt::Debugger(_) => self.other(statement),
            Stmt::For(_) | Stmt::ForIn(_) | Stmt::ForOf(_) => self
                .node(statement.span(), |this, _| {
                    this.scoped(ScopeKind::Block, |this| this.statement_kind(statement))
                }),
            _ => self.node(statement.span(), |this, _| this.statement_kind(statement)),
        }
    }

    fn statement_kind(&mut self, statement: &Stmt) -> Kind {
        let label = |label: &ast::Ident| name_of(&label.sym);
        match statement {
            Stmt::Expr(it) => Kind::ExpressionStatement(self.expression(&it.expr)),
            Stmt::Return(it) => Kind::Return(self.optional(&it.arg)),
            Stmt::Throw(it) => Kind::Throw(self.expression(&it.arg)),
            Stmt::Break(it) => Kind::Break(it.label.as_ref().map(label)),
            Stmt::Continue(it) => Kind::Continue(it.label.as_ref().map(label)),
            Stmt::Labeled(it) => {
                Kind::Labeled { label: label(&it.label), body: self.statement(&it.body) }
            }
            Stmt::If(it) => Kind::If {
                test: self.expression(&it.test),
                then: self.statement(&it.cons),
                otherwise: it.alt.as_ref().map(|otherwise| self.statement(otherwise)),
            },
            Stmt::While(it) => Kind::For {
                initializer: None,
                test: Some(self.expression(&it.test)),
                update: None,
                body: self.statement(&it.body),
            },
            Stmt::DoWhile(it) => {
                Kind::DoWhile { body: self.statement(&it.body), test: self.expression(&it.test) }
            }
            Stmt::For(it) => Kind::For {
                initializer: it.init.as_ref().map(|initializer| match initializer {
                    ast::VarDeclOrExpr::VarDecl(variables) => self.variables(variables, false),
                    ast::VarDeclOrExpr::Expr(expression) => self.expression(expression),
                    _ => self.other(initializer),
                }),
                test: self.optional(&it.test),
                update: self.optional(&it.update),
                body: self.statement(&it.body),
            },
            Stmt::ForIn(it) => Kind::ForIn {
                target: self.loop_target(&it.left),
                subject: self.expression(&it.right),
                body: self.statement(&it.body),
            },
            Stmt::ForOf(it) => Kind::ForOf {
                target: self.loop_target(&it.left),
                subject: self.expression(&it.right),
                body: self.statement(&it.body),
                is_await: it.is_await,
            },
            Stmt::Switch(it) => Kind::Switch {
                subject: self.expression(&it.discriminant),
                cases: self.scoped(ScopeKind::Block, |this| this.list(&it.cases, Self::case)),
            },
            Stmt::Try(it) => Kind::Try {
                block: self.block(&it.block),
                handler: it.handler.as_ref().map(|handler| self.catch(handler)),
                finalizer: it.finalizer.as_ref().map(|finalizer| self.block(finalizer)),
            },
            _ => Kind::Other,
        }
    }

    fn block(&mut self, block: &ast::BlockStmt) -> NodeId {
        self.statements(block.span, &block.stmts, ScopeKind::Block)
    }

    pub(super) fn statements(
        &mut self,
        span: Span,
        statements: &[Stmt],
        scope: ScopeKind,
    ) -> NodeId {
        self.node(span, |this, _| {
            Kind::Block(this.scoped(scope, |this| this.list(statements, Self::statement)))
        })
    }

    fn case(&mut self, case: &ast::SwitchCase) -> NodeId {
        self.node(case.span, |this, _| Kind::Case {
            test: this.optional(&case.test),
            body: this.visited(&case.cons),
        })
    }

    fn catch(&mut self, clause: &ast::CatchClause) -> NodeId {
        self.node(clause.span, |this, _| {
            this.scoped(ScopeKind::Block, |this| Kind::Catch {
                variable: clause.param.as_ref().map(|pattern| {
                    this.variable(pattern.span(), VariableKind::Let, pattern, &None, false)
                }),
                body: this.block(&clause.body),
            })
        })
    }

    fn loop_target(&mut self, head: &ast::ForHead) -> NodeId {
        let (kind, declarators) = match head {
            ast::ForHead::VarDecl(it) => {
                (super::declarations::variable_kind(it.kind), &it.decls[..])
            }
            ast::ForHead::UsingDecl(it) => (VariableKind::Const, &it.decls[..]),
            ast::ForHead::Pat(pattern) => {
                return self.pattern(pattern, super::patterns::Leaves::Assigned);
            }
            _ => (VariableKind::Let, &[][..]),
        };
        match declarators.first() {
            Some(first) => self.variable(first.span, kind, &first.name, &first.init, false),
            None => self.other(head),
        }
    }
}
