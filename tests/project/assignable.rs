use serde_json::json;

use crate::sandbox::Sandbox;

fn kennel() -> Sandbox {
    let text =
        "interface Animal { name: string }\ninterface Dog extends Animal { bark(): void }\n// end";
    Sandbox::new(&[("a.ts", text)])
}

#[test]
fn a_no_walks_down_to_the_member_at_fault() {
    let outcome = kennel().run(&["assignable", "a.ts", "{ pet: Animal }", "{ pet: Dog }"]);
    let (claim, reason) = outcome.stdout.split_once('\n').unwrap();
    assert_eq!(claim, "no: `{ pet: Animal }` is not assignable to `{ pet: Dog }`");
    assert!(reason.contains("pet") && reason.contains("bark") && !reason.contains('$'), "{reason}");
    assert_eq!(outcome.code, Some(0));
}

#[test]
fn a_yes_says_when_it_is_unsound() {
    let ask = |target| kennel().run(&["assignable", "a.ts", "Dog[]", target]).stdout;
    assert!(ask("Animal[]").contains("only through an unsound step"));
    assert_eq!(ask("readonly Animal[]"), "yes: `Dog[]` is assignable to `readonly Animal[]`\n");
}

#[test]
fn expressions_may_start_with_a_dash_or_end_in_a_comment() {
    assert_eq!(kennel().verdict("a.ts", "-1", "number // any"), "yes");
    assert_eq!(kennel().verdict("a.ts", "Cat", "Dog"), "unknown");
}

#[test]
fn many_pairs_are_answered_in_order() {
    let pairs: Vec<_> =
        (0..30_000).map(|n| [format!("[{n}]"), format!("[{}]", n - n % 3)]).collect();
    let project = kennel();
    project.write("pairs.json", json!(pairs).to_string());
    let replies =
        project.run(&["assignable", "a.ts", "--pairs", "pairs.json", "--format", "json"]).json();
    assert_eq!(replies.as_array().unwrap().len(), pairs.len());
    for (n, reply) in replies.as_array().unwrap().iter().enumerate() {
        assert_eq!(reply["verdict"], if n % 3 == 0 { "yes" } else { "no" });
        assert_eq!(reply["reason"] == "", n % 3 == 0);
    }
}

#[test]
fn text_that_is_not_one_type_is_refused() {
    for text in
        ["", "Dog<", "Dog, Animal", "1; interface Dog {}", "1); type X = (2", "1 /*", "// 1"]
    {
        let outcome = kennel().run(&["assignable", "a.ts", text, "Dog"]);
        assert_eq!(outcome.code, Some(2), "{text}");
        assert!(outcome.stderr.contains("is not a type"), "{text}: {}", outcome.stderr);
    }
}

#[test]
fn a_malformed_pair_is_named() {
    for (pairs, expected) in [
        (r#"[["1", "1"], ["1"]]"#, "pairs.json: pair 2: expected two strings"),
        (r#"[["1", "1"], ["1", 2]]"#, "pairs.json: pair 2: expected two strings"),
        (r#"[["1", "1"], ["1", "{"]]"#, "pairs.json: pair 2: `{` is not a type"),
        ("{}", "pairs.json: expected a list"),
    ] {
        let outcome = kennel().write("pairs.json", pairs).run(&[
            "assignable",
            "a.ts",
            "--pairs",
            "pairs.json",
        ]);
        assert_eq!(outcome.code, Some(2));
        assert!(outcome.stderr.contains(expected), "{}", outcome.stderr);
    }
}

#[test]
fn a_file_that_cannot_be_used_is_named() {
    let project = Sandbox::new(&[("cut.ts", "let a;\ninterface A {")]);
    for (file, expected) in [("cut.ts", "cut.ts: line 2,"), ("gone.ts", "gone.ts: cannot read")] {
        let outcome = project.run(&["assignable", file, "1", "1"]);
        assert_eq!(outcome.code, Some(2));
        assert!(outcome.stderr.contains(expected), "{}", outcome.stderr);
    }
}
