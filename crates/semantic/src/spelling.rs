//! Types, values and routes in the words of a message.
//!
//! A type is spelled as the code spells it where possible. What is too long to show is named in
//! plain words, and never cut off.

use std::rc::Rc;

use soundcheck_symbols::{Kind, Module, NodeId, Role, Span, SymbolFlags};

use crate::{
    Access, FileId, NodeRef, PropertyKey, Semantics, SignatureId, Slot, TypeFlags, TypeId,
};

const LONGEST_TYPE: usize = 44;
const LONGEST_VALUE: usize = 32;

impl Semantics<'_, '_> {
    /// The type in backticks, or else `fallback`. `near` is a node whose annotations may spell it.
    pub fn spell(
        &mut self,
        ty: TypeId,
        near: impl Into<Option<NodeRef>>,
        fallback: &str,
    ) -> String {
        self.type_text(ty, near.into()).map_or(fallback.to_owned(), |text| format!("`{text}`"))
    }

    /// Like [`Self::spell`], but it tells two types of one name apart.
    pub fn spell_both(&mut self, both: [(TypeId, Option<NodeRef>, &str); 2]) -> [String; 2] {
        let texts = both.map(|(ty, near, fallback)| self.spell(ty, near, fallback));
        if texts[0] != texts[1] {
            return texts;
        }
        let files = both.map(|(ty, ..)| {
            let declaration = self.declaration_of(ty)?;
            Some(self.module(declaration.file).path.as_str())
        });
        let [Some(one), Some(other)] = files.map(|path| path.filter(|_| files[0] != files[1]))
        else {
            return [texts[0].clone(), format!("another {}", texts[1])];
        };
        // The shortest endings of the two paths that differ.
        let shared = one.rsplit('/').zip(other.rsplit('/')).take_while(|(a, b)| a == b).count();
        [one, other].map(|path| {
            let start = path.rmatch_indices('/').nth(shared).map_or(0, |(slash, _)| slash + 1);
            format!("{} from {}", texts[0], &path[start..])
        })
    }

    fn type_text(&mut self, ty: TypeId, near: Option<NodeRef>) -> Option<String> {
        let ty = self.checker.regular(ty.resolved().ok()?);
        let is_short = |text: &String| text.len() <= LONGEST_TYPE && !text.contains(['`', '\n']);
        if let Some(written) = near.and_then(|near| self.written_as(ty, near)).filter(is_short) {
            return Some(written);
        }
        let present = self.without(ty, TypeFlags::NULLABLE);
        let text = if present != ty && present != TypeId::NEVER {
            let absent = [(TypeFlags::NULL, " | null"), (TypeFlags::UNDEFINED, " | undefined")];
            let absent = absent.into_iter().filter(|&(flag, _)| self.some_member(ty, flag));
            let absent: String = absent.map(|(_, text)| text).collect();
            self.type_text(present, near).map(|text| operand(text, "=>") + &absent)
        } else if self.checker.is_array(ty) {
            let readonly = if self.checker.is_readonly_list(ty) { "readonly " } else { "" };
            let element = self.array_element(ty)?;
            let element = self.nested(|sema| sema.type_text(element, near));
            element.map(|text| format!("{readonly}{}[]", operand(text, " ")))
        } else {
            Some(self.checker.print(ty)).filter(|text| {
                !self.is(ty, TypeFlags::HAS_UNRESOLVED)
                    && !text.contains("...")
                    && !text.contains(" ?")
            })
        };
        text.filter(is_short).or_else(|| {
            let generic = self.instance_of(ty).filter(|_| !self.checker.is_array(ty));
            let generic = generic.or_else(|| Some(self.alias_of(ty)?.0))?;
            // Without its arguments, `Record` or `Extract` says nothing.
            (!self.is_library(generic.file)).then(|| self.symbol_name(generic).to_string())
        })
    }

    /// The text of an annotation below `near`, or of an alias in its file, that means this type.
    fn written_as(&mut self, ty: TypeId, near: NodeRef) -> Option<String> {
        let module = self.module(near.file);
        let declared = crate::syntax::local_declaration(module, near.node).unwrap_or(near.node);
        let annotations =
            module.subtree_where(declared, |inner| !matches!(module.kind(inner), Kind::Block(_)));
        let mut references =
            annotations.filter(|&inner| matches!(module.kind(inner), Kind::TypeReference { .. }));
        let own = references.find(|&reference| self.declared_type(near.to(reference)) == ty);
        let written = own.or_else(|| {
            let is_anonymous = self.is(ty, TypeFlags::COMPOUND) && ty != TypeId::BOOLEAN;
            let aliases = is_anonymous.then(|| self.aliases(near.file))?;
            aliases.iter().find(|(aliased, _)| *aliased == ty).map(|(_, reference)| reference.node)
        })?;
        Some(one_line(module, written))
    }

