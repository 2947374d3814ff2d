use swc_common::Spanned;
use swc_ecma_ast::{self as ast, ClassMember};

use super::Lowering;
use super::expressions::private_name;
use super::functions::{bare, when};
use super::patterns::annotation_of;
use crate::{
    Class, ClassId, Function, FunctionKind, Kind, Modifiers, Name, NodeId, ScopeKind, SymbolFlags,
};

fn access(accessibility: Option<ast::Accessibility>) -> Modifiers {
    match accessibility {
        Some(ast::Accessibility::Private) => Modifiers::PRIVATE,
        Some(ast::Accessibility::Protected) => Modifiers::PROTECTED,
        _ => Modifiers::empty(),
    }
}

fn method_kind(kind: ast::MethodKind) -> FunctionKind {
    match kind {
        ast::MethodKind::Getter => FunctionKind::Getter,
        ast::MethodKind::Setter => FunctionKind::Setter,
        _ => FunctionKind::Method,
    }
}

impl Lowering {
    pub(super) fn class(
        &mut self,
        ident: Option<&ast::Ident>,
        class: &ast::Class,
        is_expression: bool,
    ) -> NodeId {
        self.node(class.span, |this, node| {
            let outer = this.binder.scope;
            let exports_all = std::mem::take(&mut this.exports_all);
            let modifiers =
                when(class.is_abstract, Modifiers::ABSTRACT) | this.decorators(&class.decorators);
            if is_expression {
                this.binder.enter(ScopeKind::Block);
            }
            let (name, symbol) = match ident.map(|ident| this.name(ident, SymbolFlags::CLASS, node))
            {
                Some((name, symbol)) => (Some(name), symbol),
                None => (
                    None,
                    this.binder.unlisted(Name::new("(anonymous class)"), SymbolFlags::CLASS, node),
                ),
            };
            this.binder.enter(ScopeKind::Block);
            let lowered = Class {
                modifiers: modifiers | when(this.binder.is_ambient, Modifiers::DECLARE),
                name,
                symbol,
                is_expression,
                type_parameters: this.type_parameters(&class.type_params),
                extends: this.optional(&class.super_class),
                extends_arguments: this.visited(&class.super_type_params),
                implements: this.list(&class.implements, Self::heritage),
                members: this
                    .list(class.body.iter().filter(|it| !it.is_empty()), Self::class_member),
            };
            (this.binder.scope, this.exports_all) = (outer, exports_all);
            this.tree.classes.push(lowered);
            Kind::Class(ClassId(this.tree.classes.len() as u32 - 1))
        })
    }

    fn class_member(&mut self, member: &ClassMember) -> NodeId {
        self.node(member.span(), |this, _| match member {
            ClassMember::Constructor(it) => this.constructor(it),
            ClassMember::TsIndexSignature(it) => this.index_signature(it),
            ClassMember::StaticBlock(it) => {
                Kind::StaticBlock(this.statements(it.body.span, &it.body.stmts, ScopeKind::Body))
            }
            ClassMember::Method(it) => {
                let modifiers = access(it.accessibility)
                    | when(it.is_static, Modifiers::STATIC)
                    | when(it.is_abstract, Modifiers::ABSTRACT)
                    | when(it.is_optional, Modifiers::OPTIONAL);
                let key = this.key(&it.key);
                this.function(method_kind(it.kind), modifiers, Some(key), &it.function)
            }
            ClassMember::PrivateMethod(it) => {
                let modifiers = Modifiers::PRIVATE | when(it.is_static, Modifiers::STATIC);
                let key = this.private_key(&it.key);
                this.function(method_kind(it.kind), modifiers, Some(key), &it.function)
            }
            _ => this.field(member),
        })
    }

    fn field(&mut self, member: &ClassMember) -> Kind {
        let (key, modifiers, decorators, annotation, value) = match member {
            ClassMember::ClassProp(it) => {
                let modifiers = access(it.accessibility)
                    | when(it.is_static, Modifiers::STATIC)
                    | when(it.is_abstract, Modifiers::ABSTRACT)
                    | when(it.is_optional, Modifiers::OPTIONAL)
                    | when(it.readonly, Modifiers::READONLY)
                    | when(it.declare, Modifiers::DECLARE);
                (self.key(&it.key), modifiers, &it.decorators, &it.type_ann, &it.value)
            }
            ClassMember::PrivateProp(it) => {
                let modifiers = Modifiers::PRIVATE
                    | when(it.is_static, Modifiers::STATIC)
                    | when(it.is_optional, Modifiers::OPTIONAL)
                    | when(it.readonly, Modifiers::READONLY);
                (self.private_key(&it.key), modifiers, &it.decorators, &it.type_ann, &it.value)
            }
            ClassMember::AutoAccessor(it) => {
                let (key, access) = match &it.key {
                    ast::Key::Public(key) => (self.key(key), access(it.accessibility)),
                    ast::Key::Private(key) => (self.private_key(key), Modifiers::PRIVATE),
                    _ => return Kind::Other,
                };
                let modifiers = access
                    | Modifiers::ACCESSOR
                    | when(it.is_static, Modifiers::STATIC)
                    | when(it.is_abstract, Modifiers::ABSTRACT);
                (key, modifiers, &it.decorators, &it.type_ann, &it.value)
            }
            _ => return Kind::Other,
        };
        Kind::Property {
            modifiers: modifiers | self.decorators(decorators),
            key,
            annotation: self.annotation(annotation),
            initializer: self.optional(value),
        }
    }

    fn private_key(&mut self, key: &ast::PrivateName) -> NodeId {
        self.leaf(key.span, Kind::PrivateKey(private_name(key)))
    }

    fn constructor(&mut self, constructor: &ast::Constructor) -> Kind {
        let name = Some(self.key(&constructor.key));
        self.add_function(|this| Function {
            parameters: this.list(&constructor.params, |this, parameter| match parameter {
                ast::ParamOrTsParamProp::Param(it) => {
                    this.parameter(it.span, &it.pat, &it.decorators)
                }
                ast::ParamOrTsParamProp::TsParamProp(it) => this.parameter_property(it),
                _ => this.other(parameter),
            }),
            body: constructor.body.as_ref().map(|body| this.function_body(body)),
            ..bare(FunctionKind::Constructor, access(constructor.accessibility), name)
        })
    }

    fn parameter_property(&mut self, parameter: &ast::TsParamProp) -> NodeId {
        let leaves = self.parameter_leaves();
        self.node(parameter.span, |this, _| {
            let mut modifiers = Modifiers::PROPERTY
                | access(parameter.accessibility)
                | when(parameter.readonly, Modifiers::READONLY)
                | this.decorators(&parameter.decorators);
            let (pattern, annotation, default) = match &parameter.param {
                ast::TsParamPropParam::Ident(it) => {
                    modifiers |= when(it.id.optional, Modifiers::OPTIONAL);
                    (this.pattern_name(&it.id, leaves), &it.type_ann, None)
                }
                ast::TsParamPropParam::Assign(it) => {
                    (this.pattern(&it.left, leaves), annotation_of(&it.left), Some(&it.right))
                }
                _ => return Kind::Other,
            };
            let annotation = this.annotation(annotation);
            Kind::Parameter {
                modifiers,
                pattern,
                annotation,
                initializer: default.map(|it| this.expression(it)),
            }
        })
    }
}
