use proptest::strategy::{Just, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::sandbox::{Sandbox, fixtures};

#[test]
fn the_report_is_the_same_for_any_thread_count_and_file_order() {
    let project = Sandbox::new(&[("one/tsconfig.json", "{}"), ("broken.ts", "let = ;")]);
    let mut paths = vec!["broken.ts".to_owned()];
    // Enough text for several batches, in a project and outside any.
    let padding = format!("\n// {}\n", "-".repeat(4000));
    for folder in ["one", "two"] {
        for (path, text) in fixtures() {
            paths.push(format!("{folder}/{path}"));
            project.write(&paths[paths.len() - 1], text + &padding);
        }
    }
    let (orders, mut runner) = (Just(paths).prop_shuffle(), TestRunner::deterministic());
    let reports = ["1", "2", "7", "16"].map(|threads| {
        let paths = orders.new_tree(&mut runner).unwrap().current();
        let mut args = vec!["--preset", "all", "--threads", threads];
        args.extend(paths.iter().map(String::as_str));
        project.lint(&args)
    });
    assert!(reports[0].files().len() > 20);
    for report in &reports[1..] {
        assert!(report.stdout == reports[0].stdout, "the reports differ");
        assert_eq!(report.stderr, reports[0].stderr);
    }
}
