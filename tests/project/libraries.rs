//! The libraries here are miniatures in the layout of each TypeScript version.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// Each library, and those that it references. Each declares a type named after itself.
const LIBRARIES: [(&str, &[&str]); 9] = [
    ("", &["es5", "dom"]),
    ("es5", &[]),
    ("dom", &[]),
    ("es2015", &["es5"]),
    ("es6", &["es2015", "dom"]),
    ("es2020.bigint", &[]),
    ("es2020.full", &["es2015", "es2020.bigint", "dom"]),
    ("es2025.full", &["es2015", "es2020.bigint", "dom"]),
    ("esnext.full", &["es2015", "es2020.bigint", "dom"]),
];

fn marker(library: &str) -> String {
    format!("Has_{}", library.replace('.', "_"))
}

fn install(project: &Sandbox, package: &str, version: &str, libraries_in: &str) {
    project.write(&format!("{package}/package.json"), json!({ "version": version }).to_string());
    for (name, references) in LIBRARIES {
        let header: String =
            references.iter().map(|name| format!("/// <reference lib=\"{name}\" />\n")).collect();
        let path = format!("{libraries_in}/lib/lib.{name}.d.ts").replace("..d", ".d");
        project.write(&path, format!("{header}type {} = 1;\n", marker(name)));
    }
}

fn with_typescript(version: &str) -> Sandbox {
    let project =
        Sandbox::new(&[("a.ts", ""), ("node_modules/@types/env/index.d.ts", "type Env = 'env';")]);
    let package = "node_modules/typescript";
    let platform = "node_modules/@typescript/typescript-linux-x64";
    install(&project, package, version, if version.starts_with('7') { platform } else { package });
    project
}

fn loaded(project: &Sandbox) -> Vec<&'static str> {
    let names = LIBRARIES.map(|(name, _)| name);
    project.write("pairs.json", json!(names.map(|name| [marker(name), "1".into()])).to_string());
    let outcome = project.run(&["assignable", "a.ts", "--pairs", "pairs.json", "--format", "json"]);
    assert_eq!(outcome.stderr, "");
    let replies = outcome.json();
    (0..names.len()).filter(|&at| replies[at]["verdict"] == "yes").map(|at| names[at]).collect()
}

#[test]
fn version_5_is_loose_targets_es5_and_takes_all_types() {
    let project = with_typescript("5.9.3");
    project.options(json!({}));
    assert_eq!(loaded(&project), ["", "es5", "dom"]);
    assert_eq!(project.verdict("a.ts", "null", "string"), "yes");
    project.assert_is("a.ts", "Env", "env");
    assert!(loaded(project.options(json!({ "module": "nodenext" }))).contains(&"esnext.full"));
}

#[test]
fn later_versions_are_strict_target_the_newest_edition_and_take_no_types() {
    for version in ["6.0.3", "7.1.2"] {
        let project = with_typescript(version);
        project.options(json!({}));
        assert_eq!(loaded(&project), ["es5", "dom", "es2015", "es2020.bigint", "es2025.full"]);
        assert_eq!(project.verdict("a.ts", "null", "string"), "no");
        assert_eq!(project.verdict("a.ts", "Env", "0"), "unknown");
        for types in ["env", "*"] {
            project.options(json!({ "types": [types] })).assert_is("a.ts", "Env", "env");
        }
    }
}

#[test]
fn lib_and_target_select_the_files() {
    let project = with_typescript("6.0.3");
    let under = |options: Value| loaded(project.options(options));
    assert_eq!(under(json!({ "target": "ES2015" })), ["es5", "dom", "es2015", "es6"]);
    assert!(under(json!({ "target": "es2020" })).contains(&"es2020.full"));
    assert_eq!(
        under(json!({ "lib": ["ES6", "ESNext.BigInt"] })),
        ["es5", "es2015", "es2020.bigint"]
    );
    assert_eq!(under(json!({ "noLib": true })).len(), 0);
    project.write("a.ts", "/// <reference lib='dom' />\n");
    assert_eq!(under(json!({ "lib": ["es5"] })), ["es5", "dom"]);
}

#[test]
fn without_a_tsconfig_code_is_strict_with_the_newest_library_and_the_dom() {
    let project = with_typescript("5.9.3");
    assert_eq!(loaded(&project), ["es5", "dom", "es2015", "es2020.bigint", "esnext.full"]);
    assert_eq!(project.verdict("a.ts", "null", "string"), "no");
}

#[test]
fn type_roots_replace_the_usual_folder() {
    let project = with_typescript("5.9.3");
    project.write("node_modules/typings/own/index.d.ts", "type Own = 'own';");
    project
        .options(json!({ "typeRoots": ["node_modules/typings"] }))
        .assert_is("a.ts", "Own", "own");
    assert_eq!(project.verdict("a.ts", "Env", "0"), "unknown");
}

#[cfg(unix)]
#[test]
fn the_platform_package_is_found_under_pnpm() {
    let project = Sandbox::new(&[("a.ts", "")]);
    let store = "node_modules/.pnpm/typescript@7/node_modules";
    install(&project, &format!("{store}/typescript"), "7.1.2", "node_modules/.pnpm/native");
    project.link(&format!("{store}/@typescript/typescript-darwin-arm64"), "../../../native");
    project.link("node_modules/typescript", ".pnpm/typescript@7/node_modules/typescript");
    assert!(loaded(&project).contains(&"es5"));
}

#[test]
fn the_libraries_of_the_wrapper_for_version_6_are_in_its_dependency() {
    let project = Sandbox::new(&[("a.ts", "")]);
    install(&project, "node_modules/typescript", "6.0.2", "node_modules/@typescript/old");
    let manifest = json!({ "name": "@typescript/typescript6", "version": "6.0.2" });
    project.write("node_modules/typescript/package.json", manifest.to_string());
    assert!(loaded(&project).contains(&"es5"));
}

#[test]
fn without_typescript_the_prelude_stands_in_and_one_line_says_so() {
    let outcome =
        Sandbox::new(&[("a.ts", "")]).run(&["assignable", "a.ts", "Promise<1>", "Promise<2>"]);
    assert!(outcome.stdout.starts_with("no"), "{}", outcome.stdout);
    assert_eq!(outcome.stderr.lines().count(), 1);
    assert!(outcome.stderr.contains("npm install --save-dev typescript"), "{}", outcome.stderr);
}

#[test]
fn declarations_far_apart_in_a_library_merge_with_each_other_and_the_project() {
    let filler: String = (0..2000).map(|n| format!("interface Filler{n} {{ a: 1 }}\n")).collect();
    let library = format!(
        "interface Wide {{ first: 'first' }}\ndeclare namespace Space {{ interface A {{ a: B }} }}\n{filler}\
         interface Wide {{ last: 'last' }}\ndeclare namespace Space {{ type B = 'b'; }}\n"
    );
    let project = with_typescript("6.0.3");
    project.write("node_modules/typescript/lib/lib.dom.d.ts", library);
    project.write("a.ts", "export {};\ndeclare global { interface Wide { own: 'own' } }");
    for member in ["first", "last", "own"] {
        project.assert_is("a.ts", &format!("Wide['{member}']"), member);
    }
    project.assert_is("a.ts", "Space.A['a']", "b");
}
