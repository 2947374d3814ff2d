//! The report for people.
//!
//! A terminal shows the end of a long output, so the report grows in importance: warnings, proven
//! warnings, errors, proven errors, then the totals. Each cause gets one code frame. Errors always
//! do, but of a long run of one rule's warnings only the first few.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::causes::{Cause, causes, importance};
use super::{counts, totals};
use crate::frames::{Frames, Palette, place_name, printable};
use crate::report::{Report, Skipped, Summary};
use crate::{Confidence, Finding, Severity, counted};

/// More causes than this, of one rule's warnings, are folded.
const LONGEST_RUN: usize = 8;
/// How many of a folded run are still shown, unless they are proven.
const SAMPLES: usize = 3;
/// How many of a cause's other places, and of a folded run's files, are named.
const PLACES_NAMED: usize = 5;

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub palette: Palette,
    /// Every finding gets its own frame.
    pub is_verbose: bool,
    /// The configuration sets a confidence, so another preset may not show what is hidden.
    pub sets_confidence: bool,
}

/// `text_of` gives the text of a file that the report names.
pub fn render<'a>(
    report: &'a Report,
    text_of: impl Fn(&str) -> Option<&'a str>,
    options: Options,
) -> String {
    let Palette { error, strong, .. } = options.palette;
    let runs = runs(&report.findings, options.is_verbose);
    let framed = || runs.iter().flat_map(|run| &run.shown).map(|cause| cause.main);
    let frames = Frames::new(framed(), text_of, options.palette);
    let mut text = String::new();
    for run in &runs {
        for cause in &run.shown {
            text += &frames.frame(cause.main, other_places(&cause.others).as_deref());
        }
        text.extend(fold_line(&run.folded, options.palette));
    }
    for problem in &report.problems {
        let (file, message) = (printable(&problem.file), printable(&problem.message));
        text += &format!("{error}error{error:#}: {strong}{file}{strong:#}: {message}\n\n");
    }
    text += &format!("{strong}{}{strong:#}\n", headline(report));
    text += &skipped_line(&report.summary);
    text.extend(undecided_line(&report.summary));
    text += &unseen(report.findings.len() - framed().count(), report.summary.hidden, options);
    let fixable = report.findings.iter().filter_map(Finding::safe_fix).count();
    if fixable > 0 {
        text += &format!("`--fix` can fix {}.\n", counted(fixable, "finding"));
    }
    if !report.findings.is_empty() {
        let rows = report.findings.iter().map(|finding| (finding.rule.as_str(), finding.severity));
        text += &(counts::table(rows) + "\n");
    }
    text
}

/// Causes that are printed together.
struct Run<'a> {
    shown: Vec<Cause<'a>>,
    folded: Vec<&'a Finding>,
}

/// In the order of printing.
fn runs(findings: &[Finding], is_verbose: bool) -> Vec<Run<'_>> {
    let causes = match is_verbose {
        true => findings.iter().map(|main| Cause { main, others: Vec::new() }).collect(),
        false => causes(findings),
    };
    let mut runs = BTreeMap::<_, Vec<_>>::new();
    for cause in causes {
        // Errors are fixed file by file, so they are not sorted by rule.
        let rule = (cause.main.severity == Severity::Warning).then_some(&cause.main.rule);
        runs.entry((importance(cause.main), rule)).or_default().push(cause);
    }
    let mut runs: Vec<_> = runs.into_iter().collect();
    runs.sort_by_key(|((importance, _), causes)| (*importance, Reverse(causes.len())));
    let fold = |(((severity, confidence), _), mut shown): (_, Vec<_>)| {
        let kept = match confidence {
            _ if is_verbose || severity == Severity::Error || shown.len() <= LONGEST_RUN => {
                shown.len()
            }
            Confidence::Proven => LONGEST_RUN,
            _ => SAMPLES,
        };
        let folded =
            shown.drain(kept..).flat_map(|Cause { main, others }| [main].into_iter().chain(others));
        Run { folded: folded.collect(), shown }
    };
    runs.into_iter().map(fold).collect()
}

