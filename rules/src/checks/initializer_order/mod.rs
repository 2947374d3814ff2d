mod construction;

use rustc_hash::FxHashMap;
use soundcheck_semantic::syntax::{constructor, instance_members, test_of};
use soundcheck_symbols::{BinaryOp, Chain, UnaryOp};

use self::construction::{EarlyAccess, construction};
use crate::checks::prelude::*;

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
override that writes or reads a field of the subclass, or that copies its argument to `this` with
`Object.assign`. The base may be in any file.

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
        fix: "
Mark a field that the override sets with `declare`, and drop its initializer. Pass a value that the
base needs as an argument of `super()`.",
        fixed: "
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
    access: EarlyAccess,
    is_overwritten: bool,
}

impl Violation for TooEarly {
    fn kind(&self) -> &'static str {
        if self.is_overwritten { "overwritten" } else { "read-early" }
    }

    fn confidence(&self) -> Confidence {
        Confidence::Proven
    }

    fn cause(&self) -> Option<NodeRef> {
        Some(self.access.trigger)
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let EarlyAccess { name, place, within, trigger, .. } = self.access;
        let method = sema.module(within.file).name(within.node).map_or("a method", Name::as_str);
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
                && sema.module(place.file).parent(within.node) == owner(sema, self.field)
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

/// A field that the base's constructor fills from its argument.
struct Reassigned {
    name: Name,
    merge: NodeRef,
    passed: NodeRef,
}

impl Violation for Reassigned {
    fn kind(&self) -> &'static str {
        "overwritten"
    }

    fn confidence(&self) -> Confidence {
        Confidence::Proven
    }

    fn cause(&self) -> Option<NodeRef> {
        Some(self.merge)
    }

    fn describe(&self, _: &mut Semantics) -> Description {
        let name = self.name;
        Description::new(
            format!("The base class's constructor copies `{name}` from its argument; then this field is initialized, and that value is lost."),
            format!("Write `declare {name}` with no initializer, or call `Object.assign` after `super()` returns."),
        )
        .see(self.passed, format!("this brings a value for `{name}`"))
        .see(self.merge, "it is copied here, before the subclass's fields are set up")
    }
}

fn owner(sema: &Semantics, field: NodeRef) -> Option<NodeId> {
    let module = sema.module(field.file);
    module.ancestors(field.node).find(|&outer| module.as_class(outer).is_some())
}

impl Rule for InitializerOrder {
    fn nodes(&self) -> Nodes {
        Nodes::CLASS
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        if module.as_class(node).is_none_or(|class| {
            class.extends.is_none() || class.modifiers.contains(Modifiers::DECLARE)
        }) {
            return Ok(());
        }
        let is_field = |&member: &NodeId| {
            module.as_function(member).is_none()
                && !module.modifiers(member).intersects(Modifiers::DECLARE | Modifiers::ABSTRACT)
        };
        let mut fields: FxHashMap<_, _> = instance_members(module, node)
            .filter(is_field)
            .filter_map(|field| Some((module.name(field)?, field)))
            .collect();
        if fields.is_empty() {
            return Ok(());
        }
        let classes = cx.sema.class_chain(cx.at(node));
        let construction = construction(cx.sema, &classes);
        for &access in &construction.accesses {
            let Some(&field) = fields.get(&access.name) else { continue };
            let is_own_code =
                access.place.file == cx.file && module.contains(node, access.place.node);
            let is_private = access.name.as_str().starts_with('#');
            let declaration = cx.at(field);
            let violation =
                |is_overwritten| TooEarly { field: declaration, access, is_overwritten };
            match access.assignment {
                _ if is_private && !is_own_code => continue,
                Some(_) if !is_own_code => continue,
                Some(assignment) if !is_private => {
                    if is_overwritten(
                        cx,
                        node,
                        field,
                        Some(assignment),
                        module.name(access.within.node),
                    ) {
                        cx.report(field, violation(true));
                    }
                }
                _ if is_private || is_missed(cx.sema, &classes, field, access) => {
                    cx.report(
                        if is_own_code { access.place.node } else { field },
                        violation(false),
                    );
                }
                _ => continue,
            }
            // Later reads see the stored value, or repeat the finding.
            fields.remove(&access.name);
        }
        if let Some(&merge) = construction.merges.first() {
            for field in instance_members(module, node)
                .filter(|field| fields.values().any(|left| left == field))
            {
                if let Some(name) = module.name(field)
                    && let Some(passed) = passed_property(cx, node, merge, name)
                    && is_overwritten(cx, node, field, None, None)
                {
                    cx.report(field, Reassigned { name, merge, passed });
                }
            }
        }
        Ok(())
    }
}

