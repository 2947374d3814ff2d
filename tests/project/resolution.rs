//! Each file exports its own name as the type `Id`, which shows where a specifier led.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

fn project(options: Value, modules: &[&str]) -> Sandbox {
    let project = Sandbox::new(&[("main.ts", "export {};")]);
    project.options(options);
    for path in modules {
        project.write(path, format!("export type Id = '{path}';"));
    }
    project
}

#[track_caller]
fn assert_leads(project: &Sandbox, specifier: &str, expected: &str) {
    project.assert_is("main.ts", &format!("import('{specifier}').Id"), expected);
}

#[test]
fn relative_specifiers() {
    let cases = [
        ("./a", "a.ts"),
        ("./a.js", "a.ts"),
        ("./a.ts", "a.ts"),
        ("./a/", "a/index.ts"),
        ("./b.jsx", "b.tsx"),
        ("./c.mjs", "c.mts"),
        ("./d.cjs", "d.d.cts"),
        ("./e", "e/index.d.ts"),
        ("./user.service", "user.service.ts"),
        ("./look.css", "look.d.css.ts"),
    ];
    let project = project(json!({}), &cases.map(|(_, file)| file));
    project.write("a.js", "");
    for (specifier, file) in cases {
        assert_leads(&project, specifier, file);
    }
}

#[test]
fn paths_base_url_and_root_dirs() {
    let options = json!({
        "baseUrl": "src",
        "rootDirs": [".", "generated"],
        "paths": { "@/*": ["gone/*", "app/*"], "@/ui/*": ["kit/*"], "@/ui/exact": ["one.ts"] },
    });
    let cases = [
        ("@/a", "src/app/a.ts"),
        ("@/ui/b.js", "src/kit/b.ts"),
        ("@/ui/exact", "src/one.ts"),
        ("plain/c", "src/plain/c.ts"),
        ("./routes", "generated/routes.d.ts"),
        ("pkg", "node_modules/pkg/index.d.ts"),
    ];
    let project = project(options, &cases.map(|(_, file)| file));
    project.write("src/app/ui/b.ts", "export type Id = 'shorter prefix';");
    for (specifier, file) in cases {
        assert_leads(&project, specifier, file);
    }
}

#[test]
fn package_manifests() {
    let cases = [
        ("typed", json!({ "types": "lib/api.d.ts" }), "lib/api.d.ts"),
        ("shipped", json!({ "types": "shipped.d.ts" }), "shipped.d.ts"),
        ("main", json!({ "main": "lib/api.js" }), "lib/api.d.ts"),
        ("beside", json!({ "exports": "./api.mjs" }), "api.d.mts"),
        ("late", json!({ "exports": { "import": "./x.mjs", "types": "./api.d.ts" } }), "api.d.ts"),
        (
            "gated",
            json!({ "exports": { "types@>=5.2": "./a.d.ts", "types": "./b.d.ts" } }),
            "a.d.ts",
        ),
        ("old", json!({ "typesVersions": { "<=5.6": { "*": ["decoy/*"] } } }), "index.d.ts"),
        ("new", json!({ "typesVersions": { ">= 4.2": { "*": ["new/*"] } } }), "new/index.d.ts"),
    ];
    for (name, manifest, file) in cases {
        let [file, decoy] =
            [file, "decoy/index.d.ts"].map(|path| format!("node_modules/{name}/{path}"));
        let project = project(json!({}), &[&file, &decoy]);
        project.write(&format!("node_modules/{name}/package.json"), manifest.to_string());
        project.write(&format!("node_modules/{name}/x.mjs"), "");
        project.write(&format!("node_modules/{name}/shipped.ts"), "export type Id = 'source';");
        assert_leads(&project, name, &file);
    }
}

