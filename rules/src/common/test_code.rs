//! Tells tests from the code that ships. A test's doubles and casts are partial on purpose.

use soundcheck_symbols::Module;

const SUFFIXES: [&str; 9] =
    ["test", "spec", "test-d", "spec-d", "e2e", "e2e-spec", "cy", "bench", "stories"];
const FOLDERS: [&str; 8] =
    ["test", "tests", "__test__", "__tests__", "__mocks__", "e2e", "cypress", "test-d"];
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
    let is_inside = !folders.starts_with(['/', '.']);
    name.split('.').skip(1).any(|suffix| SUFFIXES.contains(&suffix))
        || is_inside && folders.split('/').any(|folder| FOLDERS.contains(&folder))
        || module.requests.iter().any(|request| FRAMEWORKS.contains(&request.specifier.as_str()))
}