/// The argument, of `super` or else of a `new`, that can bring `Object.assign` this property.
fn passed_property(cx: &mut Context, class: NodeId, merge: NodeRef, name: Name) -> Option<NodeRef> {
    let module = cx.module;
    let merged = cx.sema.invocation(merge)?.arguments.get(1..)?.to_vec();
    let is_from_caller = |sema: &mut Semantics, source: &Source| {
        let declaration =
            syntax::local_declaration(sema.module(source.node.file), source.node.node);
        match declaration.map(|declaration| sema.kind(source.node.to(declaration))) {
            Some(Kind::Parameter { .. }) if source.path[..] == [Access::Key(name)] => {
                Visit::Found(())
            }
            _ => Visit::Enter,
        }
    };
    merged.iter().find_map(|&value| {
        Trace::new(merge.to(value), &[Access::Key(name)], Scope::Callees)
            .find(cx.sema, is_from_caller)
    })?;
    let calls = match constructor(module, class) {
        Some(own) => {
            let is_super = |&call: &NodeId| matches!(module.kind(call), Kind::Call { callee, .. } if module.kind(callee) == Kind::Super);
            module.subtree(own).filter(is_super).map(|call| cx.at(call)).collect()
        }
        None => cx.sema.callers(cx.at(class)).calls.clone(),
    };
    calls.into_iter().find_map(|call| {
        let arguments = cx.sema.invocation(call)?.arguments;
        arguments.iter().map(|&argument| call.to(argument)).find(|&argument| {
            let ty = cx.sema.type_of(argument);
            let ty = cx.sema.non_nullable(ty);
            cx.sema.declared_property(ty, PropertyKey::Name(name)).found().is_some()
        })
    })
}

/// Whether a field's initializer undoes an earlier `assignment`, which `method` or a merge made.
fn is_overwritten(
    cx: &mut Context,
    class: NodeId,
    field: NodeId,
    assignment: Option<NodeId>,
    method: Option<Name>,
) -> bool {
    let module = cx.module;
    let is_reset = match (module.kind(field), assignment.map(|node| module.kind(node))) {
        // Storing the same expression again loses nothing.
        (Kind::Property { initializer: Some(initial), .. }, Some(Kind::Assign { value, .. })) => {
            module.source(initial) != module.source(value)
        }
        (Kind::Property { initializer: Some(initial), .. }, _) => {
            let reads_itself = |inner| matches!(module.kind(inner), Kind::Member { name, .. } if Some(name) == module.name(field));
            !module.subtree(initial).any(reads_itself)
        }
        (Kind::Property { .. }, _) => cx.sema.options().use_define_for_class_fields,
        _ => assignment.is_some(),
    };
    let mut own_setup = constructor(module, class).into_iter().flat_map(|own| module.subtree(own));
    let sets_it_again = |node| match module.kind(node) {
        Kind::Assign { target, .. } => module.name(target) == module.name(field),
        Kind::Call { callee, .. } => {
            method.is_some() && module.name(callee) == method
                || cx.sema.has_effect(cx.at(node), Effects::MERGES)
        }
        _ => false,
    };
    is_reset && !own_setup.any(sets_it_again)
}

/// Whether a read finds `undefined` where the code expects the field's value.
fn is_missed(
    sema: &mut Semantics,
    classes: &[NodeRef],
    field: NodeId,
    access: EarlyAccess,
) -> bool {
    let module = sema.module(classes[0].file);
    let may_stay_unset = match module.kind(field) {
        Kind::Property { initializer: None, modifiers, annotation, .. } => {
            let ty = annotation.map(|annotation| sema.declared_type(classes[0].to(annotation)));
            modifiers.contains(Modifiers::OPTIONAL)
                || ty.is_some_and(|ty| sema.some_member(ty, TypeFlags::UNDEFINED))
        }
        _ => false,
    };
    let is_set_by_base = classes[1..].iter().any(|base| {
        let module = sema.module(base.file);
        instance_members(module, base.node).any(|member| {
            module.name(member) == Some(access.name)
                && !module.modifiers(member).contains(Modifiers::ABSTRACT)
        })
    });
    !may_stay_unset && !is_set_by_base && !allows_undefined(sema, access.place)
}

fn allows_undefined(sema: &mut Semantics, place: NodeRef) -> bool {
    let (module, read) = (sema.module(place.file), place.node);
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
            let other = sema.type_of(place.to(right));
            sema.is(other, TypeFlags::NULLABLE)
        }
        _ => test_of(module, parent) == Some(read),
    })
}
