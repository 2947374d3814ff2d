//! JSX elements as calls that pass one object of attributes.

use soundcheck_symbols::{Kind, Name, NodeId, ScopeId, SymbolFlags, Use};

use super::{CheckMode, Typed};
use crate::{
    Cause, Checker, Element, ElementKind, FileId, JSX_RUNTIME, NodeRef, Property, PropertyFlags,
    PropertyKey, Shape, SignatureId, SignatureKind, SymbolRef, TypeFlags, TypeId, Types,
};

impl<'p> Checker<'p> {
    /// The runtime's `JSX` namespace, else that of `React`, else the global one.
    /// See the compiler's `getJsxNamespaceAt`.
    fn jsx_namespace(&mut self, file: FileId) -> Result<SymbolRef, Cause> {
        let (program, meaning) = (self.program, SymbolFlags::NAMESPACE);
        *self.expressions.jsx_namespaces.entry(file).or_insert_with(|| {
            let (name, scope) = (Name::new("React"), ScopeId::TOP);
            let factory =
                Use { name, scope, symbol: program.module(file).lookup(scope, name, meaning) };
            let owner = program
                .imported_module(file, Name::new(JSX_RUNTIME))
                .or_else(|_| program.resolve_use(file, factory, meaning));
            let name = Name::new("JSX");
            owner
                .and_then(|owner| program.export(owner, name, meaning))
                .or_else(|_| program.global(name, meaning))
        })
    }

    fn jsx_symbol(&mut self, file: FileId, name: &str) -> Result<Option<SymbolRef>, Cause> {
        let namespace = self.jsx_namespace(file)?;
        Ok(self.export(namespace, Name::new(name), SymbolFlags::TYPE).ok())
    }

    pub(super) fn jsx_type(&mut self, file: FileId, name: &str) -> Result<Option<TypeId>, Cause> {
        Ok(self.jsx_symbol(file, name)?.map(|symbol| self.declared_type(symbol)))
    }

    /// The name of the only property of an interface such as `ElementChildrenAttribute`.
    fn jsx_key(&mut self, file: FileId, interface: &str) -> Result<Option<PropertyKey>, Cause> {
        Ok(self
            .jsx_type(file, interface)?
            .and_then(|ty| self.shape(ty).properties.keys().next().copied()))
    }

    pub(super) fn tag_signatures(&mut self, tag: NodeRef) -> Result<Vec<SignatureId>, Cause> {
        let ty = self.type_of_expression(tag).resolved()?;
        if let Some(key) = self.key_of_type(ty) {
            let Some(elements) = self.jsx_type(tag.file, "IntrinsicElements")? else {
                return Ok(Vec::new());
            };
            let props =
                Element::new(ElementKind::Required, self.type_under_key(elements, key, false)?);
            let (list, result) = (self.tuple(&[props], false), self.jsx_type(tag.file, "Element")?);
            let signature = self.plain_signature(list, result.unwrap_or(TypeId::ANY));
            return Ok(vec![self.add_signature(signature)]);
        }
        for kind in [SignatureKind::Construct, SignatureKind::Call] {
            let signatures = self.signatures(ty, kind)?;
            if !signatures.is_empty() {
                return Ok(signatures);
            }
        }
        // A component that is either a class or a function, such as React's `ComponentType`.
        let callable = self.filter_union(ty, |this, member| {
            this.signatures(member, SignatureKind::Call)
                .is_ok_and(|signature| !signature.is_empty())
        });
        match self.signatures(callable, SignatureKind::Call)? {
            none if none.is_empty() && !self.is(ty, TypeFlags::ANY | TypeFlags::STRING) => {
                Err(Cause::Unsupported)
            }
            signatures => Ok(signatures),
        }
    }

    /// The attributes that a component with this signature takes.
    /// See the compiler's `getEffectiveFirstArgumentForJsxSignature`.
    pub(super) fn props_of(&mut self, tag: NodeRef, id: SignatureId) -> Typed {
        let component = self.type_of_expression(tag);
        let mut props = self.type_at(&self.signature(id), 0).unwrap_or(TypeId::UNKNOWN);
        if self.is(component, TypeFlags::STRING_LIKE) {
            return Ok(props);
        }
        let mut parts: Types =
            self.jsx_type(tag.file, "IntrinsicAttributes")?.into_iter().collect();
        if !self.signatures(component, SignatureKind::Construct)?.is_empty() {
            let instance = self.return_type(id);
            if let Some(key) = self.jsx_key(tag.file, "ElementAttributesProperty")? {
                props = self.type_under_key(instance, key, false)?;
            }
            parts.extend(
                self.jsx_symbol(tag.file, "IntrinsicClassAttributes")?
                    .map(|symbol| self.apply_symbol(symbol, &[instance])),
            );
        }
        let managed = self.jsx_symbol(tag.file, "LibraryManagedAttributes")?;
        parts.push(managed.map_or(props, |part| self.apply_symbol(part, &[component, props])));
        Ok(self.intersection(&parts))
    }

    /// The children of the element that has these attributes. Any other node has none.
    pub(super) fn jsx_children(&self, attributes: NodeRef) -> &'p [NodeId] {
        match self.parent(attributes).map(|parent| self.kind(parent)) {
            Some(Kind::JsxElement { attributes: own, children, .. }) if own == attributes.node => {
                self.module(attributes.file).list(children)
            }
            _ => &[],
        }
    }

    fn children_key(&mut self, file: FileId) -> Result<PropertyKey, Cause> {
        Ok(self
            .jsx_key(file, "ElementChildrenAttribute")?
            .unwrap_or(PropertyKey::named("children")))
    }

    pub(super) fn add_jsx_children(
        &mut self,
        shape: &mut Shape,
        attributes: NodeRef,
        mode: CheckMode,
    ) -> Result<(), Cause> {
        let children = self.jsx_children(attributes).iter();
        let types: Types = children
            .map(|&inner| self.mutable_location_type(attributes.to(inner), false, mode))
            .collect();
        let ty = match types[..] {
            [] => return Ok(()),
            [only] => only,
            _ => {
                let element = self.union(&types);
                self.array_of(element, false)
            }
        };
        shape.add(Property::new(self.children_key(attributes.file)?, PropertyFlags::empty(), ty));
        Ok(())
    }

    /// The compiler's `getContextualTypeForChildJsxExpression`.
    pub(super) fn child_context(
        &mut self,
        attributes: NodeRef,
        child: NodeRef,
        for_signature: bool,
    ) -> Option<TypeId> {
        let props = self.apparent_context(attributes, for_signature)?;
        let expected = match self.children_key(child.file) {
            Ok(key) => self.property_context(props, key)?,
            Err(cause) => return Some(TypeId::unresolved(cause)),
        };
        if self.jsx_children(attributes).len() == 1 {
            return Some(expected);
        }
        self.map_context(expected, |this, member| {
            Some(this.array_element(member).unwrap_or(member))
        })
    }
}
