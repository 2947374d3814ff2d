//! Imports and exports. Each name that they introduce is an alias symbol with a node of its own.

use swc_common::{Span, Spanned};
use swc_ecma_ast::{self as ast, ModuleDecl, ModuleItem};

use super::{Lowering, text_of};
use crate::parse::name_of;
use crate::{
    Imported, Kind, Modes, Name, NodeId, RequestKind, StaticImport, SymbolFlags, SymbolId,
};

pub(super) fn makes_module(item: &ModuleItem) -> bool {
    match item {
        ModuleItem::ModuleDecl(ModuleDecl::TsImportEquals(it)) => {
            it.is_export || it.module_ref.is_ts_external_module_ref()
        }
        _ => item.is_module_decl(),
    }
}

/// An ambient container exports all that it declares, unless it lists its exports.
pub(super) fn exports_implicitly(items: &[ModuleItem]) -> bool {
    !items.iter().filter_map(ModuleItem::as_module_decl).any(|declaration| {
        matches!(
            declaration,
            ModuleDecl::ExportNamed(_)
                | ModuleDecl::ExportAll(_)
                | ModuleDecl::ExportDefaultExpr(_)
                | ModuleDecl::TsExportAssignment(_)
        )
    })
}

fn export_name(name: &ast::ModuleExportName) -> Name {
    name_of(&name.atom())
}

fn imported_as(name: Name) -> Imported {
    if name == "default" { Imported::Default } else { Imported::Named(name) }
}

/// The value of a `resolution-mode` attribute.
fn resolution_mode(attributes: Option<&ast::ObjectLit>) -> Option<Modes> {
    attributes?.props.iter().find_map(|property| {
        let pair = property.as_prop()?.as_key_value()?;
        if text_of(&pair.key.as_str()?.value) != "resolution-mode" {
            return None;
        }
        let is_import = text_of(&pair.value.as_lit()?.as_str()?.value) == "import";
        Some(if is_import { Modes::AS_IMPORT } else { Modes::AS_REQUIRE })
    })
}

impl Lowering {
    pub(super) fn module_declaration(&mut self, declaration: &ModuleDecl) {
        match declaration {
            ModuleDecl::Import(it) => self.import(it),
            ModuleDecl::ExportNamed(it) => self.export_list(it),
            ModuleDecl::ExportDefaultDecl(it) => self.export_default(&it.decl),
            ModuleDecl::TsImportEquals(it) => self.import_equals(it),
            ModuleDecl::ExportDecl(it) => {
                let node = self.declaration(&it.decl, true);
                self.pending.push(node);
            }
            ModuleDecl::ExportDefaultExpr(it) => {
                let symbol = self.exported_value(it.span, &it.expr);
                self.binder.export(Name::new("default"), symbol);
            }
            ModuleDecl::TsExportAssignment(it) => {
                self.binder.container().assigned = Some(self.exported_value(it.span, &it.expr));
            }
            ModuleDecl::ExportAll(it) => {
                let mode = resolution_mode(it.with.as_deref());
                let specifier = self.request_in_mode(&it.src, RequestKind::Import, mode);
                self.binder.container().stars.push(specifier);
                if !it.type_only {
                    self.import_without_names(it.span, specifier);
                }
            }
            ModuleDecl::TsNamespaceExport(it) => {
                self.binder.table.global_alias = Some(name_of(&it.id.sym))
            }
            _ => {}
        }
    }

    fn import(&mut self, import: &ast::ImportDecl) {
        let kind = if import.specifiers.is_empty() {
            RequestKind::SideEffect
        } else {
            RequestKind::Import
        };
        let specifier =
            self.request_in_mode(&import.src, kind, resolution_mode(import.with.as_deref()));
        if kind == RequestKind::SideEffect && !import.type_only {
            self.import_without_names(import.span, specifier);
        }
        for item in &import.specifiers {
            let (local, imported) = match item {
                ast::ImportSpecifier::Default(it) => (&it.local, Imported::Default),
                ast::ImportSpecifier::Namespace(it) => (&it.local, Imported::Namespace),
                ast::ImportSpecifier::Named(it) => {
                    let name =
                        it.imported.as_ref().map_or_else(|| name_of(&it.local.sym), export_name);
                    (&it.local, imported_as(name))
                }
                _ => continue,
            };
            let node = self.leaf(item.span(), Kind::Import { specifier, imported });
            let alias = Some(self.declare_alias(local, node));
            if !import.type_only && !item.is_type_only() {
                self.static_imports.push(StaticImport { node, specifier, alias });
            }
        }
    }

    fn import_without_names(&mut self, statement: Span, specifier: Name) {
        let node = self.leaf(statement, Kind::Other);
        self.static_imports.push(StaticImport { node, specifier, alias: None });
    }

    fn declare_alias(&mut self, local: &ast::Ident, node: NodeId) -> SymbolId {
        self.binder.declare(self.binder.scope, name_of(&local.sym), SymbolFlags::ALIAS, node)
    }

