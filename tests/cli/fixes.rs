//! `--fix` and `--diff`. `tests/premise` checks the fixes of every fixture against the compiler.

use std::fs;

use crate::sandbox::{BROKEN, ERROR, Sandbox, saved_forms};

const BEFORE: &str = "// café 😀\nexport let é: String, b: Number;\n\nexport let c: Boolean[];\n";
const AFTER: &str = "// café 😀\nexport let é: string, b: number;\n\nexport let c: boolean[];\n";

#[test]
fn safe_fixes_are_applied_and_the_rest_is_reported() {
    let unsafe_fix = "export let settings: Object;\n";
    let project = Sandbox::new(&[("a.ts", BEFORE), ("b.ts", unsafe_fix), ("c.ts", ERROR)]);
    project.run("").prints("`--fix` can fix 3 findings.");
    let outcome = (project.lint("--fix").exits(1).says("applied 3 safe fixes in 1 file"))
        .finds(&["b.ts:1 warning wrapper-type", "c.ts:1 error empty-interface"]);
    assert_eq!(outcome.json()["findings"][0]["fixes"][0]["safe"], false);
    assert_eq!([project.read("a.ts"), project.read("b.ts")], [AFTER, unsafe_fix]);
    assert_eq!(outcome.stdout, project.lint("").stdout);

    let written = || fs::metadata(project.path("a.ts")).unwrap().modified().unwrap();
    let first = written();
    project.run("--fix").says("applied 0 safe fixes");
    assert_eq!(written(), first);
}

#[test]
fn a_wrapper_type_stays_where_the_file_makes_a_boxed_value() {
    let text = "export const counts: Number[] = [new Number(1)];\n";
    let project = Sandbox::new(&[("a.ts", text)]);
    project.lint("--fix").says("applied 0 safe fixes").finds(&["a.ts:1 warning wrapper-type"]);
    assert_eq!(project.read("a.ts"), text);
}

#[test]
fn a_fixed_file_keeps_its_encoding_and_line_endings() {
    for (before, after) in saved_forms(BEFORE).into_iter().zip(saved_forms(AFTER)) {
        let project = Sandbox::new(&[]);
        project.write("a.ts", before);
        project.lint("--fix --max-warnings 0").exits(0).finds(&[]);
        assert_eq!(fs::read(project.path("a.ts")).unwrap(), after);
    }
}

#[test]
fn only_the_script_of_a_component_is_fixed() {
    let component = |script| {
        format!("<template>String é</template>\n<script lang=\"ts\">\n{script}</script>\n")
    };
    let project = Sandbox::new(&[("A.vue", &component(BEFORE))]);
    project.lint("--fix").exits(0).finds(&[]);
    assert_eq!(project.read("A.vue"), component(AFTER));
}

#[test]
fn suppressed_and_recorded_findings_are_not_fixed() {
    let suppressed = "export let kept: String; // soundcheck-disable-line wrapper-type\n";
    let project = Sandbox::new(&[("old.ts", BEFORE), ("kept.ts", suppressed)]);
    project.run("--write-baseline baseline.json").exits(0);
    project.write("new.ts", BEFORE);
    project.write("broken.ts", BROKEN);
    project.run("--fix --baseline baseline.json").exits(2);
    assert_eq!(
        ["old.ts", "kept.ts", "new.ts"].map(|name| project.read(name)),
        [BEFORE, suppressed, AFTER]
    );
}

#[test]
fn diff_prints_the_change_and_writes_nothing() {
    let project = Sandbox::new(&[("src/a.ts", "\nexport let a: String;")]);
    let expected = "\
--- a/src/a.ts
+++ b/src/a.ts
@@ -1,2 +1,2 @@
 \n-export let a: String;
\\ No newline at end of file
+export let a: string;
\\ No newline at end of file
";
    for (args, code) in [("--fix --diff", 0), ("--diff --max-warnings 0", 1)] {
        assert_eq!(
            project.run(args).exits(code).says("would apply 1 safe fix in 1 file").stdout,
            expected
        );
        assert!(project.read("src/a.ts").contains("String"));
    }
}

#[cfg(unix)]
#[test]
fn a_file_is_replaced_in_one_step_and_keeps_its_mode_unless_it_is_read_only() {
    use std::io::read_to_string;
    use std::os::unix::fs::PermissionsExt;

    let project = Sandbox::new(&[("tool.ts", BEFORE), ("locked.ts", BEFORE)]);
    for (name, mode) in [("tool.ts", 0o750), ("locked.ts", 0o444)] {
        fs::set_permissions(project.path(name), fs::Permissions::from_mode(mode)).unwrap();
    }
    let reader = fs::File::open(project.path("tool.ts")).unwrap();
    let outcome =
        project.lint("--fix").exits(2).says("locked.ts: it was not fixed: it is read-only");
    assert_eq!(outcome.json()["summary"]["warnings"], 3);
    assert_eq!([project.read("tool.ts"), project.read("locked.ts")], [AFTER, BEFORE]);
    assert_eq!(read_to_string(reader).unwrap(), BEFORE);
    assert_eq!(fs::metadata(project.path("tool.ts")).unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(fs::read_dir(project.path("")).unwrap().count(), 2);
}

/// The baseline is read again after each round of fixes, so a pipe in its place holds the run there.
#[cfg(unix)]
#[test]
fn a_file_that_is_saved_during_the_run_is_left_alone() {
    use std::process::{Command, Stdio};

    let project = Sandbox::new(&[("a.ts", BEFORE), ("b.ts", BEFORE)]);
    let pipe = project.path("baseline");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let mut command = project.command("--fix --baseline baseline");
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // Each reader gets a pipe of its own, and the last a plain file.
    let first = fs::File::create(&pipe).unwrap();
    fs::remove_file(&pipe).unwrap();
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    drop(first);
    let second = fs::File::create(&pipe).unwrap();
    fs::remove_file(&pipe).unwrap();
    project.write("baseline", "");
    let saved = format!("{BEFORE}// saved meanwhile\n");
    project.write("a.ts", &saved);
    drop(second);

    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(
        String::from_utf8_lossy(&output.stdout).contains("a.ts: it was not fixed: it has changed")
    );
    assert_eq!([project.read("a.ts"), project.read("b.ts")], [saved, AFTER.to_owned()]);
}
