//! The table of counts by rule that closes the pretty report.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use tabled::builder::Builder;
use tabled::settings::object::Columns;
use tabled::settings::{Alignment, Style};

use crate::Severity;

/// Takes each finding's rule and severity. Rules with the most errors, then warnings, come first.
pub fn table<'a>(findings: impl Iterator<Item = (&'a str, Severity)>) -> String {
    let mut counts = BTreeMap::<_, (usize, usize)>::new();
    for (rule, severity) in findings {
        let (errors, warnings) = counts.entry(rule).or_default();
        match severity {
            Severity::Error => *errors += 1,
            Severity::Warning => *warnings += 1,
        }
    }
    let mut rows: Vec<_> = counts.into_iter().collect();
    rows.sort_by_key(|&(_, counts)| Reverse(counts));

    let mut builder = Builder::new();
    builder.push_record(["Rule", "Errors", "Warnings"]);
    for (rule, (errors, warnings)) in rows {
        builder.push_record([rule.to_owned(), errors.to_string(), warnings.to_string()]);
    }
    let mut table = builder.build();
    table.with(Style::rounded()).modify(Columns::new(1..), Alignment::right()).to_string()
}

#[cfg(test)]
mod tests {
    use testing_table::assert_table;

    use super::table;
    use crate::Severity::{Error, Warning};

    #[test]
    fn rules_are_ordered_by_errors_then_warnings_then_name() {
        let mut findings = vec![("unsound-downcast", Warning); 12];
        findings.extend([("wrapper-type", Warning), ("empty-class", Warning)]);
        findings.extend([("orphaned-this", Error), ("orphaned-this", Warning)]);
        assert_table!(
            table(findings.into_iter()),
            "╭──────────────────┬────────┬──────────╮"
            "│ Rule             │ Errors │ Warnings │"
            "├──────────────────┼────────┼──────────┤"
            "│ orphaned-this    │      1 │        1 │"
            "│ unsound-downcast │      0 │       12 │"
            "│ empty-class      │      0 │        1 │"
            "│ wrapper-type     │      0 │        1 │"
            "╰──────────────────┴────────┴──────────╯"
        );
    }
}
