//! Every import leads to the compiler's file, in generated layouts and in real packages.
//!
//! `LAYOUTS` sets how many layouts are generated. `PROJECTS` adds folders, separated as in `PATH`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;
use serde::Deserialize;
use serde_json::{Map, Value, json};
use soundcheck_compat::Host;
use soundcheck_project::paths::Language;
use soundcheck_project::{Request, Workspace};

use crate::sandbox::Sandbox;

#[derive(Deserialize)]
struct Import {
    specifier: String,
    found: Option<String>,
    /// Where the compiler finds nothing, what it finds for the other module format.
    fallback: Option<String>,
}

fn ask_compiler(folders: &[PathBuf]) -> Vec<BTreeMap<String, Vec<Import>>> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/project/compiler.mjs");
    let output = Command::new("node").arg(script).args(folders).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn has_types(path: &str) -> bool {
    matches!(Language::of(path.as_ref()), Some(Language::TypeScript | Language::Json))
}

/// Each file of the project, with where its specifiers lead.
fn ask_workspace(folder: &Path) -> BTreeMap<String, BTreeMap<String, String>> {
    let request = Request { tsconfig: Some("tsconfig.json".into()), ..Request::new(folder) };
    let workspace = Workspace::load(request).unwrap();
    let project = workspace.projects()[0];
    let mut files = BTreeMap::<_, BTreeMap<_, _>>::new();
    for &file in project.files {
        let imports =
            project.imports(file).map(|(name, to)| (name.to_string(), project.path(to).to_owned()));
        files.entry(project.path(file).to_owned()).or_default().extend(imports);
    }
    files
}

/// Gives the number of imports that led to a file with types.
fn assert_agreement(folders: &[PathBuf]) -> usize {
    let (mut typed, mut differences) = (0, Vec::new());
    for (folder, theirs) in folders.iter().zip(ask_compiler(folders)) {
        let ours = ask_workspace(folder);
        let mut differ = |text: String| differences.push(format!("{}: {text}", folder.display()));
        for (file, imports) in theirs.iter().filter(|(file, _)| has_types(file)) {
            let Some(links) = ours.get(file) else {
                differ(format!("{file} is not loaded"));
                continue;
            };
            for Import { specifier, found, fallback } in imports {
                let is_ambiguous = imports
                    .iter()
                    .any(|other| other.specifier == *specifier && other.found != *found);
                let expected = fallback.as_ref().filter(|path| has_types(path) && !is_ambiguous);
                let link = links.get(specifier);
                typed += usize::from(expected.is_some() && found.is_some());
                if link != expected && (found.is_some() || link.is_some()) {
                    differ(format!("`{specifier}` in {file} is {link:?}, not {expected:?}"));
                }
            }
        }
    }
    let shown = &differences[..differences.len().min(30)];
    assert!(differences.is_empty(), "{} differences:\n{}", differences.len(), shown.join("\n"));
    typed
}

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

const STEMS: [&str; 6] = ["index", "sub", "sub/index", "x/index", "x/sub", "sub.ios"];
const ENDINGS: [&str; 12] = [
    ".d.ts",
    ".d.ts",
    ".d.mts",
    ".d.cts",
    ".ts",
    ".tsx",
    ".mts",
    ".js",
    ".mjs",
    ".json",
    ".css",
    ".d.css.ts",
];
const INSIDES: [&str; 12] = [
    "",
    "",
    "",
    "/sub",
    "/sub.js",
    "/sub.mjs",
    "/sub.css",
    "/sub.json",
    "/x",
    "/x/sub",
    "/x/sub.js",
    "/index.cjs",
];
const NAMES: [&str; 7] = ["a", "b", "@s/c", "linked", "own", "~", "#own"];

fn file_name(rng: &mut Rng) -> String {
    format!(
        "./{}{}",
        pick(rng, &STEMS),
        pick(rng, &["", ".js", ".js", ".mjs", ".cjs", ".d.ts", ".d.mts", ".ts"])
    )
}

