//! Lints one file: one traversal for all rules, then suppressions, then wording.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use soundcheck_diagnostics::FileOutcome;
use soundcheck_semantic::{FileId, Hazards, HeritageClause, Semantics, Site};

use crate::config::ActiveRule;
use crate::context::{Detection, Log};
use crate::rule::Nodes;
use crate::{RuleSet, all_rules, render, suppression};

/// `display_path` turns a module's path into the one that the report shows.
pub fn lint_file(
    sema: &mut Semantics,
    file: FileId,
    rules: &RuleSet,
    display_path: &dyn Fn(&str) -> String,
) -> FileOutcome {
    let mut log = Log { times: rules.is_timed.then(BTreeMap::new), ..Log::default() };
    traverse(sema, file, &rules.rules, &mut log);
    let mut outcome = FileOutcome { decided: log.decided, ..FileOutcome::default() };
    for check in &log.undecided {
        *outcome.undecided.entry(check.cause.as_str().to_owned()).or_default() += 1;
    }
    drop_superseded(&mut log.detections, rules);
    outcome.suppressed = suppression::apply(sema, file, rules, &mut log);
    let detections = std::mem::take(&mut log.detections);
    log.timed("(wording)", |_| {
        render::findings(sema, file, rules, detections, display_path, &mut outcome)
    });
    outcome.rule_times = log.times.unwrap_or_default();
    outcome
}

pub(crate) fn traverse(sema: &mut Semantics, file: FileId, rules: &[ActiveRule], log: &mut Log) {
    let module = sema.module(file);
    let listeners: Vec<_> = rules.iter().map(|rule| (rule.check.nodes(), rule)).collect();
    let wanted: Nodes = listeners.iter().map(|&(nodes, _)| nodes).collect();
    let listening = |sort| {
        listeners.iter().filter(move |(nodes, _)| nodes.intersects(sort)).map(|&(_, rule)| rule)
    };
    let site_rules = listeners
        .iter()
        .map(|&(nodes, rule)| (nodes.contains(Nodes::SITE), rule.check.hazards(&rule.kinds), rule));
    let site_rules: Vec<_> =
        site_rules.filter(|(all, hazards, _)| *all || !hazards.is_empty()).collect();
    let wanted_hazards: Hazards = site_rules.iter().map(|&(_, hazards, _)| hazards).collect();
    for node in module.nodes() {
        let (at, sort) = (file.node(node), Nodes::of(module.kind(node)));
        if sort.intersects(wanted) {
            for rule in listening(sort) {
                log.run(sema, rule, at, |cx| rule.check.check_node(cx, node));
            }
        }
        if sort.intersects(Nodes::CLASS | Nodes::INTERFACE) {
            for clause in HeritageClause::all_of(module, at) {
                for rule in listening(Nodes::CLAUSE) {
                    log.run(sema, rule, at, |cx| rule.check.check_clause(cx, &clause));
                }
            }
        }
        let Some(site) = (!site_rules.is_empty()).then(|| Site::at(sema, at)).flatten() else {
            continue;
        };
        let possible = log.timed("(pre-filter)", |_| site.hazards(sema, wanted_hazards));
        for &(wants_all, hazards, rule) in &site_rules {
            if wants_all || possible.intersects(hazards) {
                log.run(sema, rule, at, |cx| rule.check.check_site(cx, &site));
            }
        }
    }
}

fn drop_superseded(detections: &mut Vec<Detection>, rules: &RuleSet) {
    let mut superseded = FxHashSet::default();
    for detection in detections.iter() {
        let general = rules.active(detection.rule).map_or(&[][..], |rule| rule.check.supersedes());
        superseded.extend(general.iter().map(|&name| (name, detection.node)));
    }
    detections.retain(|found| !superseded.contains(&(all_rules()[found.rule].name(), found.node)));
}
