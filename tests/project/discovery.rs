use crate::sandbox::{HAZARD, Sandbox};

#[test]
fn every_typescript_extension_is_linted_and_nothing_else() {
    let linted =
        [".storybook/a.ts", "b.tsx", "c.mts", "d.cts", "e.d.ts", "f.d.mts", "my dir/é 😀.ts"];
    let project = Sandbox::with_hazards(&linted);
    project.write("g.js", HAZARD).write("h.ts.txt", HAZARD).write("folder.ts/i.md", "");
    let outcome = project.lint(&[]);
    assert_eq!(outcome.files(), linted);
    assert_eq!(outcome.code, Some(1));
}

#[test]
fn gitignore_applies_outside_a_repository_but_not_to_a_named_file() {
    let project =
        Sandbox::with_hazards(&["src/a.ts", "src/a.gen.ts", "src/keep.gen.ts", "out/b.ts"]);
    project.write(".gitignore", "out/\n*.gen.ts\n").write("src/.gitignore", "!keep.gen.ts\n");
    assert_eq!(project.lint(&[]).files(), ["src/a.ts", "src/keep.gen.ts"]);
    assert_eq!(project.lint(&["src"]).files(), ["src/a.ts", "src/keep.gen.ts"]);
    assert_eq!(project.lint(&["out/b.ts"]).files(), ["out/b.ts"]);
}

#[test]
fn a_gitignore_above_the_repository_does_not_apply() {
    let project = Sandbox::with_hazards(&["repository/a.ts"]);
    project.write(".gitignore", "*.ts\n").write("repository/.git/HEAD", "");
    assert_eq!(project.run_in("repository", &["--format", "json"]).files(), ["a.ts"]);
}

#[test]
fn node_modules_is_read_but_not_linted() {
    let project = Sandbox::new(&[
        ("node_modules/bare/index.d.ts", HAZARD),
        ("node_modules/broken/index.d.ts", "export interface {"),
        ("a.ts", "import { Empty } from 'bare';\nexport type T = Empty;"),
    ]);
    let outcome = project.lint(&[]);
    assert_eq!((outcome.code, outcome.files().len()), (Some(0), 0));
    assert_eq!(outcome.json()["summary"]["files"], 1);
    assert_eq!(project.verdict("a.ts", "42", "T"), "yes");
}

#[test]
fn a_file_named_in_several_ways_is_linted_once() {
    let project = Sandbox::with_hazards(&["src/a.ts"]);
    let absolute = project.path("src/a.ts");
    let report = project.lint(&["src", "./src/../src/a.ts", absolute.to_str().unwrap()]).json();
    assert_eq!(report["findings"].as_array().unwrap().len(), 1);
    assert_eq!(report["findings"][0]["file"], "src/a.ts");
}

#[test]
fn a_file_that_does_not_parse_is_named_with_its_position() {
    let project = Sandbox::new(&[("bad.ts", "let a;\r\nconst s = '😀' + ;"), ("good.ts", HAZARD)]);
    let outcome = project.lint(&[]);
    assert_eq!((outcome.code, outcome.files()), (Some(2), vec!["good.ts".to_owned()]));
    let problems = outcome.problems();
    assert!(problems[0].starts_with("bad.ts: line 2, column 18: "), "{problems:?}");
}

#[test]
fn bad_grammar_that_the_parser_could_skip_is_a_problem_too() {
    let project =
        Sandbox::new(&[("bad.ts", "let a b;"), ("sloppy.ts", "with (Math) { abs(010); }")]);
    let outcome = project.lint(&[]);
    assert_eq!((outcome.code, outcome.problems().len()), (Some(2), 1));
    assert!(
        outcome.problems()[0].starts_with("bad.ts: line 1, column 7: "),
        "{:?}",
        outcome.problems()
    );
}

#[test]
fn a_missing_path_is_a_problem_and_the_rest_go_on() {
    let outcome = Sandbox::with_hazards(&["a.ts"]).lint(&["a.ts", "gone.ts"]);
    assert_eq!((outcome.code, outcome.files().len()), (Some(2), 1));
    assert!(outcome.problems()[0].starts_with("gone.ts: cannot read: "));
}

#[test]
fn a_quoted_glob_is_expanded() {
    let project = Sandbox::with_hazards(&["a.ts", "src/b.ts", "src/c.mts", "src/deep/d.tsx"]);
    assert_eq!(project.lint(&["src/**/*.{ts,tsx}"]).files(), ["src/b.ts", "src/deep/d.tsx"]);
    assert_eq!(project.lint(&["*.ts"]).files(), ["a.ts"]);
    assert_eq!(
        project.lint(&["src/*.cts"]).problems(),
        ["src/*.cts: no file matches this pattern"]
    );
}

#[test]
fn no_matching_file_is_an_error() {
    let outcome = Sandbox::new(&[("docs/a.md", "")]).run(&["docs"]);
    assert_eq!(outcome.code, Some(2));
    assert!(outcome.stderr.contains("no file matched"), "{}", outcome.stderr);
}

#[cfg(unix)]
#[test]
fn link_loops_end_and_a_broken_link_is_named() {
    let project = Sandbox::with_hazards(&["app/src/a.ts", "shared/b.ts"]);
    project.link("app/src/up", "..").link("app/src/again.ts", "a.ts").link("app/self", "self");
    project.link("app/shared", "../shared").link("shared/back", "../app");
    project.link("app/gone.ts", "nowhere.ts").link("app/root", "..");
    for has_tsconfig in [false, true] {
        if has_tsconfig {
            project.write("app/tsconfig.json", "{}");
        }
        let outcome = project.lint(&["app"]);
        assert_eq!(outcome.files(), ["app/src/a.ts", "shared/b.ts"]);
        assert_eq!(
            outcome.problems(),
            ["app/gone.ts: cannot read: No such file or directory (os error 2)"]
        );
    }
}

#[cfg(unix)]
#[test]
fn a_link_to_a_folder_is_followed_however_it_is_spelt() {
    let project = Sandbox::with_hazards(&["real/a.ts"]);
    project.link("link", "real");
    for spelling in ["link", "link/", "link/.", "./link/../link//a.ts"] {
        assert_eq!(project.lint(&[spelling]).files(), ["real/a.ts"]);
    }
}
