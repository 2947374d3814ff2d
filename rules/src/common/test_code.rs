//! Tells tests from the code that ships. A test's doubles and casts are partial on purpose.

use soundcheck_semantic::Limit;
use soundcheck_symbols::{Kind, Module, Name, NodeId, Occurrence};

const SUFFIXES: &[&str] =
    &["test", "spec", "test-d", "spec-d", "e2e", "e2e-spec", "cy", "bench", "stories", "mock"];
const FOLDERS: &[&str] = &[
    "test",
    "tests",
    "__test__",
    "__tests__",
    "__mocks__",
    "__fixtures__",
    "e2e",
    "cypress",
    "playwright",
    "test-d",
    "test-utils",
    ".storybook",
];
/// The globals with which a test runner's files start.
const SUITES: [&str; 2] = ["describe", "suite"];
const FRAMEWORKS: [&str; 8] = [
    "vitest",
    "@jest/globals",
    "node:test",
    "bun:test",
    "mocha",
    "chai",
    "ava",
    "@playwright/test",
];

pub(crate) fn is_test(module: &Module) -> bool {
    let (folders, name) = module.path.rsplit_once('/').unwrap_or(("", &module.path));
    // Outside the current folder, the path shows more than the project.
    let is_inside = !folders.starts_with('/') && !folders.starts_with("..");
    name.split('.').skip(1).any(|suffix| SUFFIXES.contains(&suffix))
        || is_inside && folders.split('/').any(|folder| FOLDERS.contains(&folder))
        || module.requests.iter().any(|request| FRAMEWORKS.contains(&request.specifier.as_str()))
        || SUITES.into_iter().any(|suite| has_suite(module, suite))
}

/// Whether a top-level statement calls this global. The name index keeps a long file cheap to ask about.
fn has_suite(module: &Module, suite: &str) -> bool {
    let names = module.occurrences(Occurrence::Outside(Name::new(suite)));
    names.iter().take(Limit::Neighbors.value()).any(|&name| {
        let mut around = module.ancestors(name);
        matches!(module.kind(name), Kind::Ident(used) if used.symbol.is_none())
            && around.next().is_some_and(
                |call| matches!(module.kind(call), Kind::Call { callee, .. } if callee == name),
            )
            && around.next().is_some_and(|statement| {
                matches!(module.kind(statement), Kind::ExpressionStatement(_))
            })
            && around.next() == Some(NodeId::ROOT)
    })
}
