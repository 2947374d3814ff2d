use swc_common::{Span, Spanned};
use swc_ecma_ast::{self as ast, JSXAttrValue, JSXElementChild, JSXElementName};

use super::{Lowering, text_of};
use crate::parse::name_of;
use crate::{Chain, Kind, List, Name, NodeId, SymbolFlags};

fn namespaced(name: &ast::JSXNamespacedName) -> Name {
    Name::new(&format!("{}:{}", name.ns.sym, name.name.sym))
}

fn is_intrinsic(tag: &str) -> bool {
    tag.starts_with(|first: char| first.is_ascii_lowercase()) || tag.contains('-')
}

/// Comments, and white space that holds a line break, are not children.
fn is_child(child: &&JSXElementChild) -> bool {
    match child {
        JSXElementChild::JSXText(text) => {
            !(text.raw.trim().is_empty() && text.raw.contains(['\n', '\r']))
        }
        JSXElementChild::JSXExprContainer(it) => matches!(it.expr, ast::JSXExpr::Expr(_)),
        _ => true,
    }
}

impl Lowering {
    pub(super) fn jsx_element(&mut self, element: &ast::JSXElement) -> NodeId {
        let opening = &element.opening;
        self.node(element.span, |this, _| Kind::JsxElement {
            tag: Some(this.jsx_tag(&opening.name)),
            type_arguments: this.visited(&opening.type_args),
            attributes: this.jsx_attributes(opening.span, &opening.attrs),
            children: this.list(element.children.iter().filter(is_child), Self::jsx_child),
        })
    }

    pub(super) fn jsx_fragment(&mut self, fragment: &ast::JSXFragment) -> NodeId {
        self.node(fragment.span, |this, _| Kind::JsxElement {
            tag: None,
            type_arguments: List::EMPTY,
            attributes: this.jsx_attributes(fragment.opening.span, &[]),
            children: this.list(fragment.children.iter().filter(is_child), Self::jsx_child),
        })
    }

    fn jsx_tag(&mut self, tag: &JSXElementName) -> NodeId {
        match tag {
            JSXElementName::Ident(it) if is_intrinsic(&it.sym) => {
                self.leaf(it.span, Kind::String(name_of(&it.sym)))
            }
            JSXElementName::Ident(it) => self.ident(it, SymbolFlags::empty()),
            JSXElementName::JSXMemberExpr(it) => self.jsx_member(it),
            JSXElementName::JSXNamespacedName(it) => {
                self.leaf(it.span, Kind::String(namespaced(it)))
            }
            _ => self.other(tag),
        }
    }

    fn jsx_member(&mut self, member: &ast::JSXMemberExpr) -> NodeId {
        self.node(member.span, |this, _| {
            let object = match &member.obj {
                ast::JSXObject::Ident(it) if it.sym == "this" => this.leaf(it.span, Kind::This),
                ast::JSXObject::Ident(it) => this.ident(it, SymbolFlags::empty()),
                ast::JSXObject::JSXMemberExpr(it) => this.jsx_member(it),
                _ => return Kind::Other,
            };
            Kind::Member { object, name: name_of(&member.prop.sym), chain: Chain::None }
        })
    }

    fn jsx_attributes(&mut self, span: Span, attributes: &[ast::JSXAttrOrSpread]) -> NodeId {
        self.node(span, |this, _| {
            Kind::JsxAttributes(this.list(attributes, |this, attribute| match attribute {
                ast::JSXAttrOrSpread::JSXAttr(it) => this.jsx_attribute(it),
                ast::JSXAttrOrSpread::SpreadElement(it) => this.spread(it),
                _ => this.other(attribute),
            }))
        })
    }

    fn jsx_attribute(&mut self, attribute: &ast::JSXAttr) -> NodeId {
        self.node(attribute.span, |this, _| {
            let name = match &attribute.name {
                ast::JSXAttrName::Ident(it) => name_of(&it.sym),
                ast::JSXAttrName::JSXNamespacedName(it) => namespaced(it),
                _ => return Kind::Other,
            };
            let key = this.leaf(attribute.name.span(), Kind::Key(name));
            let value = match &attribute.value {
                None => this.leaf(attribute.span, Kind::Boolean(true)),
                Some(JSXAttrValue::Str(it)) => this.leaf(it.span, Kind::String(text_of(&it.value))),
                Some(JSXAttrValue::JSXExprContainer(it)) => this.jsx_container(it),
                Some(JSXAttrValue::JSXElement(it)) => this.jsx_element(it),
                Some(JSXAttrValue::JSXFragment(it)) => this.jsx_fragment(it),
                Some(unknown) => this.other(unknown),
            };
            Kind::PropertyAssignment { key, value }
        })
    }

    fn jsx_container(&mut self, container: &ast::JSXExprContainer) -> NodeId {
        match &container.expr {
            ast::JSXExpr::Expr(expression) => self.expression(expression),
            _ => self.other(container),
        }
    }

    fn jsx_child(&mut self, child: &JSXElementChild) -> NodeId {
        match child {
            JSXElementChild::JSXText(it) => self.leaf(it.span, Kind::JsxText),
            JSXElementChild::JSXExprContainer(it) => self.jsx_container(it),
            JSXElementChild::JSXSpreadChild(it) => {
                self.node(it.span, |this, _| Kind::Spread(this.expression(&it.expr)))
            }
            JSXElementChild::JSXElement(it) => self.jsx_element(it),
            JSXElementChild::JSXFragment(it) => self.jsx_fragment(it),
            _ => self.other(child),
        }
    }
}
