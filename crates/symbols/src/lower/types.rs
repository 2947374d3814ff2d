use swc_common::Spanned;
use swc_ecma_ast::{self as ast, TsKeywordTypeKind, TsType, TsTypeElement};

use super::expressions::big_int;
use super::functions::{SignatureSyntax, bare, when};
use super::{Lowering, text_of};
use crate::parse::name_of;
use crate::{
    Chain, Change, FunctionKind, Keyword, Kind, List, Modifiers, Name, NodeId, ScopeId, ScopeKind,
    SymbolFlags,
};

fn keyword(kind: TsKeywordTypeKind) -> Kind {
    Kind::Keyword(match kind {
        TsKeywordTypeKind::TsAnyKeyword => Keyword::Any,
        TsKeywordTypeKind::TsUnknownKeyword => Keyword::Unknown,
        TsKeywordTypeKind::TsNumberKeyword => Keyword::Number,
        TsKeywordTypeKind::TsObjectKeyword => Keyword::Object,
        TsKeywordTypeKind::TsBooleanKeyword => Keyword::Boolean,
        TsKeywordTypeKind::TsBigIntKeyword => Keyword::BigInt,
        TsKeywordTypeKind::TsStringKeyword => Keyword::String,
        TsKeywordTypeKind::TsSymbolKeyword => Keyword::Symbol,
        TsKeywordTypeKind::TsVoidKeyword => Keyword::Void,
        TsKeywordTypeKind::TsUndefinedKeyword => Keyword::Undefined,
        TsKeywordTypeKind::TsNullKeyword => Keyword::Null,
        TsKeywordTypeKind::TsNeverKeyword => Keyword::Never,
        TsKeywordTypeKind::TsIntrinsicKeyword => Keyword::Intrinsic,
        _ => return Kind::Other,
    })
}

fn change(sign: Option<ast::TruePlusMinus>) -> Change {
    match sign {
        None => Change::Keep,
        Some(ast::TruePlusMinus::Minus) => Change::Remove,
        Some(_) => Change::Add,
    }
}

impl Lowering {
    pub(super) fn annotation(
        &mut self,
        annotation: &Option<Box<ast::TsTypeAnn>>,
    ) -> Option<NodeId> {
        annotation.as_ref().map(|it| self.type_node(&it.type_ann))
    }

    fn optional_type(&mut self, syntax: &Option<Box<TsType>>) -> Option<NodeId> {
        syntax.as_ref().map(|it| self.type_node(it))
    }

    pub(super) fn type_node(&mut self, mut syntax: &TsType) -> NodeId {
        while let TsType::TsParenthesizedType(inner) = syntax {
            syntax = &inner.type_ann;
        }
        self.node(syntax.span(), |this, _| this.type_kind(syntax))
    }

