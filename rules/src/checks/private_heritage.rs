use crate::checks::prelude::*;
use soundcheck_semantic::syntax::is_in_ambient_module;

pub(crate) const ABOUT: About = About {
    name: "private-heritage",
    level: Level::Off,
    summary: "An interface that inherits a class's private members",
    kinds: &[RuleKind::on("extends", "An interface extending a class with private or protected members")],
    manual: Manual {
        what: "
An interface that extends a class with private, protected or `#private` instance members, own or
inherited. It leaves alone an interface that merges with a class.",
        why: "
The interface inherits the hidden members, and only that class and its subclasses can have them. No
object literal or test double fits the interface, so those that stand in for it get there by a cast.",
        failing: "
class Mailer {
  private sent = 0;
  send() {
    this.sent += 1;
  }
}

export interface Outbox extends Mailer {
  flush(): void;
}",
        fix: "Extend only the public members, or declare a subclass.",
        fixed: "
class Mailer {
  private sent = 0;
  send() {
    this.sent += 1;
  }
}

export interface Outbox extends Pick<Mailer, keyof Mailer> {
  flush(): void;
}",
        limits: "
The rule is off in `recommended`. In the real code that it was tried on, such an interface was
written on purpose, to mean \"an instance of this class, with more members\". Turn it on where
interfaces are meant to be contracts that anything may implement.

An interface that extends such an interface is not reported again. Interfaces in `declare module`
are skipped.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PrivateHeritage {}

struct Inherited {
    interface: Name,
    class: Name,
    member: Name,
    declaration: Option<NodeRef>,
    is_protected: bool,
}

impl Violation for Inherited {
    fn kind(&self) -> &'static str {
        "extends"
    }

    fn confidence(&self) -> Confidence {
        Confidence::Likely
    }

    fn describe(&self, _: &mut Semantics) -> Description {
        let Self { interface, class, member, .. } = *self;
        let access = if self.is_protected { "protected" } else { "private" };
        Description::new(
            format!(
                "`{interface}` inherits the {access} member `{member}` from the class `{class}`, so no \
                 other object fits it without a cast."
            ),
            format!("Extend only the public members, with `Pick<{class}, keyof {class}>`, or declare a subclass."),
        )
        .see(self.declaration, format!("`{member}` is {access}"))
    }
}

impl Rule for PrivateHeritage {
    fn nodes(&self) -> Nodes {
        Nodes::INTERFACE
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let Kind::Interface { extends, .. } = module.kind(node) else { return Ok(()) };
        let Some(symbol) = cx.sema.declared_symbol(cx.at(node)) else { return Ok(()) };
        if extends.is_empty()
            || cx.sema.symbol_flags(symbol).contains(SymbolFlags::CLASS)
            || is_in_ambient_module(module, node)
        {
            return Ok(());
        }
        for &base in module.list(extends) {
            let Kind::TypeReference { name, .. } = module.kind(base) else { continue };
            let named = cx.sema.resolve(cx.at(name), SymbolFlags::TYPE)?;
            let may_be_class = cx
                .sema
                .symbol_flags(named)
                .intersects(SymbolFlags::CLASS | SymbolFlags::TYPE_ALIAS);
            if !may_be_class || cx.sema.is_library(named.file) {
                continue;
            }
            let ty = cx.sema.declared_type(cx.at(base)).resolved()?;
            let parts = cx.sema.intersection_members(ty);
            if let Some(violation) =
                parts.iter().find_map(|&part| hidden_member(cx.sema, symbol, part))
            {
                cx.report(base, violation);
            }
        }
        Ok(())
    }
}

fn hidden_member(sema: &mut Semantics, interface: SymbolRef, base: TypeId) -> Option<Inherited> {
    let class = sema.instance_of(base).filter(|&named| sema.class_declaration(named).is_some())?;
    let shape = sema.shape(base);
    shape.properties.values().find_map(|property| {
        let member = match property.key {
            PropertyKey::Private(name, _) => name,
            key => key.name().filter(|_| property.flags.intersects(PropertyFlags::NON_PUBLIC))?,
        };
        Some(Inherited {
            interface: sema.symbol_name(interface),
            class: sema.symbol_name(class),
            member,
            declaration: property.declaration,
            is_protected: property.flags.contains(PropertyFlags::PROTECTED),
        })
    })
}
