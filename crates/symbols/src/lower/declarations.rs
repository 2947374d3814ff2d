use swc_common::{Span, Spanned};
use swc_ecma_ast::{self as ast, Decl};

use super::patterns::{Leaves, annotation_of};
use super::{Lowering, imports, text_of};
use crate::parse::name_of;
use crate::{Kind, List, NodeId, RequestKind, ScopeKind, SymbolFlags, SymbolId, VariableKind};

pub(super) fn variable_kind(kind: ast::VarDeclKind) -> VariableKind {
    match kind {
        ast::VarDeclKind::Var => VariableKind::Var,
        ast::VarDeclKind::Const => VariableKind::Const,
        _ => VariableKind::Let,
    }
}

fn has_declare(declaration: &Decl) -> bool {
    match declaration {
        Decl::Class(it) => it.declare,
        Decl::Fn(it) => it.declare,
        Decl::Var(it) => it.declare,
        Decl::TsEnum(it) => it.declare,
        Decl::TsModule(it) => it.declare || it.global,
        _ => false,
    }
}

impl Lowering {
    pub(super) fn declaration(&mut self, declaration: &Decl, has_export: bool) -> NodeId {
        let was_ambient = self.binder.is_ambient;
        self.binder.is_ambient |= has_declare(declaration);
        let exported = has_export || self.exports_all;
        let node = match declaration {
            Decl::Var(it) => self.variables(it, exported),
            Decl::Using(it) => self.declarators(it.span, VariableKind::Const, &it.decls, false),
            Decl::Fn(it) => self.function_declaration(Some(&it.ident), &it.function),
            Decl::Class(it) => self.class(Some(&it.ident), &it.class, false),
            Decl::TsInterface(it) => self.interface(it),
            Decl::TsTypeAlias(it) => self.type_alias(it),
            Decl::TsEnum(it) => self.enumeration(it),
            Decl::TsModule(it) => self.module_block(it),
            _ => self.other(declaration),
        };
        let is_ambient_module = matches!(declaration, Decl::TsModule(it) if it.id.is_str());
        if let Some(symbol) = self.symbol_of(node).filter(|_| exported && !is_ambient_module) {
            self.export_own_name(symbol);
        }
        self.binder.is_ambient = was_ambient;
        node
    }

    pub(super) fn export_own_name(&mut self, symbol: SymbolId) {
        let name = self.binder.symbol_mut(symbol).name;
        self.binder.export(name, symbol);
    }

    pub(super) fn symbol_of(&self, declaration: NodeId) -> Option<SymbolId> {
        let name = match self.tree.nodes[declaration.index()].kind {
            Kind::Class(id) => return Some(self.tree.classes[id.0 as usize].symbol),
            Kind::Function(id) => self.tree.functions[id.0 as usize].name?,
            Kind::Namespace { name, .. } => name?,
            Kind::Interface { name, .. }
            | Kind::TypeAlias { name, .. }
            | Kind::Enum { name, .. } => name,
            _ => return None,
        };
        let Kind::Binding { symbol, .. } = self.tree.nodes[name.index()].kind else { return None };
        Some(symbol)
    }

    pub(super) fn variables(&mut self, variables: &ast::VarDecl, exported: bool) -> NodeId {
        self.declarators(variables.span, variable_kind(variables.kind), &variables.decls, exported)
    }

    fn declarators(
        &mut self,
        span: Span,
        kind: VariableKind,
        all: &[ast::VarDeclarator],
        exported: bool,
    ) -> NodeId {
        self.node(span, |this, _| {
            Kind::Variables(
                this.list(all, |this, it| {
                    this.variable(it.span, kind, &it.name, &it.init, exported)
                }),
            )
        })
    }

    pub(super) fn variable(
        &mut self,
        span: Span,
        kind: VariableKind,
        pattern: &ast::Pat,
        initializer: &Option<Box<ast::Expr>>,
        exported: bool,
    ) -> NodeId {
        let (scope, flags) = match kind {
            VariableKind::Var => (self.binder.hoisting_scope(), SymbolFlags::VARIABLE),
            VariableKind::Let => (self.binder.scope, SymbolFlags::VARIABLE),
            VariableKind::Const => (self.binder.scope, SymbolFlags::VARIABLE | SymbolFlags::CONST),
        };
        self.node(span, |this, _| Kind::Variable {
            kind,
            pattern: this.pattern(pattern, Leaves::Declared { scope, flags, exported }),
            annotation: this.annotation(annotation_of(pattern)),
            initializer: this.optional(initializer),
        })
    }

    pub(super) fn interface(&mut self, interface: &ast::TsInterfaceDecl) -> NodeId {
        self.node(interface.span, |this, node| {
            let (name, _) = this.name(&interface.id, SymbolFlags::INTERFACE, node);
            this.scoped(ScopeKind::Block, |this| Kind::Interface {
                name,
                type_parameters: this.type_parameters(&interface.type_params),
                extends: this.list(&interface.extends, Self::heritage),
                members: this.list(&interface.body.body, Self::type_member),
            })
        })
    }

