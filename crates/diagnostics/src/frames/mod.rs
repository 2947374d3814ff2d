//! Findings as text with code frames, for the command line and the plugin.

mod printable;
mod rows;

use std::borrow::Cow;
use std::fmt::{self, Write};

use anstyle::{AnsiColor, Style};
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use crate::{Confidence, Finding, Position, Severity};
pub use printable::printable;
use rows::Source;

/// The styles of a report. The default one writes no escape codes.
#[derive(Clone, Copy, Default)]
pub struct Palette {
    pub error: Style,
    pub warning: Style,
    pub frame: Style,
    pub strong: Style,
}

impl Palette {
    pub const COLOURED: Self = Self {
        error: AnsiColor::BrightRed.on_default().bold(),
        warning: AnsiColor::Yellow.on_default().bold(),
        frame: AnsiColor::BrightBlue.on_default().bold(),
        strong: Style::new().bold(),
    };
}

/// Displays each finding with its code, its related places and its help, then a blank line.
pub struct Frames<'a> {
    findings: Vec<&'a Finding>,
    sources: FxHashMap<&'a str, Option<Source<'a>>>,
    palette: Palette,
}

/// A range to show, and how to mark it.
struct Place<'a> {
    file: &'a str,
    start: Position,
    end: Position,
    label: &'a str,
    arrow: &'static str,
    underline: &'static str,
    style: Style,
}

impl fmt::Display for Frames<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.findings.iter().try_for_each(|finding| self.finding(out, finding, None))
    }
}

impl<'a> Frames<'a> {
    /// `text_of` gives the text of a file that a finding names. Without it a place has no code.
    pub fn new(
        findings: impl IntoIterator<Item = &'a Finding>,
        text_of: impl Fn(&str) -> Option<&'a str>,
        palette: Palette,
    ) -> Self {
        let findings = Vec::from_iter(findings);
        let mut sources = FxHashMap::default();
        for finding in &findings {
            for file in finding.related.iter().map(|related| &related.file).chain([&finding.file]) {
                sources.entry(file.as_str()).or_insert_with(|| text_of(file).map(Source::new));
            }
        }
        Self { findings, sources, palette }
    }

    /// One of the findings. `others` names the other places that have its cause.
    pub fn frame(&self, finding: &Finding, others: Option<&str>) -> String {
        let mut text = String::new();
        self.finding(&mut text, finding, others).expect("writing to memory does not fail");
        text
    }

    fn finding(
        &self,
        out: &mut impl Write,
        finding: &Finding,
        others: Option<&str>,
    ) -> fmt::Result {
        let Palette { frame, strong, .. } = self.palette;
        let Finding { rule, severity, file, start, end, .. } = finding;
        let style = match severity {
            Severity::Error => self.palette.error,
            Severity::Warning => self.palette.warning,
        };
        let (severity, message) = (severity.as_str(), printable(&finding.message));
        writeln!(out, "{style}{severity}[{rule}]{style:#}: {strong}{message}{strong:#}")?;

        let last_line = finding.related.iter().map(|r| r.end.line).fold(end.line, u32::max);
        let margin = " ".repeat(last_line.to_string().len());
        let (start, end) = (*start, *end);
        let primary = Place { file, start, end, label: "", arrow: "-->", underline: "^", style };
        self.place(out, &primary, &margin)?;
        for related in &finding.related {
            let place = Place {
                file: &related.file,
                start: related.start,
                end: related.end,
                label: &related.message,
                arrow: ":::",
                underline: "-",
                style: frame,
            };
            self.place(out, &place, &margin)?;
        }
        let others = others.map(|places| ("same cause", places.into()));
        for (label, text) in others.into_iter().chain(footnotes(finding)) {
            writeln!(out, "{margin} {frame}={frame:#} {strong}{label}{strong:#}: {text}")?;
        }
        writeln!(out)
    }

    fn place(&self, out: &mut impl Write, place: &Place, margin: &str) -> fmt::Result {
        let Place { file, start, end, arrow, style, .. } = *place;
        let frame = self.palette.frame;
        writeln!(out, "{margin}{frame}{arrow}{frame:#} {}", place_name(file, start))?;
        let label = match place.label {
            "" => String::new(),
            label => format!(" {}", printable(label)),
        };
        let bar = format!("{margin} {frame}|{frame:#}");
        let Some(source) = &self.sources[file] else {
            return writeln!(out, "{bar}{label}");
        };
        let mut next_line = start.line;
        for row in source.rows(start, end) {
            if row.line > next_line {
                writeln!(out, "{frame}...{frame:#}")?;
            }
            next_line = row.line + 1;
            write!(out, "{frame}{:>1$} |{frame:#} ", row.line, margin.len())?;
            writeln!(out, "{}{}{}", row.before, row.marked, row.after)?;
            let indent = " ".repeat(row.before.width());
            let underline = place.underline.repeat(row.marked.width().max(1));
            let label = if row.line == end.line { label.as_str() } else { "" };
            writeln!(out, "{bar} {indent}{style}{underline}{label}{style:#}")?;
        }
        Ok(())
    }
}

/// As terminals and editors link it: `src/a.ts:3:7`.
pub fn place_name(file: &str, Position { line, column }: Position) -> String {
    format!("{}:{line}:{column}", printable(file))
}

/// The labelled lines that close a finding. `likely` is the usual confidence, and goes unsaid.
pub fn footnotes(finding: &Finding) -> impl Iterator<Item = (&'static str, Cow<'_, str>)> {
    let confidence = Some(finding.confidence).filter(|&own| own != Confidence::Likely);
    let confidence = confidence.map(|confidence| ("confidence", confidence.as_str().into()));
    confidence.into_iter().chain([("help", printable(&finding.help))])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Related;

    #[test]
    fn a_frame_shows_each_place_and_labels_the_related_ones() {
        let at = |line, column| Position { line, column };
        let related = |file: &str, message: &str| Related {
            file: file.to_owned(),
            start: at(1, 6),
            end: at(1, 10),
            message: message.to_owned(),
        };
        let findings = [Finding {
            rule: "some-rule".to_owned(),
            kind: "some-kind".to_owned(),
            severity: Severity::Warning,
            message: "a hazard".to_owned(),
            help: "fix it".to_owned(),
            file: "a.ts".to_owned(),
            start: at(6, 3),
            end: at(10, 10),
            related: vec![related("a.ts", "declared here"), related("gone.ts", "written here")],
            fingerprint: String::new(),
            confidence: Confidence::Likely,
            cause: String::new(),
            fixes: Vec::new(),
        }];
        let text = "type Pair = {};\n\n\n\n\nf({\n  a,\n  b,\n  c,\n} as Pair);";
        let text_of = |file: &str| (file == "a.ts").then_some(text);
        let expected = "\
warning[some-rule]: a hazard
  --> a.ts:6:3
 6 | f({
   |   ^
 7 |   a,
   |   ^^
...
10 | } as Pair);
   | ^^^^^^^^^
  ::: a.ts:1:6
 1 | type Pair = {};
   |      ---- declared here
  ::: gone.ts:1:6
   | written here
   = help: fix it

";
        assert_eq!(Frames::new(&findings, text_of, Palette::default()).to_string(), expected);
    }
}
