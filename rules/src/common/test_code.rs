//! Tells tests from the code that ships. A test's doubles and casts are partial on purpose.

use soundcheck_symbols::{Kind, Module, NodeId};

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
        || module.children(NodeId::ROOT).any(|statement| is_suite(module, statement))
}

fn is_suite(module: &Module, statement: NodeId) -> bool {
    let Kind::ExpressionStatement(call) = module.kind(statement) else { return false };
    let Kind::Call { callee, .. } = module.kind(call) else { return false };
    matches!(module.kind(callee), Kind::Ident(used) if used.symbol.is_none() && SUITES.contains(&used.name.as_str()))
}