    fn type_kind(&mut self, syntax: &TsType) -> Kind {
        use ast::TsUnionOrIntersectionType::{TsIntersectionType, TsUnionType};
        match syntax {
            TsType::TsKeywordType(it) => keyword(it.kind),
            TsType::TsThisType(_) => Kind::ThisType,
            TsType::TsTypeRef(it) => Kind::TypeReference {
                name: self.entity_name(&it.type_name, SymbolFlags::TYPE),
                arguments: self.visited(&it.type_params),
            },
            TsType::TsFnOrConstructorType(it) => self.function_type(it),
            TsType::TsTypeQuery(it) => self.type_query(it),
            TsType::TsImportType(it) => self.import_type(it, false),
            TsType::TsTypeLit(it) => Kind::TypeLiteral(self.list(&it.members, Self::type_member)),
            TsType::TsArrayType(it) => Kind::ArrayType(self.type_node(&it.elem_type)),
            TsType::TsTupleType(it) => {
                Kind::TupleType(self.list(&it.elem_types, Self::tuple_element))
            }
            TsType::TsUnionOrIntersectionType(TsUnionType(it)) => {
                Kind::UnionType(self.visited(&it.types))
            }
            TsType::TsUnionOrIntersectionType(TsIntersectionType(it)) => {
                Kind::IntersectionType(self.visited(&it.types))
            }
            TsType::TsConditionalType(it) => self.conditional_type(it),
            TsType::TsInferType(it) => Kind::InferType(
                self.type_parameter(&it.type_param, self.infer_scope.unwrap_or(self.binder.scope)),
            ),
            TsType::TsTypeOperator(it) => match it.op {
                ast::TsTypeOperatorOp::KeyOf => Kind::KeyOf(self.type_node(&it.type_ann)),
                ast::TsTypeOperatorOp::ReadOnly => Kind::ReadonlyType(self.type_node(&it.type_ann)),
                _ => Kind::UniqueSymbol,
            },
            TsType::TsIndexedAccessType(it) => Kind::IndexedAccessType {
                object: self.type_node(&it.obj_type),
                index: self.type_node(&it.index_type),
            },
            TsType::TsMappedType(it) => self.scoped(ScopeKind::Block, |this| this.mapped_type(it)),
            TsType::TsLitType(it) => self.literal_type(it),
            TsType::TsTypePredicate(it) => Kind::TypePredicate {
                asserts: it.asserts,
                parameter: it.param_name.as_ident().map(|ident| name_of(&ident.sym)),
                annotation: self.annotation(&it.type_ann),
            },
            _ => Kind::Other,
        }
    }

    fn function_type(&mut self, syntax: &ast::TsFnOrConstructorType) -> Kind {
        let (head, type_parameters, parameters, returned) = match syntax {
            ast::TsFnOrConstructorType::TsFnType(it) => (
                bare(FunctionKind::FunctionType, Modifiers::empty(), None),
                &it.type_params,
                &it.params,
                &it.type_ann,
            ),
            ast::TsFnOrConstructorType::TsConstructorType(it) => {
                let modifiers = when(it.is_abstract, Modifiers::ABSTRACT);
                (
                    bare(FunctionKind::ConstructorType, modifiers, None),
                    &it.type_params,
                    &it.params,
                    &it.type_ann,
                )
            }
            _ => return Kind::Other,
        };
        self.signature(
            head,
            SignatureSyntax { type_parameters, parameters, return_type: Some(returned) },
        )
    }

    fn type_query(&mut self, query: &ast::TsTypeQuery) -> Kind {
        match &query.expr_name {
            ast::TsTypeQueryExpr::Import(import) => self.import_type(import, true),
            ast::TsTypeQueryExpr::TsEntityName(path) => Kind::TypeQuery {
                subject: self.value_path(path),
                arguments: self.visited(&query.type_args),
            },
            _ => Kind::Other,
        }
    }

    fn value_path(&mut self, path: &ast::TsEntityName) -> NodeId {
        match path {
            ast::TsEntityName::Ident(ident) if ident.sym == "this" => {
                self.leaf(ident.span, Kind::This)
            }
            ast::TsEntityName::Ident(ident) => self.ident(ident, SymbolFlags::empty()),
            ast::TsEntityName::TsQualifiedName(it) => self.node(it.span, |this, _| Kind::Member {
                object: this.value_path(&it.left),
                name: name_of(&it.right.sym),
                chain: Chain::None,
            }),
            _ => self.other(path),
        }
    }

    fn conditional_type(&mut self, syntax: &ast::TsConditionalType) -> Kind {
        let check = self.type_node(&syntax.check_type);
        let (extends, then) = self.scoped(ScopeKind::Block, |this| {
            let outer = this.infer_scope.replace(this.binder.scope);
            let extends = this.type_node(&syntax.extends_type);
            this.infer_scope = outer;
            (extends, this.type_node(&syntax.true_type))
        });
        Kind::ConditionalType {
            check,
            extends,
            then,
            otherwise: self.type_node(&syntax.false_type),
        }
    }

