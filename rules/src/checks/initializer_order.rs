use rustc_hash::FxHashMap;
use soundcheck_symbols::{BinaryOp, Chain, UnaryOp};

use crate::checks::prelude::*;
use crate::construction::{Access, early_accesses, test_of};
use crate::members::{ancestry, constructor, instance_members};

pub(crate) const ABOUT: About = About {
    name: "initializer-order",
    level: Level::Error,
    summary: "A subclass's field that its base's constructor reaches too early",
    kinds: &[
        RuleKind::on("overwritten", "A field whose initializer undoes what an override just set"),
        RuleKind::on("read-early", "An override that reads a field before it is initialized"),
    ],
    manual: Manual {
        what: "
A base class's constructor or field initializer that calls, directly or through other methods, an
override that writes or reads a field of the subclass. The base may be in any file.

It leaves alone `declare` fields, a field that only gives a base's field another default, a read
that allows for `undefined`, and code that runs later, in a callback or after an `await`.",
        why: "
A subclass's fields are set up only when `super()` returns. Until then they read as `undefined`,
whatever their type, and afterwards their initializers replace whatever was stored in them. With
`useDefineForClassFields`, a field with no initializer is reset to `undefined` too.",
        failing: "
class Form {
  constructor() {
    this.build();
  }
  build() {}
}

export class Login extends Form {
  inputs: string[] = [];
  override build() {
    this.inputs = [\"user\", \"password\"];
  }
}",
        mend: "
Mark a field that the override sets with `declare`, and drop its initializer. Pass a value that the
base needs as an argument of `super()`.",
        mended: "
class Form {
  constructor() {
    this.build();
  }
  build() {}
}

export class Login extends Form {
  declare inputs: string[];
  override build() {
    this.inputs = [\"user\", \"password\"];
  }
}",
        limits: "
Only calls on `this` and `super` are followed. Code that runs only under a condition on `this` is
skipped. A base that is a mixin, or is known only from a declaration file, is not read.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct InitializerOrder {}

struct TooEarly {
    field: NodeRef,
    access: Access,
    is_overwritten: bool,
}

impl Hazard for TooEarly {
    fn kind(&self) -> &'static str {
        if self.is_overwritten { "overwritten" } else { "read-early" }
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let Access { name, place, within, trigger, .. } = self.access;
        let method = checker.module(within.file).name(within.node).map_or("a method", Name::as_str);
        let description = if self.is_overwritten {
            Description::new(
                format!("The base class's constructor calls `{method}`, which sets `{name}`; then this field is initialized, and that value is lost."),
                format!("Write `declare {name}` with no initializer, or set it after `super()` returns."),
            )
            .see(place, "this value is lost")
        } else {
            let outcome = if name.as_str().starts_with('#') {
                "using it throws"
            } else {
                "it is still `undefined`"
            };
            let (other, message) = if place.file == self.field.file
                && checker.module(place.file).parent(within.node) == owner(checker, self.field)
            {
                (self.field, "this is set only after `super()` returns")
            } else {
                (place, "it is read here")
            };
            Description::new(
                format!("The base class's constructor calls `{method}`, which uses `{name}` before it is initialized: {outcome}."),
                "Pass the value to `super()`, make it a getter, or call the method once construction is over.",
            )
            .see(other, message)
        };
        description.see(trigger, "this runs during construction")
    }
}

fn owner(checker: &Checker, field: NodeRef) -> Option<NodeId> {
    let module = checker.module(field.file);
    module.ancestors(field.node).find(|&it| module.as_class(it).is_some())
}

impl Rule for InitializerOrder {
    fn nodes(&self) -> Nodes {
        Nodes::CLASS
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        if module
            .as_class(node)
            .is_none_or(|it| it.extends.is_none() || it.modifiers.contains(Modifiers::DECLARE))
        {
            return Ok(());
        }
        let is_field = |&it: &NodeId| {
            module.as_function(it).is_none()
                && !module.modifiers(it).intersects(Modifiers::DECLARE | Modifiers::ABSTRACT)
        };
        let mut fields: FxHashMap<_, _> = instance_members(module, node)
            .filter(is_field)
            .filter_map(|it| Some((module.name(it)?, it)))
            .collect();
        if fields.is_empty() {
            return Ok(());
        }
        let classes = ancestry(cx.checker, cx.file.node(node));
        for access in early_accesses(cx.checker, &classes) {
            let Some(&field) = fields.get(&access.name) else { continue };
            let is_own_code =
                access.place.file == cx.file && module.contains(node, access.place.node);
            let is_private = access.name.as_str().starts_with('#');
            let hazard = |is_overwritten| TooEarly { field: cx.at(field), access, is_overwritten };
            match access.assignment {
                _ if is_private && !is_own_code => continue,
                Some(_) if !is_own_code => continue,
                Some(assignment) if !is_private => {
                    if is_overwritten(cx, node, field, assignment, access.within.node) {
                        cx.report(field, hazard(true));
                    }
                }
                _ if is_private || is_missed(cx.checker, &classes, field, access) => {
                    cx.report(if is_own_code { access.place.node } else { field }, hazard(false));
                }
                _ => continue,
            }
            // Later reads see the stored value, or repeat the finding.
            fields.remove(&access.name);
        }
        Ok(())
    }
}

fn is_overwritten(
    cx: &Context,
    class: NodeId,
    field: NodeId,
    assignment: NodeId,
    method: NodeId,
) -> bool {
    let module = cx.module;
    let is_reset = match (module.kind(field), module.kind(assignment)) {
        (Kind::Property { initializer: Some(initial), .. }, Kind::Assign { value, .. }) => {
            module.source(initial) != module.source(value)
        }
        (Kind::Property { .. }, _) => cx.checker.options.use_define_for_class_fields,
        _ => true,
    };
    let mut own_setup = constructor(module, class).into_iter().flat_map(|it| module.subtree(it));
    let sets_it_again = |node| match module.kind(node) {
        Kind::Assign { target, .. } => module.name(target) == module.name(field),
        Kind::Call { callee, .. } => module.name(callee) == module.name(method),
        _ => false,
    };
    is_reset && !own_setup.any(sets_it_again)
}

/// Whether a read finds `undefined` where the code expects the field's value.
fn is_missed(checker: &Checker, classes: &[NodeRef], field: NodeId, access: Access) -> bool {
    let module = checker.module(classes[0].file);
    let may_stay_unset = matches!(module.kind(field), Kind::Property { initializer: None, modifiers, annotation, .. }
        if modifiers.contains(Modifiers::OPTIONAL) || annotation.is_some_and(|it| module.source(it).contains("undefined")));
    let is_set_by_base = classes[1..].iter().any(|base| {
        let module = checker.module(base.file);
        instance_members(module, base.node).any(|it| {
            module.name(it) == Some(access.name)
                && !module.modifiers(it).contains(Modifiers::ABSTRACT)
        })
    });
    !may_stay_unset
        && !is_set_by_base
        && !allows_undefined(checker.module(access.place.file), access.place.node)
}

fn allows_undefined(module: &Module, read: NodeId) -> bool {
    module.parent(read).is_some_and(|parent| match module.kind(parent) {
        Kind::Member { chain, .. } | Kind::Index { chain, .. } | Kind::Call { chain, .. }
            if chain == Chain::Start =>
        {
            true
        }
        Kind::Unary { operator, .. } => matches!(operator, UnaryOp::Bang | UnaryOp::TypeOf),
        Kind::Binary {
            operator: BinaryOp::EqEq | BinaryOp::NotEq | BinaryOp::EqEqEq | BinaryOp::NotEqEq,
            right,
            ..
        } => {
            matches!(module.source(right), "undefined" | "null")
        }
        _ => test_of(module, parent) == Some(read),
    })
}