fn target(rng: &mut Rng, depth: u32, has_star: bool) -> Value {
    match rng.u32(..if depth < 2 { 12 } else { 6 }) {
        0 if depth > 0 => pick(rng, &[Value::Null, json!("b"), json!("../a/index.js")]),
        0..6 if has_star => {
            json!(pick(rng, &["./*", "./*.js", "./*.d.ts", "./x/*.js", "./*/index.js"]))
        }
        0..6 => json!(file_name(rng)),
        6 | 7 => json!([target(rng, depth + 1, has_star), target(rng, depth + 1, has_star)]),
        _ => {
            let mut conditions = [
                "types",
                "import",
                "require",
                "node",
                "default",
                "custom",
                "types@<5",
                "types@>=5.2",
            ];
            rng.shuffle(&mut conditions);
            Map::from_iter(
                conditions[..4].iter().map(|&key| (key.into(), target(rng, depth + 1, has_star))),
            )
            .into()
        }
    }
}

fn subpaths(rng: &mut Rng, root: &str) -> Value {
    let mut keys = ["", "/sub", "/*", "/*.js", "/x/*", "/x/"];
    rng.shuffle(&mut keys);
    let entry = |key: &&str| {
        let value =
            if key.ends_with('/') { json!("./x/") } else { target(rng, 0, key.contains('*')) };
        (format!("{root}{key}"), value)
    };
    Map::from_iter(keys[..4].iter().map(entry)).into()
}

fn imports(rng: &mut Rng, count: usize) -> String {
    let mut specifiers = std::collections::BTreeSet::new();
    for _ in 0..count {
        let root = if rng.u8(..4) == 0 { "." } else { pick(rng, &NAMES) };
        specifiers.insert(format!("{root}{}", pick(rng, &INSIDES)));
    }
    let statement = |(number, specifier): (usize, &String)| match rng.u8(..12) {
        0 => format!("import m{number} = require('{specifier}');\n"),
        1 => format!("export type T{number} = typeof import('{specifier}');\n"),
        2 => format!(
            "import type * as m{number} from '{specifier}' with {{ 'resolution-mode': 'import' }};\n"
        ),
        3 => format!(
            "export type T{number} = import('{specifier}', {{ with: {{ 'resolution-mode': 'require' }} }}).T;\n"
        ),
        4 if count > 10 => format!("void import('{specifier}');\n"),
        _ => format!("import * as m{number} from '{specifier}';\n"),
    };
    specifiers.iter().enumerate().map(statement).collect::<String>() + "export {};\n"
}

fn write_package(rng: &mut Rng, project: &Sandbox, folder: &str, name: &str) {
    for _ in 0..14 {
        let path = format!("{folder}/{}{}", pick(rng, &STEMS), pick(rng, &ENDINGS));
        let reference = format!("/// <reference types='{}' />\n", pick(rng, &["a", "b", "@s/c"]));
        let header = if rng.u8(..8) == 0 { reference.as_str() } else { "" };
        let text =
            if path.ends_with("json") { "{}".into() } else { header.to_owned() + &imports(rng, 2) };
        project.write(&path, if path.ends_with("js") { "" } else { &text });
    }
    let ranges = json!({ "<5": { "*": ["sub"] }, ">=5": { pick(rng, &["*", "sub"]): ["x/*", "x/sub.d.ts"] } });
    let fields = [
        ("type", 2, json!(pick(rng, &["module", "module", "commonjs"]))),
        ("main", 2, json!(file_name(rng))),
        ("types", 3, json!(file_name(rng))),
        ("typings", 8, json!(file_name(rng))),
        ("typesVersions", 5, ranges),
        ("exports", 2, if rng.bool() { subpaths(rng, ".") } else { target(rng, 0, false) }),
        ("imports", 2, subpaths(rng, "#own")),
        ("name", 1, json!(name)),
    ];
    let present = fields.into_iter().filter(|(_, rarity, _)| rng.u8(..*rarity) == 0);
    let manifest = Map::from_iter(present.map(|(key, _, value)| (key.to_owned(), value)));
    project.write(&format!("{folder}/package.json"), Value::from(manifest).to_string());
    if rng.u8(..5) == 0 {
        project
            .write(&format!("{folder}/x/package.json"), json!({ "types": "sub.d.ts" }).to_string());
    }
}

