//! Vue, Svelte and Astro files.

use serde_json::json;

use crate::sandbox::Sandbox;

/// The position of each finding, as `file:line:column`.
fn places(project: &Sandbox) -> Vec<String> {
    let outcome = project.lint(&["--only", "empty-interface"]);
    assert_eq!(outcome.problems(), [""; 0]);
    let place = |finding: &serde_json::Value| {
        let (file, start) = (finding["file"].as_str().unwrap(), &finding["start"]);
        format!("{file}:{}:{}", start["line"], start["column"])
    };
    outcome.json()["findings"].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn script_blocks_are_linted_at_their_own_positions() {
    let project = Sandbox::new(&[
        ("tsconfig.json", "{}"),
        (
            "a.vue",
            "<template><p title='😀'>é</p></template><script lang=\"ts\">export interface A {} // end</script>\r\n\
             <script setup generic=\"T extends Set<1>\" lang='ts'>\r\ninterface B {}\r\nawait 1\r\n</script>",
        ),
        ("b.vue", "<script setup lang=tsx>\nconst p = <p>it's</p>;\ninterface A {}\n</script>"),
        (
            "c.svelte",
            "<script module lang=\"ts\">\n  interface A {}\n</script>\n<script lang=\"ts\">\n  \
             export let a: A;\n  interface B {}\n  $: b = $a;\n</script>\n{#if a < b}<p>it's</p>{/if}",
        ),
        (
            "d.astro",
            "---\ninterface A {}\nif (!(await 1)) return;\n---\n<h1>---</h1>\n<script>\n  \
             import './a.vue'\n  interface A {}\n</script>\n<script>interface A {}</script>",
        ),
    ]);
    let expected = [
        "a.vue:1:76",
        "a.vue:3:11",
        "b.vue:3:11",
        "c.svelte:2:13",
        "c.svelte:6:13",
        "d.astro:2:11",
        "d.astro:8:13",
        "d.astro:10:19",
    ];
    assert_eq!(places(&project), expected);
    assert!(project.run(&["a.vue"]).stdout.contains("<template><p title='😀'>"));
}

#[test]
fn an_astro_script_may_end_anywhere_after_its_imports() {
    let project = Sandbox::new(&[]);
    let mut count = 0;
    for imports in ["", "import './a'", "import './a';", "import a from './a'\nimport './b'"] {
        for rest in ["", " ", "\n", "\r\n", "\n  ", " // end", "\n// end\n", "\nlet b", "\n  let b"]
        {
            let page = format!("<script>{imports}{rest}</script><script>interface A {{}}</script>");
            project.write(&format!("{count}.astro"), page);
            count += 1;
        }
    }
    assert_eq!(places(&project).len(), count);
}

#[test]
fn what_only_looks_like_a_script_is_left_alone() {
    let decoy = "<script lang=\"ts\">interface Decoy {} )</script>";
    let real = "\n<script lang=\"ts\">\ninterface A {}\n</script>";
    let project = Sandbox::new(&[
        ("a.vue", &format!("<!-- {decoy} --><docs>{decoy}</docs>{real}")),
        (
            "b.vue",
            &format!(
                "<template><template #a/><template><a b='{decoy}' /></template>{{{{ a < b }}}}{decoy}</template>{real}"
            ),
        ),
        ("c.svelte", &format!("<svelte:head>{decoy}</svelte:head>{{@html `{decoy}`}}{real}")),
        ("d.astro", "<script is:inline>)</script><script type=\"application/json\">)</script>"),
        ("e.vue", "<script>export default { a: <1 }</script>"),
    ]);
    assert_eq!(places(&project), ["a.vue:3:11", "b.vue:3:11", "c.svelte:3:11"]);
    let skipped = &project.lint(&[]).json()["summary"]["skipped"];
    assert_eq!(*skipped, json!({ "component-without-typescript": 2 }));
}

#[test]
fn comments_and_syntax_errors_work_as_in_any_file() {
    let project = Sandbox::new(&[
        (
            "a.vue",
            "<script lang='ts'>\n// soundcheck-disable-next-line empty-interface\ninterface A {}\n</script>",
        ),
        ("b.vue", "<template>é</template>\n<script lang='ts'>let = ;</script>"),
    ]);
    let outcome = project.lint(&[]);
    assert_eq!(outcome.json()["summary"]["suppressed"], 1);
    assert!(
        outcome.problems()[0].starts_with("b.vue: line 2, column 25: "),
        "{:?}",
        outcome.problems()
    );
}

#[test]
fn types_are_imported_from_components_and_their_default_is_unknown() {
    let script = |id| format!("<script lang='ts'>export type Id = '{id}';</script>");
    let project = Sandbox::new(&[
        ("main.ts", "import Card from './Card.vue';"),
        ("shims.d.ts", "declare module '*.vue' { const shim: 'shim'; export default shim; }"),
        ("Card.vue", &script("vue")),
        ("Plain.vue", "<script>export default {}</script>"),
        ("lib/Row.svelte", &script("svelte")),
        ("state.svelte.ts", "export type Id = 'runes';"),
        ("node_modules/ui/Tab.svelte", &script("source")),
        ("node_modules/ui/Tab.svelte.d.ts", "export type Id = 'declared';"),
    ]);
    project.options(json!({ "paths": { "$lib/*": ["./lib/*"] } }));
    for (specifier, id) in [
        ("./Card.vue", "vue"),
        ("$lib/Row.svelte", "svelte"),
        ("./state.svelte", "runes"),
        ("ui/Tab.svelte", "declared"),
    ] {
        project.assert_is("main.ts", &format!("import('{specifier}').Id"), id);
    }
    project.assert_is("main.ts", "typeof import('./Plain.vue').default", "shim");
    assert_eq!(project.verdict("main.ts", "typeof Card", "0"), "unknown");
}

#[test]
fn no_cut_or_splice_of_a_component_causes_a_panic() {
    let whole = "---\nlet é = 1\n---\n<!-- é --><template a='>'><b c = \"é\"/></template>\n<script>\n import 'é'\n é</script><script lang='ts'>é // é</script>";
    let (project, mut rng) = (Sandbox::new(&[]), fastrand::Rng::with_seed(1));
    for number in 0..600 {
        let [start, end] = [(); 2].map(|()| whole.floor_char_boundary(rng.usize(..=whole.len())));
        let tail = if number % 2 == 0 { &whole[end..] } else { "" };
        let ending = ["vue", "svelte", "astro"][number % 3];
        project.write(&format!("{number}.{ending}"), [&whole[..start], tail].concat());
    }
    let outcome = project.lint(&["--preset", "all"]);
    assert!(outcome.json()["summary"]["files"].as_u64() > Some(50));
    assert!(!outcome.stdout.contains("internal error"), "{:?}", outcome.problems());
}

#[test]
fn the_index_holds_a_component_for_its_types_alone() {
    let project = Sandbox::new(&[
        ("a.ts", "import type { A } from './b.vue';\nimport data from './c.json';"),
        ("b.vue", "<template>markup</template><script lang='ts'>export interface A {}</script>"),
        ("c.json", "[1]"),
    ]);
    assert_eq!(project.run(&["index"]).code, Some(0));
    let file = std::fs::File::open(project.root().join(soundcheck_index::FILE)).unwrap();
    let mut index = soundcheck_index::Reader::new(file).unwrap();
    let has_entry = ["a.ts", "b.vue", "c.json"].map(|path| index.entry(path).unwrap().is_some());
    assert_eq!(has_entry, [true, false, false]);
    // The plugin parses each of these texts as plain TypeScript.
    let files = index.snapshot().unwrap().files;
    for path in ["b.vue", "c.json"] {
        let stored = files.iter().find(|file| file.path == path).unwrap();
        assert!(
            soundcheck_symbols::parse(path, stored.text.clone(), stored.role).unwrap().is_module
        );
    }
}
