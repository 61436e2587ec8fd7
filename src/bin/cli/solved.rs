//! An inversion that has been run, with its assumptions told to the user.

use crate::output::{self, note, note_flags, notes};
use icesonde::Keyed;
use icesonde::inversion::{Outcome, Plan, Results};
use icesonde::project::findings::Findings;
use icesonde::project::set_up::{Alternative, Diagnosis};
use icesonde::project::{Study, ridges};
use std::sync::Arc;

pub struct Solved {
    plan: Arc<Plan>,
    pub outcome: Outcome,
    pub findings: Findings,
}

/// With the flags that act on them.
fn note_findings(findings: &Findings) {
    notes(findings.sentences());
    if let Some((model, _)) = findings.better_model {
        note(&format!("To fit that model, add --model {}.", model.key()));
    }
    if findings.has_unused_holes {
        note("To let the drill holes inform the sensor and the stations, add --hole-priors.");
    }
}

/// Why many stations fit poorly, with the flags to try.
fn note_diagnosis(study: &Study, results: Results) {
    let Some(diagnosis) = Diagnosis::new(&study.workspace, &study.project, study.main(), results)
    else {
        return;
    };
    note(&diagnosis.sentence());
    let flags: Vec<String> = diagnosis.changes().iter().map(Alternative::flag).collect();
    if !flags.is_empty() {
        note(&format!("To try that, add {}.", flags.join(" ")));
    }
}

impl Solved {
    pub fn new(study: &Study, plan: Arc<Plan>) -> Self {
        notes(study.assumptions(&plan));
        if let Some(survey) = plan.survey() {
            note_flags(survey);
        }
        study.workspace.shed(&study.project);
        let mut solved = Self {
            findings: Findings::default(),
            outcome: output::solve(&plan),
            plan,
        };
        let results = solved.results();
        notes(
            ridges::warning(results)
                .map(|warning| format!("{warning} Resolve ridges in 2D with --model ridge.")),
        );
        notes(ridges::account(results));
        notes(ridges::unsolved(results));
        note(&format!("Results: {}.", results.tally()));
        note_diagnosis(study, results);
        solved.findings = Findings::new(solved.results());
        note_findings(&solved.findings);
        solved
    }

    pub fn results(&self) -> Results<'_> {
        Results::new(&self.plan, &self.outcome)
    }
}