    fn mapped_type(&mut self, syntax: &ast::TsMappedType) -> Kind {
        Kind::MappedType {
            parameter: self.type_parameter(&syntax.type_param, self.binder.scope),
            rename: self.optional_type(&syntax.name_type),
            template: self.optional_type(&syntax.type_ann),
            readonly: change(syntax.readonly),
            optional: change(syntax.optional),
        }
    }

    fn literal_type(&mut self, syntax: &ast::TsLitType) -> Kind {
        let literal = match &syntax.lit {
            ast::TsLit::Str(it) => Kind::String(text_of(&it.value)),
            ast::TsLit::Number(it) => Kind::Number(it.value),
            ast::TsLit::Bool(it) => Kind::Boolean(it.value),
            ast::TsLit::BigInt(it) => big_int(it),
            ast::TsLit::Tpl(it) => {
                return Kind::TemplateType {
                    texts: self.template_texts(&it.quasis),
                    parts: self.visited(&it.types),
                };
            }
            _ => Kind::Other,
        };
        Kind::LiteralType(self.leaf(syntax.span, literal))
    }

    fn tuple_element(&mut self, element: &ast::TsTupleElement) -> NodeId {
        let (mut modifiers, label) = match &element.label {
            Some(ast::Pat::Ident(it)) => (when(it.id.optional, Modifiers::OPTIONAL), Some(it)),
            Some(ast::Pat::Rest(it)) => (Modifiers::REST, it.arg.as_ident()),
            _ => (Modifiers::empty(), None),
        };
        let (marks, inner) = match &*element.ty {
            TsType::TsOptionalType(it) => (Modifiers::OPTIONAL, &it.type_ann),
            TsType::TsRestType(it) => (Modifiers::REST, &it.type_ann),
            _ => (Modifiers::empty(), &element.ty),
        };
        modifiers |= marks;
        let label = label.map(|label| name_of(&label.id.sym));
        self.node(element.span, |this, _| Kind::TupleElement {
            modifiers,
            label,
            annotation: this.type_node(inner),
        })
    }

    pub(super) fn type_parameters(
        &mut self,
        declaration: &Option<Box<ast::TsTypeParamDecl>>,
    ) -> List {
        let parameters = declaration.iter().flat_map(|it| &it.params);
        self.list(parameters, |this, parameter| this.type_parameter(parameter, this.binder.scope))
    }

    fn type_parameter(&mut self, parameter: &ast::TsTypeParam, scope: ScopeId) -> NodeId {
        self.node(parameter.span, |this, node| {
            let name = name_of(&parameter.name.sym);
            Kind::TypeParameter {
                modifiers: when(parameter.is_in, Modifiers::IN)
                    | when(parameter.is_out, Modifiers::OUT)
                    | when(parameter.is_const, Modifiers::CONST),
                name,
                symbol: this.binder.declare(scope, name, SymbolFlags::TYPE_PARAMETER, node),
                constraint: this.optional_type(&parameter.constraint),
                default: this.optional_type(&parameter.default),
            }
        })
    }

    pub(super) fn entity_name(&mut self, path: &ast::TsEntityName, meaning: SymbolFlags) -> NodeId {
        self.node(path.span(), |this, node| match path {
            ast::TsEntityName::Ident(ident) => this.first_name(node, ident, meaning),
            ast::TsEntityName::TsQualifiedName(it) => Kind::QualifiedName {
                left: Some(this.entity_name(&it.left, SymbolFlags::NAMESPACE)),
                name: name_of(&it.right.sym),
            },
            _ => Kind::Other,
        })
    }

    fn first_name(&mut self, node: NodeId, ident: &ast::Ident, meaning: SymbolFlags) -> Kind {
        Kind::EntityName {
            used: self.binder.refer(node, name_of(&ident.sym), SymbolFlags::empty()),
            meaning,
        }
    }