    fn import_equals(&mut self, import: &ast::TsImportEqualsDecl) {
        let node = self.node(import.span, |this, _| match &import.module_ref {
            ast::TsModuleRef::TsExternalModuleRef(it) => Kind::Import {
                specifier: this.request(&it.expr, RequestKind::Require),
                imported: Imported::Require,
            },
            ast::TsModuleRef::TsEntityName(path) => {
                Kind::LocalAlias(this.entity_name(path, SymbolFlags::ANY_MEANING))
            }
            _ => Kind::Other,
        });
        let symbol = self.declare_alias(&import.id, node);
        if import.is_export {
            self.export_own_name(symbol);
        }
    }

    fn export_list(&mut self, export: &ast::NamedExport) {
        let mode = resolution_mode(export.with.as_deref());
        let source = export
            .src
            .as_ref()
            .map(|source| self.request_in_mode(source, RequestKind::Import, mode));
        for item in &export.specifiers {
            let (name, imported) = match item {
                ast::ExportSpecifier::Namespace(it) => (export_name(&it.name), Imported::Namespace),
                ast::ExportSpecifier::Default(it) => (name_of(&it.exported.sym), Imported::Default),
                ast::ExportSpecifier::Named(it) => (
                    export_name(it.exported.as_ref().unwrap_or(&it.orig)),
                    imported_as(export_name(&it.orig)),
                ),
                _ => continue,
            };
            let node = self.node(item.span(), |this, _| match (source, imported) {
                (Some(specifier), _) => Kind::Import { specifier, imported },
                (None, Imported::Named(local)) => {
                    Kind::LocalAlias(this.exported_name(item.span(), local))
                }
                _ => Kind::Other,
            });
            let symbol = self.binder.unlisted(name, SymbolFlags::ALIAS, node);
            self.binder.export(name, symbol);
            let is_type = export.type_only
                || matches!(item, ast::ExportSpecifier::Named(named) if named.is_type_only);
            if let Some(specifier) = source.filter(|_| !is_type) {
                self.static_imports.push(StaticImport { node, specifier, alias: Some(symbol) });
            }
        }
    }

    fn exported_name(&mut self, span: Span, name: Name) -> NodeId {
        self.node(span, |this, node| Kind::EntityName {
            used: this.binder.refer(node, name, SymbolFlags::EXPORTED),
            meaning: SymbolFlags::ANY_MEANING,
        })
    }

    fn export_default(&mut self, declaration: &ast::DefaultDecl) {
        let node = match declaration {
            ast::DefaultDecl::Class(it) => self.class(it.ident.as_ref(), &it.class, false),
            ast::DefaultDecl::Fn(it) => self.function_declaration(it.ident.as_ref(), &it.function),
            ast::DefaultDecl::TsInterfaceDecl(it) => self.interface(it),
            _ => return,
        };
        self.pending.push(node);
        if let Some(symbol) = self.symbol_of(node) {
            self.binder.export(Name::new("default"), symbol);
        }
    }

    /// A name exports all its meanings; any other expression only its value.
    fn exported_value(&mut self, span: Span, value: &ast::Expr) -> SymbolId {
        let is_alias = value.is_ident();
        let node = self.node(span, |this, _| match value {
            ast::Expr::Ident(ident) => {
                Kind::LocalAlias(this.exported_name(ident.span, name_of(&ident.sym)))
            }
            _ => Kind::ExportValue(this.expression(value)),
        });
        let flags = match value {
            _ if is_alias => SymbolFlags::ALIAS,
            // `export = A.B` may name a namespace or class as well as a value.
            ast::Expr::Member(_) => SymbolFlags::ALIAS | SymbolFlags::VARIABLE | SymbolFlags::CONST,
            _ => SymbolFlags::VARIABLE | SymbolFlags::CONST,
        };
        if !is_alias {
            self.pending.push(node);
        }
        self.binder.unlisted(Name::new("default"), flags, node)
    }

    pub(super) fn import_call(&mut self, arguments: &[ast::ExprOrSpread]) -> Kind {
        if let Some(ast::Expr::Lit(ast::Lit::Str(specifier))) =
            arguments.first().map(|first| &*first.expr)
        {
            self.request_in_mode(specifier, RequestKind::Import, Some(Modes::IMPORT_CALL));
        }
        Kind::ImportCall(self.list(arguments, Self::argument))
    }

    pub(super) fn import_type(&mut self, import: &ast::TsImportType, is_typeof: bool) -> Kind {
        let mode = resolution_mode(import.attributes.as_ref().map(|options| &*options.with));
        self.request_in_mode(&import.arg, RequestKind::Import, mode);
        Kind::ImportType {
            specifier: text_of(&import.arg.value),
            path: import.qualifier.as_ref().map(|path| self.import_path(path)),
            arguments: self.visited(&import.type_args),
            is_typeof,
        }
    }

    fn import_path(&mut self, path: &ast::TsEntityName) -> NodeId {
        self.node(path.span(), |this, _| match path {
            ast::TsEntityName::Ident(ident) => {
                Kind::QualifiedName { left: None, name: name_of(&ident.sym) }
            }
            ast::TsEntityName::TsQualifiedName(it) => Kind::QualifiedName {
                left: Some(this.import_path(&it.left)),
                name: name_of(&it.right.sym),
            },
            _ => Kind::Other,
        })
    }
}