#[test]
fn a_javascript_package_with_exports_is_typed_by_at_types() {
    let types = "node_modules/@types/ui__kit/button.d.mts";
    let project = project(json!({}), &[types, "node_modules/@types/ui__kit/button.d.ts"]);
    let exports = json!({ "exports": { "./*": { "import": "./*.d.mts", "default": "./*.d.ts" } } });
    project.write("node_modules/@types/ui__kit/package.json", exports.to_string());
    project.write("node_modules/@ui/kit/package.json", r#"{ "exports": { "./*": "./*.js" } }"#);
    project.write("node_modules/@ui/kit/button.js", "");
    assert_leads(&project, "@ui/kit/button", types);
}

#[test]
fn conditions_follow_the_module_system() {
    let file = |name: &str| format!("node_modules/dual/{name}.d.ts");
    let files = ["source", "import", "require", "legacy"].map(file);
    let project = project(json!({}), &files.each_ref().map(String::as_str));
    let exports =
        json!({ "source": "./source.js", "import": "./import.js", "require": "./require.js" });
    let manifest = json!({ "types": "legacy.d.ts", "exports": exports });
    project.write("node_modules/dual/package.json", manifest.to_string());
    for (options, package_type, expected) in [
        (json!({ "moduleResolution": "bundler" }), "commonjs", "import"),
        (json!({ "module": "commonjs" }), "commonjs", "require"),
        (json!({ "module": "nodenext" }), "commonjs", "require"),
        (json!({ "module": "nodenext" }), "module", "import"),
        (json!({ "moduleResolution": "node" }), "module", "legacy"),
        (json!({ "customConditions": ["source"] }), "module", "source"),
    ] {
        project.options(options).write("package.json", json!({ "type": package_type }).to_string());
        assert_leads(&project, "dual", &file(expected));
    }
}

#[test]
fn subpath_imports_and_a_package_that_imports_itself() {
    let project = project(json!({}), &["src/db.ts", "src/index.ts"]);
    let manifest =
        json!({ "name": "me", "imports": { "#*": "./src/*.js" }, "exports": "./src/index.js" });
    project.write("package.json", manifest.to_string());
    assert_leads(&project, "#db", "src/db.ts");
    assert_leads(&project, "me", "src/index.ts");
}

#[cfg(unix)]
#[test]
fn a_pnpm_package_sees_its_own_dependencies() {
    let inner = "node_modules/.pnpm/inner@2/node_modules/inner/index.d.ts";
    let project = project(json!({}), &[inner, "node_modules/inner/index.d.ts"]);
    project
        .write("node_modules/.pnpm/outer@1/node_modules/outer/index.d.ts", "export * from 'inner';")
        .link("node_modules/.pnpm/outer@1/node_modules/inner", "../../inner@2/node_modules/inner")
        .link("node_modules/outer", ".pnpm/outer@1/node_modules/outer");
    assert_leads(&project, "outer", inner);
}

#[cfg(unix)]
#[test]
fn a_workspace_package_is_read_from_its_sources_under_its_own_tsconfig() {
    let source = "packages/core/src/id.ts";
    let project = project(json!({}), &[source]);
    let tsconfig = |composite| {
        let options =
            json!({ "composite": composite, "outDir": "dist", "paths": { "@/*": ["./src/*"] } });
        json!({ "include": ["src"], "compilerOptions": options }).to_string()
    };
    project
        .write(
            "tsconfig.json",
            r#"{ "files": ["main.ts"], "references": [{ "path": "packages/core" }] }"#,
        )
        .write("packages/core/tsconfig.json", tsconfig(true))
        .write("packages/core/src/index.ts", "export * from '@/id';")
        .link("node_modules/core", "../packages/core");
    for manifest in [json!({ "types": "dist/index.d.ts" }), json!({ "exports": "./dist/index.js" })]
    {
        project.write("packages/core/package.json", manifest.to_string());
        assert_leads(&project, "core", source);
    }
    project.write("packages/core/dist/index.d.ts", "export type Id = 'built';");
    assert_leads(&project, "core", source);
    project.write("packages/core/tsconfig.json", tsconfig(false));
    assert_leads(&project, "core", "built");
}

#[test]
fn two_copies_of_one_version_are_one_package() {
    for (nested_version, verdict) in [("1.0.0", "yes"), ("2.0.0", "no")] {
        let project = project(json!({}), &[]);
        project.write("node_modules/outer/index.d.ts", "export * from '@db/pool';");
        for (above, version) in [("", "1.0.0"), ("node_modules/outer/", nested_version)] {
            let file = |name| format!("{above}node_modules/@db/pool/{name}");
            project.write(&file("package.json"), json!({ "version": version }).to_string());
            project.write(&file("index.d.ts"), "export class Pool { private size; }");
        }
        let [source, target] = ["outer", "@db/pool"].map(|name| format!("import('{name}').Pool"));
        assert_eq!(project.verdict("main.ts", &source, &target), verdict);
    }
}

#[test]
fn references_ambient_modules_augmentations_and_cycles() {
    let project = Sandbox::new(&[
        ("tsconfig.json", r#"{ "files": ["main.ts"], "compilerOptions": { "types": [] } }"#),
        (
            "main.ts",
            "/// <reference path='env.d.ts' />\n/// <reference types='kit/client' />\nexport * from './cycle';",
        ),
        ("cycle.ts", "import './main';\nimport 'plugin';\nexport type Id = 'cycle';"),
        ("env.d.ts", "declare module 'virtual' { type Id = 'ambient'; }"),
        ("node_modules/kit/client.d.ts", "declare module '*.svg' { export type Id = 'pattern'; }"),
        ("node_modules/host/index.d.ts", "declare namespace H { interface Ids {} }\nexport = H;"),
        (
            "node_modules/plugin/index.d.ts",
            "export {};\ndeclare module 'host' { interface Ids { id: 'augmented' } }\n\
             declare global { type Everywhere = 'global'; }",
        ),
    ]);
    assert_leads(&project, "./main", "cycle");
    assert_leads(&project, "virtual", "ambient");
    assert_leads(&project, "./logo.svg", "pattern");
    project.assert_is("main.ts", "import('host').Ids['id']", "augmented");
    project.assert_is("main.ts", "Everywhere", "global");
}

#[test]
fn the_automatic_jsx_runtime_is_loaded() {
    let runtime = |name| format!("export {{}};\ndeclare global {{ type Runtime = '{name}'; }}");
    let project = Sandbox::new(&[
        ("a.tsx", "export {};"),
        ("node_modules/@types/react/jsx-runtime.d.ts", &runtime("react")),
        ("node_modules/preact/jsx-runtime/index.d.ts", &runtime("preact")),
    ]);
    project
        .options(json!({ "jsx": "react-jsx", "types": [] }))
        .assert_is("a.tsx", "Runtime", "react");
    project.options(json!({ "jsx": "react", "types": [] }));
    assert_eq!(project.verdict("a.tsx", "Runtime", "0"), "unknown");
    project.write("a.tsx", "/** @jsxImportSource preact */\nexport {};");
    project.assert_is("a.tsx", "Runtime", "preact");
}

#[test]
fn a_file_that_is_absent_lets_the_next_condition_or_entry_apply() {
    let tide = "node_modules/kit/out/tide.d.ts";
    let project = project(json!({}), &[tide, "src/pets.tsx"]);
    let exports = json!({ "exports": { "./*": { "types": "./out/*.d.ts", "import": "./out/*" } } });
    project.write("node_modules/kit/package.json", exports.to_string());
    project.write(
        "package.json",
        json!({ "imports": { "#*": ["./src/*.ts", "./src/*.tsx"] } }).to_string(),
    );
    assert_leads(&project, "kit/tide.js", tide);
    assert_leads(&project, "#pets", "src/pets.tsx");
}

#[test]
fn a_path_inside_a_package_does_not_take_the_types_of_its_root() {
    let project = project(json!({}), &["node_modules/ui/index.d.ts"]);
    project.write("node_modules/ui/package.json", r#"{ "types": "index.d.ts" }"#);
    project.write("node_modules/ui/theme.css", "");
    project.write("env.d.ts", "declare module '*.css' { type Id = 'pattern'; }");
    assert_leads(&project, "ui/theme.css", "pattern");
}

#[test]
fn paths_apply_inside_packages_and_type_roots_hold_modules() {
    let options = json!({ "paths": { "view": ["./node_modules/tiny"] }, "typeRoots": ["typings"] });
    let files =
        ["node_modules/tiny/index.d.ts", "typings/pets/index.d.ts", "node_modules/view/index.d.ts"];
    let project = project(options, &files);
    project.write("node_modules/kit/index.d.ts", "export * from 'view';");
    assert_leads(&project, "kit", files[0]);
    assert_leads(&project, "pets", files[1]);
}

#[test]
fn the_form_of_an_import_and_the_format_of_its_file_choose_the_condition() {
    let [import, require] = ["node_modules/dual/index.d.mts", "node_modules/dual/index.d.cts"];
    let project = project(json!({ "module": "commonjs" }), &[import, require]);
    let exports = json!({ "exports": { "import": "./index.mjs", "require": "./index.cjs" } });
    project.write("node_modules/dual/package.json", exports.to_string());
    project.write("node_modules/helper/index.d.ts", "export * from 'dual';");
    assert_leads(&project, "helper", require);

    project.options(json!({ "module": "nodenext" }));
    project
        .write("main.ts", "import type { Id } from 'dual' with { 'resolution-mode': 'import' };");
    project.assert_is("main.ts", "Id", import);
    project.write(import, "export declare const id: 'import';");
    project.write("main.ts", "const loaded = await import('dual');");
    project.assert_is("main.ts", "typeof loaded.id", "import");
    // One specifier that means two files is unknown, and never the wrong one.
    project
        .write("main.ts", "import type { Id } from 'dual';\nconst loaded = await import('dual');");
    assert_eq!(project.verdict("main.ts", "typeof loaded", "{ id: string }"), "unknown");
}

#[cfg(unix)]
#[test]
fn an_unbuilt_package_is_read_from_its_sources_however_it_is_built() {
    let source = "flora/src/index.ts";
    let project = project(json!({}), &[source]);
    project.link("node_modules/flora", "../flora").write("flora/tsconfig.json", "{}");
    let types = json!({ "compilerOptions": { "rootDir": "src", "declarationDir": "api" } });
    project.write("flora/tsconfig.types.json", types.to_string());
    for manifest in
        [json!({ "types": "api/index.d.ts" }), json!({ "exports": "./dist/esm/index.mjs" })]
    {
        project.write("flora/package.json", manifest.to_string());
        assert_leads(&project, "flora", source);
    }
    project.write("flora/package.json", r#"{ "types": "generated/index.d.ts" }"#);
    assert_eq!(project.verdict("main.ts", "import('flora').Id", "0"), "unknown");
}

#[test]
fn a_file_that_javascript_imports_is_linted_under_allow_js() {
    let project = Sandbox::with_hazards(&["lib/imported.ts", "lib/required.ts"]);
    project.write("src/a.ts", "import '../old.js';").write("old.js", "import './lib/imported';");
    project.write("src/root.cjs", "const b = require('../lib/required');");
    for (allows_js, count) in [(true, 2), (false, 0)] {
        let tsconfig = json!({ "include": ["src"], "compilerOptions": { "allowJs": allows_js } });
        assert_eq!(
            project.write("tsconfig.json", tsconfig.to_string()).lint(&[]).files().len(),
            count
        );
    }
}

#[test]
fn a_json_module_has_the_widened_type_of_its_value() {
    let project = Sandbox::new(&[
        ("main.ts", "import data, { port } from './data.json';\nimport list from './list.json';"),
        ("data.json", r#"{ "port": -1, "tags": ["a"], "deep": { "on": true, "none": null } }"#),
        ("list.json", r#"[{ "id": 1 }, { "id": 2 }]"#),
    ]);
    project.options(json!({}));
    for (found, expected) in [
        ("typeof data", "{ port: number; tags: string[]; deep: { on: boolean; none: null } }"),
        ("typeof port", "number"),
        ("typeof list", "{ id: number }[]"),
    ] {
        let both_ways = [
            project.verdict("main.ts", found, expected),
            project.verdict("main.ts", expected, found),
        ];
        assert_eq!(both_ways, ["yes", "yes"], "{found}");
    }
    assert_eq!(project.verdict("main.ts", "typeof data", "{ port: string }"), "no");
    project.options(json!({ "resolveJsonModule": false }));
    assert_eq!(project.verdict("main.ts", "typeof data", "0"), "unknown");
}

#[test]
fn deno_s_import_map_applies() {
    let files = ["src/util/a.ts", "src/db.ts", "node_modules/@kit/zod/mini.d.ts"];
    let project = project(json!({}), &files);
    let imports = json!({ "@/": "./src/", "db": "./src/db.ts", "zod": "npm:@kit/zod@^4" });
    project.write("maps.json", json!({ "imports": imports }).to_string());
    for config in [json!({ "imports": imports }), json!({ "importMap": "./maps.json" })] {
        project.write("deno.jsonc", format!("// Deno\n{config}"));
        assert_leads(&project, "@/util/a.ts", files[0]);
        assert_leads(&project, "db", files[1]);
        assert_leads(&project, "zod/mini", files[2]);
    }
    assert_leads(&project, "npm:@kit/zod@4/mini", files[2]);
}
