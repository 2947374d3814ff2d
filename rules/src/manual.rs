//! A rule's manual page, as `explain` prints it and `docs/rules/` holds it.

use crate::RuleInfo;

pub(crate) fn page(rule: &RuleInfo) -> String {
    let manual = &rule.about.manual;
    let sections = [
        format!("# {}", rule.name()),
        format!("{}. Level in `recommended`: **{}**.", rule.summary(), rule.level().as_str()),
        format!("## What it reports\n\n{}", manual.what.trim()),
        kinds_table(rule),
        format!("## Why\n\n{}", manual.why.trim()),
        format!("## Failing example\n\n```ts\n{}\n```", manual.failing.trim()),
        format!("## The fix\n\n{}\n\n```ts\n{}\n```", manual.fix.trim(), manual.fixed.trim()),
        format!("## Options\n\n{}", options_table(rule)),
        format!("## Limits\n\n{}", manual.limits.trim()),
    ];
    sections.join("\n\n") + "\n"
}

fn kinds_table(rule: &RuleInfo) -> String {
    let rows = rule.kinds().iter().map(|kind| {
        let default = if kind.optional { "only in `all`" } else { "on" };
        [format!("`{}`", kind.name), default.to_owned(), kind.summary.to_owned()]
    });
    table(["Kind", "Default", "Reports"], rows)
}

fn options_table(rule: &RuleInfo) -> String {
    let kinds = ["`kinds`", "the preset's", KINDS_OPTION].map(str::to_owned);
    let own = rule.option_schemas().into_iter().map(|(name, schema)| {
        let meaning = schema["description"].as_str().unwrap_or_default().replace('\n', " ");
        [format!("`{name}`"), format!("`{}`", schema["default"]), meaning]
    });
    table(["Option", "Default", "Meaning"], std::iter::once(kinds).chain(own))
}

pub(crate) const KINDS_OPTION: &str = "The kinds to report. Those not listed are off.";

fn table(header: [&str; 3], rows: impl Iterator<Item = [String; 3]>) -> String {
    let mut table = format!("| {} |\n| --- | --- | --- |", header.join(" | "));
    for row in rows {
        table += &format!("\n| {} |", row.map(|cell| cell.replace('|', "\\|")).join(" | "));
    }
    table
}
