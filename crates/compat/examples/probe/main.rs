//! Puts questions to the core about a project on disk, for the tests in `tests/oracle`.
//!
//! ```text
//! probe types TSCONFIG SAMPLES.json   the type of each { file, start, end }
//! probe history TSCONFIG COUNT        the answers that depend on what was asked before
//! ```

mod describe;
mod history;

use std::collections::HashMap;
use std::error::Error;
use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value, json};
use soundcheck_compat::{Checker, FileId, Host, Program};
use soundcheck_project::{Project, Request, Workspace};
use soundcheck_symbols::{Kind, Module, NodeId};

type Outcome = Result<Value, Box<dyn Error + Send + Sync>>;

const STACK_BYTES: usize = 128 << 20;

#[derive(Deserialize)]
struct Sample {
    file: PathBuf,
    start: u32,
    end: u32,
}

#[rustfmt::skip]
fn is_expression(module: &Module, node: NodeId) -> bool {
    match module.kind(node) {
        Kind::Function(id) => module.function(id).body.is_some() && module.declared_symbol(node).is_none()
            && module.parent(node).is_some_and(|owner| module.members(owner).is_empty()),
        kind => matches!(kind,
            Kind::Ident(_) | Kind::This | Kind::Member { .. } | Kind::Index { .. } | Kind::Call { .. }
            | Kind::New { .. } | Kind::TaggedTemplate { .. } | Kind::ImportCall(_) | Kind::Await(_)
            | Kind::Yield { .. } | Kind::Binary { .. } | Kind::Assign { .. } | Kind::Unary { .. }
            | Kind::Update(_) | Kind::Conditional { .. } | Kind::ObjectLiteral(_) | Kind::ArrayLiteral(_)
            | Kind::NonNull(_) | Kind::Template { .. }),
    }
}

fn types_at(program: &Program, files: &HashMap<PathBuf, FileId>, samples: &[Sample]) -> Value {
    let mut checker = Checker::new(program);
    let answer = |sample: &Sample| {
        let Some(&file) = files.get(&sample.file) else { return json!({ "cause": "no-file" }) };
        let module = program.module(file);
        let is_sampled = |&node: &NodeId| {
            let span = module.span(node);
            (span.start, span.end) == (sample.start, sample.end)
                && (is_expression(module, node) || module.as_function(node).is_some())
        };
        let Some(node) = module.nodes().find(is_sampled) else {
            return json!({ "cause": "no-node" });
        };
        checker.start_query();
        let ty = checker.type_of_expression(file.node(node));
        match describe::describe(&mut checker, ty) {
            Ok(found) => json!({ "found": found }),
            Err(cause) => json!({ "cause": cause.as_str() }),
        }
    };
    samples.iter().map(answer).collect()
}

fn run() -> Outcome {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [command, tsconfig, operand] = &arguments[..] else {
        return Err("usage: probe types|history TSCONFIG SAMPLES.json|COUNT".into());
    };
    let workspace =
        Workspace::load(Request { tsconfig: Some(tsconfig.into()), ..Request::new(".") })?;
    workspace.ensure_files()?;
    // The others are the projects that it refers to.
    let folder = std::fs::canonicalize(tsconfig)?.with_file_name("");
    let real_path = |project: &Project, file| std::fs::canonicalize(project.path(file)).ok();
    let own_files = |project: &&Project| {
        let paths = project.targets.iter().filter_map(|&file| real_path(project, file));
        paths.filter(|path| path.starts_with(&folder)).count()
    };
    let projects = workspace.projects();
    let project = projects.iter().max_by_key(own_files).ok_or("no project")?;
    let program = Program::new(project, project.files, project.options.clone());
    match command.as_str() {
        "history" => Ok(history::compare(&program, project.targets, operand.parse()?)),
        "types" => {
            let samples: Vec<Sample> = serde_json::from_slice(&std::fs::read(operand)?)?;
            let by_path = |&file| Some((real_path(project, file)?, file));
            Ok(types_at(&program, &project.files.iter().filter_map(by_path).collect(), &samples))
        }
        other => Err(format!("unknown command: {other}").into()),
    }
}

fn main() -> Result<(), Box<dyn Error + Send + Sync>> {
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run)?;
    println!("{}", worker.join().map_err(|_| "the checker panicked")??);
    Ok(())
}