    pub(super) fn heritage(&mut self, clause: &ast::TsExprWithTypeArgs) -> NodeId {
        self.node(clause.span, |this, _| Kind::TypeReference {
            name: this.heritage_name(&clause.expr, SymbolFlags::TYPE),
            arguments: this.visited(&clause.type_args),
        })
    }

    fn heritage_name(&mut self, path: &ast::Expr, meaning: SymbolFlags) -> NodeId {
        self.node(path.span(), |this, node| match path {
            ast::Expr::Ident(ident) => this.first_name(node, ident, meaning),
            ast::Expr::Member(ast::MemberExpr {
                obj, prop: ast::MemberProp::Ident(name), ..
            }) => Kind::QualifiedName {
                left: Some(this.heritage_name(obj, SymbolFlags::NAMESPACE)),
                name: name_of(&name.sym),
            },
            _ => Kind::Other,
        })
    }

    pub(super) fn type_member(&mut self, member: &TsTypeElement) -> NodeId {
        self.node(member.span(), |this, _| match member {
            TsTypeElement::TsIndexSignature(it) => this.index_signature(it),
            TsTypeElement::TsPropertySignature(it) => Kind::Property {
                modifiers: when(it.optional, Modifiers::OPTIONAL)
                    | when(it.readonly, Modifiers::READONLY),
                key: this.signature_key(&it.key, it.computed),
                annotation: this.annotation(&it.type_ann),
                initializer: None,
            },
            _ => this.signature_member(member),
        })
    }

    fn signature_member(&mut self, member: &TsTypeElement) -> Kind {
        let plain = |kind, key| bare(kind, Modifiers::empty(), key);
        let (head, type_parameters, parameters, returned) = match member {
            TsTypeElement::TsCallSignatureDecl(it) => (
                plain(FunctionKind::CallSignature, None),
                &it.type_params,
                &it.params[..],
                &it.type_ann,
            ),
            TsTypeElement::TsConstructSignatureDecl(it) => (
                plain(FunctionKind::ConstructSignature, None),
                &it.type_params,
                &it.params[..],
                &it.type_ann,
            ),
            TsTypeElement::TsMethodSignature(it) => {
                let key = Some(self.signature_key(&it.key, it.computed));
                let head = bare(FunctionKind::Method, when(it.optional, Modifiers::OPTIONAL), key);
                (head, &it.type_params, &it.params[..], &it.type_ann)
            }
            TsTypeElement::TsGetterSignature(it) => {
                let key = Some(self.signature_key(&it.key, it.computed));
                (plain(FunctionKind::Getter, key), &None, &[][..], &it.type_ann)
            }
            TsTypeElement::TsSetterSignature(it) => {
                let key = Some(self.signature_key(&it.key, it.computed));
                (plain(FunctionKind::Setter, key), &None, std::slice::from_ref(&it.param), &None)
            }
            _ => return Kind::Other,
        };
        self.signature(
            head,
            SignatureSyntax { type_parameters, parameters, return_type: returned.as_deref() },
        )
    }

    fn signature_key(&mut self, key: &ast::Expr, is_computed: bool) -> NodeId {
        self.node(key.span(), |this, _| match key {
            ast::Expr::Ident(it) if !is_computed => Kind::Key(name_of(&it.sym)),
            ast::Expr::Lit(ast::Lit::Str(it)) => Kind::Key(text_of(&it.value)),
            ast::Expr::Lit(ast::Lit::Num(it)) => Kind::NumericKey(Name::of_number(it.value)),
            _ => Kind::ComputedKey(this.expression(key)),
        })
    }

    pub(super) fn index_signature(&mut self, signature: &ast::TsIndexSignature) -> Kind {
        let key = signature.params.first().and_then(ast::TsFnParam::as_ident);
        Kind::IndexSignature {
            modifiers: when(signature.readonly, Modifiers::READONLY)
                | when(signature.is_static, Modifiers::STATIC),
            key: key.and_then(|key| self.annotation(&key.type_ann)),
            value: self.annotation(&signature.type_ann),
        }
    }
}
