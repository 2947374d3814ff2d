use crate::checks::prelude::*;
use crate::common::early_reads::{Unloaded, is_in_extends};
use crate::common::test_code::is_test;

pub(crate) const ABOUT: About = About {
    name: "import-cycle",
    level: Level::Warn,
    summary: "An import that is read before its own module has run",
    kinds: &[
        RuleKind::on("read", "Code that runs as the module loads reads the import"),
        RuleKind::on("call", "Such code calls a function or constructor that reads it"),
    ],
    manual: Manual {
        what: "
An imported class, variable or enum that is read while modules load, where an import cycle runs the
reader before the module that declares it. Barrel files are followed. Top-level statements, static
members, decorators and what they call all run as a module loads.

It leaves alone a cycle whose imports are used only in code that runs later, or in an order that
works. Imports of types, and others that the compiler drops, are no part of a cycle. Function
declarations are hoisted, and so are ready. An `extends` clause is reported by
[`broken-extends`](broken-extends.md).

A read that works from the main entry and fails only from a smaller one is a `possible` finding.
So is a read behind a condition, unless every entry would fail.",
        why: "
A module runs after its imports, except for one that is itself still waiting for its imports. What
that one exports has no value yet: an ES module throws a `ReferenceError`, and CommonJS gives
`undefined`. The compiler does not look at the order of modules.",
        failing: "
// index.ts
export * from \"./checkout\";
export * from \"./rates\";

// rates.ts
export const rates = { standard: 5 };

// checkout.ts
import { rates } from \"./index\";
export const shipping = rates.standard;",
        fix: "
Import the value from the file that declares it, move it to a module outside the cycle, or read it
inside a function that runs later.",
        fixed: "
// index.ts
export * from \"./checkout\";
export * from \"./rates\";

// rates.ts
export const rates = { standard: 5 };

// checkout.ts
import { rates } from \"./rates\";
export const shipping = rates.standard;",
        limits: "
The entries are the files that nothing but tests imports, up to 256 of them. Where all files of a
cycle are such, its `index` or `main` is the entry. Nothing is reported for a module that
loads after an `import.meta.glob` or a `require` of a file. Calls of methods are not
followed. Imports that only `verbatimModuleSyntax` or `emitDecoratorMetadata` keeps are taken as
dropped. The scripts of Vue, Svelte and Astro files are not checked. The plugin needs the index.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ImportCycle {}

impl Rule for ImportCycle {
    fn nodes(&self) -> Nodes {
        Nodes::FILE
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_node(&self, cx: &mut Context, _: NodeId) -> Checked {
        let mut reported = rustc_hash::FxHashSet::default();
        for early in cx.sema.early_reads(cx.file, is_test) {
            if !is_in_extends(cx.module, cx.file, &early) && reported.insert(early.trigger) {
                let kind = if early.read == cx.at(early.trigger) { "read" } else { "call" };
                cx.report(early.trigger, Unloaded { kind, file: cx.file, early });
            }
        }
        Ok(())
    }
}
