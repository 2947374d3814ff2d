use crate::checks::prelude::*;
use crate::members::{ancestry, constructor};

pub(crate) const ABOUT: About = About {
    name: "broken-extends",
    level: Level::Error,
    summary: "An `extends` clause that fails at run time",
    kinds: &[
        RuleKind::on("order", "A class that is evaluated before its base"),
        RuleKind::on("es5-builtin", "A subclass of a built-in that loses its prototype under ES5"),
    ],
    manual: Manual {
        what: "
A class that is evaluated before the declaration of its base in the same module. And, where `target`
is ES5, a subclass of `Error`, `Array`, `Map` or `Set` that does not restore its prototype.

It leaves alone a class inside a function that runs later, and newer targets.",
        why: "
Classes are not hoisted, so a base declared further down throws as the module loads. The compiler
rejects that, but SWC builds it.

Compiled to ES5, `super()` on a built-in gives a new object with the built-in's prototype. The
subclass's methods are missing from it, and `instanceof` the subclass is false.",
        failing: "
export class Invoice extends Entry {
  due = 30;
}
export class Entry {
  amount = 0;
}",
        mend: "
Declare the base first. Under ES5, call `Object.setPrototypeOf(this, new.target.prototype)` after
`super()`, or raise the target.",
        mended: "
export class Entry {
  amount = 0;
}
export class Invoice extends Entry {
  due = 30;
}",
        limits: "
Import cycles are not followed. A constructor that hands `this` to a helper is taken to restore the
prototype there.",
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

impl Hazard for Broken {
    fn kind(&self) -> &'static str {
        match self {
            Self::Order { .. } => "order",
            Self::LostPrototype { .. } => "es5-builtin",
        }
    }

    fn describe(&self, _: &mut Checker) -> Description {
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
        Nodes::CLASS
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let class = module.as_class(node).filter(|it| !it.modifiers.contains(Modifiers::DECLARE));
        let Some(base) = class.and_then(|class| class.extends) else { return Ok(()) };
        let mut evaluated = module.subtree_where(base, |it| {
            !matches!(module.kind(it), Kind::Function(_) | Kind::TypeQuery { .. })
        });
        if let Some((name, hazard)) =
            evaluated.find_map(|it| Some((it, defined_later(cx, node, it)?)))
        {
            cx.report(name, hazard);
        } else if cx.checker.options.targets_es5
            && let Some(built_in) = lost_built_in(cx.checker, cx.file.node(node))
        {
            cx.report(base, Broken::LostPrototype { built_in });
        }
        Ok(())
    }
}

fn defined_later(cx: &mut Context, class: NodeId, path: NodeId) -> Option<Broken> {
    let (module, program) = (cx.module, cx.checker.program);
    if !matches!(module.kind(path), Kind::Ident(_) | Kind::Member { .. }) {
        return None;
    }
    let symbol = cx.checker.resolve(cx.at(path), SymbolFlags::VALUE).ok()?;
    let is_set_elsewhere = SymbolFlags::FUNCTION
        | SymbolFlags::PARAMETER
        | SymbolFlags::AMBIENT
        | SymbolFlags::ASSIGNED
        | SymbolFlags::ENUM
        | SymbolFlags::ENUM_MEMBER;
    if symbol.file != cx.file || program.flags(symbol).intersects(is_set_elsewhere) {
        return None;
    }
    let is_value = |it: &NodeRef| {
        !matches!(cx.checker.kind(*it), Kind::Interface { .. } | Kind::TypeAlias { .. })
    };
    let declaration =
        program.declarations(symbol).into_iter().find(is_value).filter(|it| it.file == cx.file)?;
    (declaration.node >= class && runs_with(module, declaration.node) == runs_with(module, class))
        .then(|| Broken::Order { name: program.symbol(symbol).name, declaration })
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
fn lost_built_in(checker: &mut Checker, class: NodeRef) -> Option<Name> {
    let classes = ancestry(checker, class);
    let root = *classes.last()?;
    let base = checker.module(root.file).as_class(root.node)?.extends?;
    let built_in = checker
        .resolve(root.to(base), SymbolFlags::VALUE)
        .ok()
        .filter(|it| checker.is_library(it.file))?;
    let restorations: Vec<_> =
        classes.iter().map(|it| restoration(checker.module(it.file), it.node)).collect();
    let is_first_broken =
        matches!(restorations[..], [None] | [None, Some(Restoration::OwnPrototype), ..])
            && !restorations.contains(&Some(Restoration::AnyPrototype));
    Some(checker.program.symbol(built_in).name)
        .filter(|name| is_first_broken && BUILT_INS.contains(&name.as_str()))
}

fn restoration(module: &Module, class: NodeId) -> Option<Restoration> {
    let nodes = module.subtree(constructor(module, class)?);
    let names_own_class = |node| {
        module
            .subtree(node)
            .any(|it| module.name(it).is_some() && module.name(it) == module.name(class))
    };
    let sets = |node| {
        Some(if names_own_class(node) {
            Restoration::OwnPrototype
        } else {
            Restoration::AnyPrototype
        })
    };
    let restorations = nodes.filter_map(|node| match module.kind(node) {
        Kind::Assign { target, .. } if module.source(target).contains("__proto__") => sets(node),
        Kind::Call { callee, .. } if module.source(callee).contains("setPrototypeOf") => sets(node),
        Kind::Call { callee, arguments, .. } => {
            let is_helper = !["Object", "Error", "console"]
                .iter()
                .any(|it| module.source(callee).split('.').next() == Some(it))
                && module.name(callee).is_none_or(|name| name != "captureStackTrace");
            let gets_this = module.list(arguments).iter().any(|&it| module.kind(it) == Kind::This);
            (is_helper && gets_this).then_some(Restoration::AnyPrototype)
        }
        Kind::Return(Some(_)) => Some(Restoration::AnyPrototype),
        _ => None,
    });
    restorations.max()
}
