//! `soundcheck assignable`: can a SOURCE be assigned to a TARGET, and why not?

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, anyhow, bail};
use indexmap::IndexSet;
use rayon::prelude::*;
use serde::Serialize;
use serde_json::Value;
use soundcheck_compat::{Answer, Checker, FileId, Relation, TypeId};
use soundcheck_diagnostics::frames::printable;
use soundcheck_symbols::{Name, Role};

use crate::{run, terminal};
use soundcheck_project::{Request, Workspace, paths, read_text, start_pool};

/// Each expression becomes an alias named by this, its number and a `$`.
const ALIAS: &str = "Soundcheck$";

#[derive(clap::Args)]
pub struct Args {
    /// The file in whose top-level scope the types are read
    file: PathBuf,
    /// The type of the value, such as 'Dog[]'
    #[arg(required_unless_present = "pairs", allow_hyphen_values = true)]
    source: Option<String>,
    /// The type that it is assigned to
    #[arg(required_unless_present = "pairs", allow_hyphen_values = true)]
    target: Option<String>,
    /// Answer for each [SOURCE, TARGET] in this JSON list
    #[arg(long, value_name = "PAIRS.json", conflicts_with_all = ["source", "target"])]
    pairs: Option<PathBuf>,
    /// How to print the answers
    #[arg(long, value_enum, default_value = "pretty")]
    format: Format,
    /// Use this tsconfig instead of the file's nearest
    #[arg(long, value_name = "FILE")]
    tsconfig: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Pretty,
    Json,
}

type Pair = [String; 2];

#[derive(Serialize)]
struct Reply {
    verdict: &'static str,
    /// Why not, or why there is no answer. Empty for a yes.
    reason: String,
    #[serde(skip)]
    unsound_step: Option<String>,
}

pub fn run(args: &Args) -> anyhow::Result<ExitCode> {
    if !paths::is_typescript(&args.file) || args.file.is_dir() {
        bail!("{}: expected a .ts, .tsx, .mts or .cts file", args.file.display());
    }
    let pairs = match (&args.pairs, &args.source, &args.target) {
        (Some(path), ..) => read_pairs(path).with_context(|| path.display().to_string())?,
        (None, Some(source), Some(target)) => vec![[source.clone(), target.clone()]],
        _ => bail!("give SOURCE and TARGET, or --pairs"),
    };
    let aliases = Aliases(pairs.iter().flatten().map(String::as_str).collect());
    reject_malformed(&aliases, &pairs, args.pairs.as_deref())?;
    let replies = answer(args, &aliases, &pairs)?;
    terminal::print(&match (args.format, &args.pairs) {
        (Format::Pretty, _) => pairs.iter().zip(&replies).map(for_a_person).collect(),
        (Format::Json, Some(_)) => serde_json::to_string_pretty(&replies)? + "\n",
        (Format::Json, None) => serde_json::to_string_pretty(&replies[0])? + "\n",
    })?;
    Ok(ExitCode::SUCCESS)
}

