use swc_common::Spanned;
use swc_ecma_ast::{self as ast, Expr};

use super::{Lowering, text_of};
use crate::parse::name_of;
use crate::{Chain, FunctionKind, Kind, List, Modifiers, Name, NodeId, SymbolFlags};

pub(super) fn private_name(name: &ast::PrivateName) -> Name {
    Name::new(&format!("#{}", name.name))
}

pub(super) fn big_int(literal: &ast::BigInt) -> Kind {
    Kind::BigInt(Name::new(&literal.value.to_string()))
}

fn literal(literal: &ast::Lit) -> Kind {
    match literal {
        ast::Lit::Str(it) => Kind::String(text_of(&it.value)),
        ast::Lit::Num(it) => Kind::Number(it.value),
        ast::Lit::Bool(it) => Kind::Boolean(it.value),
        ast::Lit::BigInt(it) => big_int(it),
        ast::Lit::Null(_) => Kind::Null,
        ast::Lit::Regex(_) => Kind::Regex,
        _ => Kind::Other,
    }
}

impl Lowering {
    pub(super) fn expression(&mut self, expression: &Expr) -> NodeId {
        match expression.unwrap_parens() {
            Expr::Ident(ident) => self.ident(ident, SymbolFlags::empty()),
            Expr::Lit(it) => self.leaf(it.span(), literal(it)),
            Expr::Arrow(it) => self.arrow(it),
            Expr::Fn(it) => self.function_expression(it),
            Expr::Class(it) => self.class(it.ident.as_ref(), &it.class, true),
            Expr::JSXElement(it) => self.jsx_element(it),
            Expr::JSXFragment(it) => self.jsx_fragment(it),
            inner => self.node(inner.span(), |this, _| this.expression_kind(inner)),
        }
    }

    pub(super) fn optional(&mut self, expression: &Option<Box<Expr>>) -> Option<NodeId> {
        expression.as_ref().map(|expression| self.expression(expression))
    }

    pub(super) fn ident(&mut self, ident: &ast::Ident, marks: SymbolFlags) -> NodeId {
        self.node(ident.span, |this, node| {
            Kind::Ident(this.binder.refer(node, name_of(&ident.sym), marks))
        })
    }

    fn expression_kind(&mut self, expression: &Expr) -> Kind {
        match expression {
            Expr::This(_) => Kind::This,
            Expr::PrivateName(it) => Kind::PrivateKey(private_name(it)),
            Expr::MetaProp(it) if it.kind == ast::MetaPropKind::NewTarget => Kind::NewTarget,
            Expr::MetaProp(_) => Kind::ImportMeta,
            Expr::Array(it) => {
                Kind::ArrayLiteral(self.list(&it.elems, |this, element| match element {
                    Some(element) => this.argument(element),
                    None => this.leaf(it.span.shrink_to_lo(), Kind::Hole),
                }))
            }
            Expr::Object(it) => Kind::ObjectLiteral(self.list(&it.props, Self::object_member)),
            Expr::Tpl(it) if it.exprs.is_empty() => {
                it.quasis.first().map_or(Kind::Other, template_text)
            }
            Expr::Tpl(it) => Kind::Template {
                texts: self.template_texts(&it.quasis),
                parts: self.visited(&it.exprs),
            },
            Expr::Member(it) => self.member(it, Chain::None),
            Expr::SuperProp(it) => self.super_member(it),
            Expr::OptChain(it) => self.optional_chain(it),
            Expr::Call(it) => self.call(it),
            Expr::New(it) => Kind::New {
                callee: self.expression(&it.callee),
                type_arguments: self.visited(&it.type_args),
                arguments: self.list(it.args.iter().flatten(), Self::argument),
            },
            Expr::TaggedTpl(it) => Kind::TaggedTemplate {
                tag: self.expression(&it.tag),
                type_arguments: self.visited(&it.type_params),
                arguments: self.visited(&it.tpl.exprs),
            },
            _ => self.operation(expression),
        }
    }

    fn operation(&mut self, expression: &Expr) -> Kind {
        match expression {
            Expr::Unary(it) => Kind::Unary { operator: it.op, operand: self.expression(&it.arg) },
            Expr::Update(it) => Kind::Update(self.assigned(&it.arg)),
            Expr::Bin(it) => Kind::Binary {
                operator: it.op,
                left: self.expression(&it.left),
                right: self.expression(&it.right),
            },
            Expr::Assign(it) => Kind::Assign {
                operator: it.op,
                target: self.assign_target(&it.left),
                value: self.expression(&it.right),
            },
            Expr::Cond(it) => Kind::Conditional {
                test: self.expression(&it.test),
                then: self.expression(&it.cons),
                otherwise: self.expression(&it.alt),
            },
            Expr::Seq(it) => Kind::Sequence(self.visited(&it.exprs)),
            Expr::Await(it) => Kind::Await(self.expression(&it.arg)),
            Expr::Yield(it) => {
                Kind::Yield { operand: self.optional(&it.arg), delegates: it.delegate }
            }
            Expr::TsAs(ast::TsAsExpr { expr, type_ann, .. })
            | Expr::TsTypeAssertion(ast::TsTypeAssertion { expr, type_ann, .. }) => {
                Kind::Cast { operand: self.expression(expr), annotation: self.type_node(type_ann) }
            }
            Expr::TsSatisfies(it) => Kind::Satisfies {
                operand: self.expression(&it.expr),
                annotation: self.type_node(&it.type_ann),
            },
            Expr::TsConstAssertion(it) => Kind::AsConst(self.expression(&it.expr)),
            Expr::TsNonNull(it) => Kind::NonNull(self.expression(&it.expr)),
            Expr::TsInstantiation(it) => Kind::Instantiation {
                operand: self.expression(&it.expr),
                type_arguments: self.visited(&it.type_args),
            },
            _ => Kind::Other,
        }
    }