    fn aliases(&mut self, file: FileId) -> Rc<[(TypeId, NodeRef)]> {
        let module = self.module(file);
        let find = |sema: &mut Self| {
            let nodes = module.nodes().filter(|_| module.role == Role::Source);
            let aliases = nodes.filter_map(|node| {
                let Kind::TypeReference { name, .. } = module.kind(node) else { return None };
                let symbol = sema.resolve(file.node(name), SymbolFlags::TYPE).ok()?;
                let is_alias = sema.symbol_flags(symbol).contains(SymbolFlags::TYPE_ALIAS);
                is_alias.then(|| (sema.declared_type(file.node(node)), file.node(node)))
            });
            aliases.collect()
        };
        self.memo(|caches| &mut caches.aliases, file, find)
    }

    /// An expression and a path into it, in backticks, or else "this value".
    pub fn quote(&self, value: NodeRef, path: &[Access]) -> String {
        let step = |access: &Access| match *access {
            Access::Key(name) if name.as_number().is_some() => format!("[{name}]"),
            Access::Key(name) => format!(".{name}"),
            Access::Symbol(symbol) => self.key_text(PropertyKey::Symbol(symbol)),
            Access::Item => "[]".to_owned(),
            Access::Result => "()".to_owned(),
        };
        let path: String = path.iter().map(step).collect();
        match value_text(self.module(value.file), value.node) {
            Some(text) if path.is_empty() => format!("`{text}`"),
            Some(text) => format!("`{}{path}`", operand(text, " ")),
            None if path.is_empty() => "this value".to_owned(),
            None => format!("`{}` of this value", path.trim_start_matches('.')),
        }
    }

    pub fn key_text(&self, key: PropertyKey) -> String {
        self.checker.print_key(key)
    }

    /// The parameter that takes a position, by its name in backticks or else by its number.
    pub fn parameter_text(&self, id: SignatureId, position: usize) -> String {
        let name = self.checker.parameter_name(id, position);
        let is_shown = name != "_" && name.len() <= LONGEST_VALUE;
        if is_shown { format!("`{name}`") } else { format!("parameter {}", position + 1) }
    }

    /// What happens to a value at one hop of a route, if it changes hands there.
    pub fn hop_text(&self, value: NodeRef) -> Option<String> {
        let module = self.module(value.file);
        let slot = Slot::of(module, value.node)?;
        Some(match (slot, slot.name(module)) {
            (Slot::Argument { .. }, Some(callee)) => format!("it is passed to `{callee}` here"),
            (Slot::Attribute { .. }, Some(prop)) => format!("it is passed as `{prop}` here"),
            (Slot::Return(_), _) => "it is returned here".to_owned(),
            (_, name) => format!("it is stored in `{}` here", name?),
        })
    }
}

fn operand(text: String, loose: &str) -> String {
    if text.contains(loose) && !text.starts_with('{') && !text.ends_with(['>', ')']) {
        format!("({text})")
    } else {
        text
    }
}

fn one_line(module: &Module, node: NodeId) -> String {
    let words = module.source(node).split_whitespace().collect::<Vec<_>>().join(" ");
    words.replace(" .", ".").replace(" ?.", "?.").replace("( ", "(").replace(" )", ")")
}

/// The expression's text, or a shorter way to name it.
fn value_text(module: &Module, value: NodeId) -> Option<String> {
    let Span { start, end } = module.span(value);
    let text = (end - start <= 4 * LONGEST_VALUE as u32).then(|| one_line(module, value));
    let is_short = |text: &String| {
        text.len() <= LONGEST_VALUE && !text.contains(['`', '/']) && !text.contains("...")
    };
    text.filter(is_short).or_else(|| match module.kind(value) {
        Kind::Call { callee, .. } => Some(format!("{}()", module.name(callee)?)),
        Kind::New { callee, .. } => Some(format!("new {}()", module.name(callee)?)),
        Kind::Await(inner) | Kind::NonNull(inner) | Kind::Cast { operand: inner, .. } => {
            value_text(module, inner)
        }
        _ => module.name(value).map(|name| name.to_string()),
    })
}