fn read_pairs(path: &Path) -> anyhow::Result<Vec<Pair>> {
    let text = read_text(path).context("cannot read")?;
    let entries: Vec<Value> = serde_json::from_str(&text)
        .context(r#"expected a list such as [["Dog[]", "Animal[]"]]"#)?;
    let pair = |(index, entry): (usize, Value)| {
        let error = |_| anyhow!("pair {}: expected two strings, [SOURCE, TARGET]", index + 1);
        serde_json::from_value(entry).map_err(error)
    };
    entries.into_iter().enumerate().map(pair).collect()
}

fn reject_malformed(
    aliases: &Aliases,
    pairs: &[Pair],
    origin: Option<&Path>,
) -> anyhow::Result<()> {
    let fault_of = |index| Some((aliases.0[index], syntax_fault(aliases.0[index])?));
    let first = || (0..aliases.0.len()).into_par_iter().find_map_first(fault_of);
    let Some((text, fault)) = start_pool(None)?.install(first) else { return Ok(()) };
    let number = pairs.iter().take_while(|pair| !pair.iter().any(|it| it == text)).count() + 1;
    let place = origin.map(|path| format!("{}: pair {number}: ", path.display()));
    let start: String = text.chars().take(200).collect();
    bail!("{}`{start}` is not a type: {fault}", place.unwrap_or_default())
}

/// Text that is more than one type can close one kind of bracket and open it again, but not both.
fn syntax_fault(text: &str) -> Option<String> {
    if text.trim().is_empty() {
        return Some("it is empty".to_owned());
    }
    let enclosed = [format!("type T = ({text}\n);"), format!("type T = [{text}\n];")];
    let fault = |code| soundcheck_symbols::parse("type.ts", code, Role::Source).err();
    enclosed.into_iter().find_map(fault).map(|error| error.message)
}

fn answer(args: &Args, aliases: &Aliases, pairs: &[Pair]) -> anyhow::Result<Vec<Reply>> {
    let request = Request {
        paths: Some(vec![args.file.clone()]),
        tsconfig: args.tsconfig.clone(),
        ..Request::new(run::current_folder()?)
    };
    let mut workspace = Workspace::load(request)?;
    workspace.ensure_files()?;
    // A file with errors of its own stays as it is, so that they are not blamed on the aliases.
    if let Ok(text) = read_text(&args.file)
        && workspace.parse(&args.file, &text).is_some()
    {
        workspace.set_text(&args.file, Some(text + &aliases.declarations()));
    }
    let mut run = workspace.check(|checker, target| {
        let ask = |pair| aliases.reply(checker, target.file, pair, args.format);
        pairs.iter().map(ask).collect::<Vec<_>>()
    });
    if let Some(problem) = run.problems.first() {
        bail!("{}: {}", problem.file, problem.message);
    }
    run.notices.lines(false).iter().for_each(|notice| terminal::note(notice));
    run.results.pop().context("the file was not checked")
}

/// The distinct type expressions of the question.
struct Aliases<'a>(IndexSet<&'a str>);

impl Aliases<'_> {
    fn declarations(&self) -> String {
        let mut text = "\n;".to_owned();
        for (index, expression) in self.0.iter().enumerate() {
            let _ = writeln!(text, "type {ALIAS}{index}$ = {expression}\n;");
        }
        text
    }

    fn type_of(&self, checker: &mut Checker, file: FileId, expression: &str) -> TypeId {
        let index = self.0.get_index_of(expression).unwrap_or_default();
        checker.top_level_type(file, Name::new(&format!("{ALIAS}{index}$")))
    }

    fn reply(&self, checker: &mut Checker, file: FileId, pair: &Pair, format: Format) -> Reply {
        let [source, target] = pair.each_ref().map(|it| self.type_of(checker, file, it));
        let why_not = |checker: &mut Checker, relation| {
            let reason = checker.explain(relation, source, target)?;
            Some(self.spell_out(&checker.describe(&reason)))
        };
        let (verdict, reason) = match checker.relate(Relation::Assignable, source, target) {
            Answer::Yes => ("yes", String::new()),
            Answer::No => ("no", why_not(checker, Relation::Assignable).unwrap_or_default()),
            Answer::Unknown(cause) => ("unknown", cause.as_str().to_owned()),
        };
        let may_be_unsound = verdict == "yes" && format == Format::Pretty;
        let unsound_step = may_be_unsound.then(|| why_not(checker, Relation::Sound)).flatten();
        Reply { verdict, reason, unsound_step }
    }

    /// Puts the user's own words where a description names one of the aliases.
    fn spell_out(&self, description: &str) -> String {
        let mut pieces = description.split(ALIAS);
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let known = piece
                .split_once('$')
                .and_then(|(index, rest)| Some([*self.0.get_index(index.parse().ok()?)?, rest]));
            text.extend(known.unwrap_or([ALIAS, piece]));
        }
        text
    }
}

fn for_a_person(([source, target], reply): (&Pair, &Reply)) -> String {
    let (source, target) = (printable(source), printable(target));
    let (claim, detail) = match (reply.verdict, &reply.unsound_step) {
        ("yes", None) => (format!("`{source}` is assignable to `{target}`"), ""),
        ("yes", Some(step)) => (
            format!("`{source}` is assignable to `{target}`, but only through an unsound step"),
            step.as_str(),
        ),
        ("no", _) => (format!("`{source}` is not assignable to `{target}`"), reply.reason.as_str()),
        _ => (
            format!("cannot tell whether `{source}` is assignable to `{target}`"),
            reply.reason.as_str(),
        ),
    };
    let details = detail.lines().map(|line| format!("  {}\n", printable(line)));
    format!("{}: {claim}\n{}", reply.verdict, details.collect::<String>())
}