fn write_layout(rng: &mut Rng, project: &Sandbox, root: &str) {
    write_package(rng, project, root, "own");
    for (folder, name) in [
        ("node_modules/a", "a"),
        ("node_modules/b", "b"),
        ("node_modules/@s/c", "@s/c"),
        ("node_modules/a/node_modules/b", "b"),
        ("node_modules/@types/a", "@types/a"),
        ("node_modules/@types/s__c", "@types/s__c"),
        ("node_modules/.store/node_modules/linked", "linked"),
        ("typings/b", "b"),
    ] {
        if rng.u8(..4) > 0 {
            write_package(rng, project, &format!("{root}/{folder}"), name);
        }
    }
    project.link(&format!("{root}/node_modules/linked"), ".store/node_modules/linked");
    let (module, resolution) = pick(
        rng,
        &[
            ("esnext", "bundler"),
            ("preserve", "bundler"),
            ("commonjs", "bundler"),
            ("nodenext", "nodenext"),
            ("node16", "node16"),
            ("commonjs", "node10"),
        ],
    );
    let mut options = json!({
        "module": module,
        "moduleResolution": resolution,
        "jsx": "preserve",
        "noLib": true,
        "types": [pick(rng, &["a", "b", "@s/c", "*"])],
    });
    for (key, value) in [
        (
            "paths",
            json!({ "~/*": ["./gone/*", "./*"], "b": [file_name(rng)], "a/x/*": ["./x/*.d.ts"] }),
        ),
        ("baseUrl", json!(pick(rng, &[".", "typings"]))),
        ("rootDirs", json!([".", "x"])),
        ("typeRoots", json!(["typings"])),
        ("customConditions", json!(["custom"])),
        ("moduleSuffixes", json!([".ios", ""])),
        ("resolveJsonModule", json!(rng.bool())),
    ] {
        if rng.u8(..4) == 0 {
            options[key] = value;
        }
    }
    let files = ["main.ts", "esm.mts", "cjs.cts"];
    for file in files {
        project.write(&format!("{root}/{file}"), imports(rng, 40));
    }
    let tsconfig = json!({ "compilerOptions": options, "files": files });
    project.write(&format!("{root}/tsconfig.json"), tsconfig.to_string());
}

#[test]
fn generated_layouts() {
    let count = std::env::var("LAYOUTS").map_or(60, |text| text.parse().unwrap());
    let project = Sandbox::new(&[]);
    let write = |seed: u64| {
        write_layout(&mut Rng::with_seed(seed), &project, &format!("seed-{seed}"));
        project.root().join(format!("seed-{seed}"))
    };
    // These once differed.
    let seeds =
        (0..count).chain([98, 111, 147, 169, 233, 340].into_iter().filter(|&seed| seed >= count));
    let typed = assert_agreement(&Vec::from_iter(seeds.map(write)));
    println!("{typed} imports agree");
    assert!(typed as u64 > count * 20, "only {typed} imports resolve");
}

#[test]
fn real_packages() {
    let packages = [
        "ajv",
        "ajv/dist/2020.js",
        "ajv-formats",
        "chalk",
        "effect",
        "effect/Schema",
        "fast-check",
        "oxlint",
        "rxjs",
        "rxjs/operators",
        "tslib",
        "typescript",
        "zod",
        "zod/mini",
        "zod/v3",
    ];
    let project = Sandbox::with_packages();
    let write = |module: &str| {
        let resolution = (module == "node10").then_some(module);
        let kind = if resolution.is_some() { "commonjs" } else { module };
        let options = json!({ "module": kind, "moduleResolution": resolution, "types": ["node"] });
        project.write(
            &format!("{module}/tsconfig.json"),
            json!({ "compilerOptions": options }).to_string(),
        );
        for file in ["a.ts", "b.mts"] {
            let lines = packages.map(|name| format!("export * from '{name}';\n"));
            project.write(&format!("{module}/{file}"), lines.concat());
        }
        project.root().join(module)
    };
    let mut folders = Vec::from(["preserve", "nodenext", "node10"].map(write));
    folders.extend(std::env::var_os("PROJECTS").iter().flat_map(std::env::split_paths));
    let typed = assert_agreement(&folders);
    println!("{typed} imports agree");
    assert!(typed > 5000, "only {typed} imports resolve");
}
