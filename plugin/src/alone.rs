//! Checking a module with nothing but the built-in library.

use soundcheck_compat::{PRELUDE, PRELUDE_PATH};
use soundcheck_index::{Project, Recipe, Snapshot, SourceFile};
use soundcheck_symbols::{Outline, Part, Role};

use crate::check::{Job, Verdict};

/// Parsing all of the prelude would take most of a module's time, so it is cut into small parts.
const PART_BYTES: usize = 100;

pub fn check(job: &Job) -> Result<Verdict, String> {
    let path = &job.paths[0];
    let recipe = Recipe {
        file: job.config_file()?,
        options: job.options.settings_json(),
        ..Recipe::default()
    };
    let baseline = job.baseline_file()?;
    match job.rules_for(path, &recipe)? {
        Some(rules) => job.lint(path, &rules, Snapshot { baseline, ..prelude() }, Vec::new()),
        None => Ok(Verdict::default()),
    }
}

fn prelude() -> Snapshot {
    let parts = Outline::scan_in_parts(PRELUDE, PART_BYTES).expect("the prelude can be scanned");
    let file = |(part, outline): &(Part, Outline)| SourceFile {
        path: PRELUDE_PATH.to_owned(),
        text: PRELUDE[part.range.clone()].to_owned(),
        lines_before: part.lines_before,
        role: Role::Library,
        outline: outline.into(),
    };
    let project = Project { files: (0..parts.len() as u32).collect(), ..Project::default() };
    Snapshot { files: parts.iter().map(file).collect(), projects: vec![project], baseline: None }
}