fn other_places(others: &[&Finding]) -> Option<String> {
    let places = others.iter().map(|finding| place_name(&finding.file, finding.start));
    (!others.is_empty()).then(|| first_few(places))
}

fn fold_line(folded: &[&Finding], Palette { warning, .. }: Palette) -> Option<String> {
    let rule = &folded.first()?.rule;
    let mut counts = BTreeMap::<_, usize>::new();
    for finding in folded {
        *counts.entry(&finding.file).or_default() += 1;
    }
    let mut files: Vec<_> = counts.into_iter().collect();
    files.sort_by_key(|&(_, count)| Reverse(count));
    let files =
        first_few(files.iter().map(|(file, count)| format!("{} ({count})", printable(file))));
    let warnings = counted(folded.len(), &format!("more {rule} warning"));
    Some(format!("{warning}... and {warnings}{warning:#}, in {files}\n\n"))
}

fn first_few(mut names: impl ExactSizeIterator<Item = String>) -> String {
    let named = Vec::from_iter(names.by_ref().take(PLACES_NAMED)).join(", ");
    match names.len() {
        0 => named,
        rest => format!("{named} and {rest} more"),
    }
}

fn headline(report: &Report) -> String {
    let summary = &report.summary;
    let mut line = totals(summary);
    let asides = [
        (summary.excused, "from rules newer than the baseline"),
        (summary.suppressed, "suppressed"),
        (summary.baselined, "in the baseline"),
    ];
    let asides = asides.iter().filter(|(count, _)| *count > 0);
    let asides: Vec<_> = asides.map(|(count, how)| format!("{count} {how}")).collect();
    if !asides.is_empty() {
        line += &format!(" ({})", asides.join(", "));
    }
    if !report.problems.is_empty() {
        line += &format!("; {} left the run incomplete", counted(report.problems.len(), "problem"));
    }
    line + "."
}

fn undecided_line(summary: &Summary) -> Option<String> {
    let (cause, _) = summary.undecided.iter().max_by_key(|(_, count)| **count)?;
    let open: usize = summary.undecided.values().sum();
    // Rounded down, so that it never reads as all.
    let share = (summary.decided * 1000 / (summary.decided + open).max(1)) as f64 / 10.0;
    let all = counted(summary.decided + open, "question");
    Some(format!("Decided {share:.1}% of {all}; {open} left open, mainly for `{cause}`.\n"))
}

fn skipped_line(summary: &Summary) -> String {
    let reason = |(reason, count): (&Skipped, &usize)| match reason {
        Skipped::NotInTsconfig => format!("{count} in no tsconfig"),
        Skipped::Ignored => format!("{count} ignored by the configuration"),
        Skipped::Gitignored => format!("{count} in .gitignore"),
        Skipped::Javascript => format!("{count} in JavaScript"),
        Skipped::ComponentWithoutTypescript => counted(*count, "component") + " without TypeScript",
        Skipped::OtherLanguage => format!("{count} in another language"),
    };
    let reasons = Vec::from_iter(summary.skipped.iter().map(reason)).join(", ");
    match summary.skipped.values().sum() {
        0 => String::new(),
        count => format!("Skipped {}: {reasons}.\n", counted(count, "file")),
    }
}

/// A line for each reason why findings have no frame, with the way to see them.
fn unseen(folded: usize, hidden: usize, options: Options) -> String {
    let show_hidden = match options.sets_confidence {
        true => "`\"confidence\": \"possible\"` in the configuration",
        false => "`--preset strict`",
    };
    let reasons = [
        (folded, "folded, or listed under a shared cause", "`--verbose`"),
        (hidden, "hidden for low confidence", show_hidden),
    ];
    let line =
        |(count, why, how)| format!("{} {why}; show with {how}.\n", counted(count, "finding"));
    reasons.into_iter().filter(|(count, ..)| *count > 0).map(line).collect()
}