    fn type_alias(&mut self, alias: &ast::TsTypeAliasDecl) -> NodeId {
        self.node(alias.span, |this, node| {
            let (name, _) = this.name(&alias.id, SymbolFlags::TYPE_ALIAS, node);
            this.scoped(ScopeKind::Block, |this| Kind::TypeAlias {
                name,
                type_parameters: this.type_parameters(&alias.type_params),
                body: this.type_node(&alias.type_ann),
            })
        })
    }

    fn enumeration(&mut self, declaration: &ast::TsEnumDecl) -> NodeId {
        self.node(declaration.span, |this, node| {
            let mut flags = SymbolFlags::ENUM;
            flags.set(SymbolFlags::CONST, declaration.is_const);
            let (name, symbol) = this.name(&declaration.id, flags, node);
            this.binder.open_container();
            let members = this.scoped(ScopeKind::Namespace(symbol), |this| {
                this.list(&declaration.members, Self::enum_member)
            });
            this.binder.close_container(symbol);
            Kind::Enum { name, members }
        })
    }

    fn enum_member(&mut self, member: &ast::TsEnumMember) -> NodeId {
        self.node(member.span, |this, node| {
            let text = match &member.id {
                ast::TsEnumMemberId::Ident(ident) => name_of(&ident.sym),
                ast::TsEnumMemberId::Str(text) => text_of(&text.value),
                _ => return Kind::Other,
            };
            let (name, symbol) = this.named(member.id.span(), text, SymbolFlags::ENUM_MEMBER, node);
            this.binder.export(text, symbol);
            Kind::EnumMember { name, initializer: this.optional(&member.init) }
        })
    }

    fn module_block(&mut self, declaration: &ast::TsModuleDecl) -> NodeId {
        let body = declaration.body.as_ref();
        match &declaration.id {
            _ if declaration.global => self.global_block(declaration.span, body),
            ast::TsModuleName::Ident(ident) => self.namespace(declaration.span, ident, body),
            ast::TsModuleName::Str(specifier) => {
                self.ambient_module(declaration.span, specifier, body)
            }
            _ => self.other(declaration),
        }
    }

    fn global_block(&mut self, span: Span, body: Option<&ast::TsNamespaceBody>) -> NodeId {
        self.node(span, |this, _| {
            let body = this.namespace_body(ScopeKind::Global, body);
            let declared = this.binder.take_container().exports.into_values().flatten();
            this.binder.table.globals.extend(declared);
            Kind::Namespace { name: None, body }
        })
    }

    fn ambient_module(
        &mut self,
        span: Span,
        specifier: &ast::Str,
        body: Option<&ast::TsNamespaceBody>,
    ) -> NodeId {
        self.node(span, |this, node| {
            let name = text_of(&specifier.value);
            if this.is_module {
                // An augmentation of a package that is not installed does no harm.
                this.request(specifier, RequestKind::SideEffect);
            }
            let symbol = this.binder.unlisted(name, SymbolFlags::VALUE_MODULE, node);
            this.binder.table.ambient_modules.push(symbol);
            let name = Some(this.leaf(specifier.span, Kind::Binding { name, symbol }));
            if body.is_none() {
                return Kind::Namespace { name, body: List::EMPTY };
            }
            let body = this.namespace_body(ScopeKind::Namespace(symbol), body);
            this.binder.close_container(symbol);
            Kind::Namespace { name, body }
        })
    }

    fn namespace(
        &mut self,
        span: Span,
        ident: &ast::Ident,
        body: Option<&ast::TsNamespaceBody>,
    ) -> NodeId {
        self.node(span, |this, node| {
            let (name, symbol) = this.name(ident, SymbolFlags::TYPE_MODULE, node);
            let first_inner = this.binder.table.symbols.len();
            let body = this.namespace_body(ScopeKind::Namespace(symbol), body);
            this.binder.close_container(symbol);
            let values = (SymbolFlags::VALUE | SymbolFlags::ALIAS) - SymbolFlags::PARAMETER;
            if this.binder.table.symbols[first_inner..]
                .iter()
                .any(|inner| inner.flags.intersects(values))
            {
                this.binder.symbol_mut(symbol).flags |= SymbolFlags::VALUE_MODULE;
            }
            Kind::Namespace { name: Some(name), body }
        })
    }

    /// Lowers a body into a new container, which the caller closes.
    fn namespace_body(&mut self, scope: ScopeKind, body: Option<&ast::TsNamespaceBody>) -> List {
        self.binder.open_container();
        let outer = self.exports_all;
        let list = self.scoped(scope, |this| match body {
            Some(ast::TsNamespaceBody::TsModuleBlock(block)) => {
                this.exports_all = scope == ScopeKind::Global
                    || (this.binder.is_ambient && imports::exports_implicitly(&block.body));
                this.visited(&block.body)
            }
            Some(ast::TsNamespaceBody::TsNamespaceDecl(inner)) => {
                this.list([inner], |this, inner| {
                    let node = this.namespace(inner.span, &inner.id, Some(&inner.body));
                    if let Some(symbol) = this.symbol_of(node) {
                        this.export_own_name(symbol);
                    }
                    node
                })
            }
            _ => List::EMPTY,
        });
        self.exports_all = outer;
        list
    }
}