    pub(super) fn template_texts(&mut self, texts: &[ast::TplElement]) -> List {
        self.list(texts, |this, text| this.leaf(text.span, template_text(text)))
    }

    pub(super) fn argument(&mut self, argument: &ast::ExprOrSpread) -> NodeId {
        match argument.spread {
            Some(_) => {
                self.node(argument.span(), |this, _| Kind::Spread(this.expression(&argument.expr)))
            }
            None => self.expression(&argument.expr),
        }
    }

    pub(super) fn spread(&mut self, spread: &ast::SpreadElement) -> NodeId {
        self.node(spread.span(), |this, _| Kind::Spread(this.expression(&spread.expr)))
    }

    pub(super) fn member(&mut self, member: &ast::MemberExpr, chain: Chain) -> Kind {
        let object = self.expression(&member.obj);
        match &member.prop {
            ast::MemberProp::Ident(it) => Kind::Member { object, name: name_of(&it.sym), chain },
            ast::MemberProp::PrivateName(it) => {
                Kind::Member { object, name: private_name(it), chain }
            }
            ast::MemberProp::Computed(it) => {
                Kind::Index { object, index: self.expression(&it.expr), chain }
            }
            _ => Kind::Other,
        }
    }

    pub(super) fn super_member(&mut self, member: &ast::SuperPropExpr) -> Kind {
        let (object, chain) = (self.leaf(member.obj.span, Kind::Super), Chain::None);
        match &member.prop {
            ast::SuperProp::Ident(it) => Kind::Member { object, name: name_of(&it.sym), chain },
            ast::SuperProp::Computed(it) => {
                Kind::Index { object, index: self.expression(&it.expr), chain }
            }
            _ => Kind::Other,
        }
    }

    pub(super) fn optional_chain(&mut self, link: &ast::OptChainExpr) -> Kind {
        let chain = if link.optional { Chain::Start } else { Chain::Continue };
        match &*link.base {
            ast::OptChainBase::Member(member) => self.member(member, chain),
            ast::OptChainBase::Call(call) => Kind::Call {
                callee: self.expression(&call.callee),
                type_arguments: self.visited(&call.type_args),
                arguments: self.list(&call.args, Self::argument),
                chain,
            },
            _ => Kind::Other,
        }
    }

    fn call(&mut self, call: &ast::CallExpr) -> Kind {
        let callee = match &call.callee {
            ast::Callee::Expr(callee) => self.expression(callee),
            ast::Callee::Super(it) => self.leaf(it.span, Kind::Super),
            _ => return self.import_call(&call.args),
        };
        let type_arguments = self.visited(&call.type_args);
        Kind::Call {
            callee,
            type_arguments,
            arguments: self.list(&call.args, Self::argument),
            chain: Chain::None,
        }
    }

    fn object_member(&mut self, member: &ast::PropOrSpread) -> NodeId {
        let property = match member {
            ast::PropOrSpread::Prop(property) => &**property,
            ast::PropOrSpread::Spread(spread) => return self.spread(spread),
            _ => return self.other(member),
        };
        let (kind, key, function) = match property {
            ast::Prop::Method(it) => (FunctionKind::Method, &it.key, &it.function),
            ast::Prop::Getter(it) => (FunctionKind::Getter, &it.key, &it.function),
            ast::Prop::Setter(it) => (FunctionKind::Setter, &it.key, &it.function),
            ast::Prop::Shorthand(ident) => {
                return self.node(ident.span, |this, _| Kind::PropertyAssignment {
                    key: this.leaf(ident.span, Kind::Key(name_of(&ident.sym))),
                    value: this.ident(ident, SymbolFlags::empty()),
                });
            }
            ast::Prop::KeyValue(it) => {
                return self.node(it.span(), |this, _| Kind::PropertyAssignment {
                    key: this.key(&it.key),
                    value: this.expression(&it.value),
                });
            }
            _ => return self.other(property),
        };
        self.node(property.span().to(key.span()), |this, _| {
            let key = this.key(key);
            this.function(kind, Modifiers::empty(), Some(key), function)
        })
    }

    pub(super) fn key(&mut self, key: &ast::PropName) -> NodeId {
        self.node(key.span(), |this, _| match key {
            ast::PropName::Ident(it) => Kind::Key(name_of(&it.sym)),
            ast::PropName::Str(it) => Kind::Key(text_of(&it.value)),
            ast::PropName::Num(it) => Kind::NumericKey(Name::of_number(it.value)),
            ast::PropName::BigInt(it) => Kind::Key(Name::new(&it.value.to_string())),
            ast::PropName::Computed(it) => Kind::ComputedKey(this.expression(&it.expr)),
            _ => Kind::Other,
        })
    }
}

fn template_text(text: &ast::TplElement) -> Kind {
    Kind::String(text.cooked.as_ref().map_or_else(|| Name::new(&text.raw), text_of))
}
