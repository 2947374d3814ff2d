use crate::checks::prelude::*;
use crate::common::early_reads::{Unloaded, is_in_extends};
use crate::common::test_code::is_test;

pub(crate) const ABOUT: About = About {
    name: "broken-extends",
    level: Level::Error,
    summary: "An `extends` clause that fails at run time",
    kinds: &[
        RuleKind::on("order", "A class that is evaluated before its base"),
        RuleKind::on("cycle", "A base whose module has not run yet, because of an import cycle"),
        RuleKind::on("es5-builtin", "A subclass of a built-in that loses its prototype under ES5"),
    ],
    manual: Manual {
        what: "
A class that is evaluated before its base: the base is declared further down, or an import cycle,
often through a barrel file, runs the class's module first. And, where `target` is ES5, a subclass
of `Error`, `Array`, `Map` or `Set` that does not restore its prototype.

It leaves alone a class inside a function that runs later, and newer targets.",
        why: "
Classes are not hoisted, so a base declared further down throws as the module loads. The compiler
rejects that, but SWC builds it. Across modules, the compiler accepts it too.

Compiled to ES5, `super()` on a built-in gives a new object with the built-in's prototype. The
subclass's methods are missing from it, and `instanceof` the subclass is false.",
        failing: "
export class Invoice extends Entry {
  due = 30;
}
export class Entry {
  amount = 0;
}",
        fix: "
Declare the base first, or import it from its own file and not from a barrel. Under ES5, call
`Object.setPrototypeOf(this, new.target.prototype)` after `super()`, or raise the target.",
        fixed: "
export class Entry {
  amount = 0;
}
export class Invoice extends Entry {
  due = 30;
}",
        limits: "
The order of modules is worked out as for [`import-cycle`](import-cycle.md), and has the same
limits. A constructor that hands `this` to a helper is taken to restore the prototype there.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BrokenExtends {}

const BUILT_INS: [&str; 16] = [
    "AggregateError",
    "Array",
    "Date",
    "Error",
    "EvalError",
    "Map",
    "Promise",
    "RangeError",
    "ReferenceError",
    "RegExp",
    "Set",
    "SyntaxError",
    "TypeError",
    "URIError",
    "WeakMap",
    "WeakSet",
];

enum Broken {
    Order { name: Name, declaration: NodeRef },
    LostPrototype { built_in: Name },
}

impl Violation for Broken {
    fn kind(&self) -> &'static str {
        match self {
            Self::Order { .. } => "order",
            Self::LostPrototype { .. } => "es5-builtin",
        }
    }

    fn confidence(&self) -> Confidence {
        Confidence::Proven
    }

    fn describe(&self, _: &mut Semantics) -> Description {
        match *self {
            Self::Order { name, declaration } => Description::new(
                format!(
                    "This class is evaluated before `{name}` is defined, so evaluating it throws."
                ),
                format!("Move the class below the declaration of `{name}`."),
            )
            .see(declaration, format!("`{name}` is defined only here")),
            Self::LostPrototype { built_in } => Description::new(
                format!(
                    "Under an ES5 target, `{built_in}` makes the instance without this class's prototype, so \
                     the class's methods are missing and `instanceof` is false."
                ),
                "Call `Object.setPrototypeOf(this, new.target.prototype)` after `super()`, or raise `target`.",
            ),
        }
    }
}

impl Rule for BrokenExtends {
    fn nodes(&self) -> Nodes {
        Nodes::CLASS | Nodes::FILE
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        if node == NodeId::ROOT {
            check_imported_bases(cx);
        }
        let class =
            module.as_class(node).filter(|class| !class.modifiers.contains(Modifiers::DECLARE));
        let Some(base) = class.and_then(|class| class.extends) else { return Ok(()) };
        let mut evaluated = module.subtree_where(base, |inner| {
            !matches!(module.kind(inner), Kind::Function(_) | Kind::TypeQuery { .. })
        });
        if let Some((name, violation)) =
            evaluated.find_map(|name| Some((name, defined_later(cx, node, name)?)))
        {
            cx.report(name, violation);
        } else if cx.sema.options().targets_es5
            && let Some(built_in) = lost_built_in(cx.sema, cx.file.node(node))
        {
            cx.report(base, Broken::LostPrototype { built_in });
        }
        Ok(())
    }
}

fn check_imported_bases(cx: &mut Context) {
    let module = cx.module;
    let extends = |node| module.as_class(node).is_some_and(|class| class.extends.is_some());
    if cx.wants("cycle") && module.nodes().any(extends) {
        for early in cx.sema.early_reads(cx.file, is_test) {
            if is_in_extends(module, cx.file, &early) {
                cx.report(early.trigger, Unloaded { kind: "cycle", file: cx.file, early });
            }
        }
    }
}

fn defined_later(cx: &mut Context, class: NodeId, path: NodeId) -> Option<Broken> {
    let module = cx.module;
    if !matches!(module.kind(path), Kind::Ident(_) | Kind::Member { .. }) {
        return None;
    }
    let symbol = cx.sema.resolve(cx.at(path), SymbolFlags::VALUE).ok()?;
    let is_set_elsewhere = SymbolFlags::FUNCTION
        | SymbolFlags::PARAMETER
        | SymbolFlags::AMBIENT
        | SymbolFlags::ASSIGNED
        | SymbolFlags::ENUM
        | SymbolFlags::ENUM_MEMBER;
    if symbol.file != cx.file || cx.sema.symbol_flags(symbol).intersects(is_set_elsewhere) {
        return None;
    }
    let is_value = |declaration: &NodeRef| {
        !matches!(cx.sema.kind(*declaration), Kind::Interface { .. } | Kind::TypeAlias { .. })
    };
    let declaration = cx
        .sema
        .declarations(symbol)
        .into_iter()
        .find(is_value)
        .filter(|found| found.file == cx.file)?;
    (declaration.node >= class && runs_with(module, declaration.node) == runs_with(module, class))
        .then(|| Broken::Order { name: cx.sema.symbol_name(symbol), declaration })
}

/// The function or instance field whose evaluation reaches the node, unless the module's does.
fn runs_with(module: &Module, node: NodeId) -> Option<NodeId> {
    module.ancestors(node).find(|&outer| match module.kind(outer) {
        Kind::Property { modifiers, .. } => !modifiers.contains(Modifiers::STATIC),
        kind => matches!(kind, Kind::Function(_)),
    })
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Restoration {
    /// To a named class's prototype, which is wrong for its subclasses.
    OwnPrototype,
    AnyPrototype,
}

/// The built-in at the root of the class's ancestry, if this class is the first that it breaks.
fn lost_built_in(sema: &mut Semantics, class: NodeRef) -> Option<Name> {
    let classes = sema.class_chain(class);
    let root = *classes.last()?;
    let base = sema.module(root.file).as_class(root.node)?.extends?;
    let built_in = sema
        .resolve(root.to(base), SymbolFlags::VALUE)
        .ok()
        .filter(|symbol| sema.is_library(symbol.file))?;
    let restorations: Vec<_> = classes.iter().map(|&class| restoration(sema, class)).collect();
    let is_first_broken =
        matches!(restorations[..], [None] | [None, Some(Restoration::OwnPrototype), ..])
            && !restorations.contains(&Some(Restoration::AnyPrototype));
    Some(sema.symbol_name(built_in))
        .filter(|name| is_first_broken && BUILT_INS.contains(&name.as_str()))
}

fn restoration(sema: &mut Semantics, class: NodeRef) -> Option<Restoration> {
    let module = sema.module(class.file);
    let nodes = module.subtree(syntax::constructor(module, class.node)?);
    let sets = |node| {
        let own = module.declared_symbol(class.node);
        let names_own_class =
            module.subtree(node).any(|name| syntax::local_symbol(module, name) == own);
        Some(if names_own_class { Restoration::OwnPrototype } else { Restoration::AnyPrototype })
    };
    let restorations = nodes.filter_map(|node| match module.kind(node) {
        Kind::Assign { target, .. } if Access::of(module, target)?.1.name()? == "__proto__" => {
            sets(node)
        }
        Kind::Call { .. } if sema.has_effect(class.to(node), Effects::SETS_PROTOTYPE) => sets(node),
        Kind::Call { arguments, .. } => {
            module.list(arguments).iter().find(|&&argument| module.kind(argument) == Kind::This)?;
            let signature = sema.resolved_signature(class.to(node)).ok().flatten();
            let callee = signature.and_then(|id| sema.signature(id).declaration);
            let is_helper = callee.is_none_or(|callee| !sema.is_library(callee.file))
                && !sema.has_effect(class.to(node), Effects::INSPECTS);
            is_helper.then_some(Restoration::AnyPrototype)
        }
        Kind::Return(Some(_)) => Some(Restoration::AnyPrototype),
        _ => None,
    });
    restorations.max()
}
