//! What stands under a result: what was amiss in the file, and folded away, all that the result rests on.

use crate::inversion::Results;
use crate::numeric::text::grouped;
use crate::project::{self, Tab};
use crate::screen::{Action, Block, Button, setting};
use crate::survey::{Data, Evidence};
use crate::views::context::Context;

fn file_warning(context: &Context, mut doubts: Vec<String>) -> Option<Block> {
    let import = context.import().ok()?;
    // The set-up stands above the result, and is asked about there.
    if let Data::Em(log) = &import.data
        && let Evidence::Assumed(instrument) = &log.evidence
    {
        doubts.retain(|doubt| doubt != instrument);
    }
    let findings = import.report.findings.iter();
    doubts.extend(
        findings.map(|finding| format!("{} ({}).", finding.reason, grouped(finding.count))),
    );
    doubts.extend_from_slice(&import.report.assumptions);
    let open = Button::new(
        "See how it was read",
        Action::set(setting::OpenTab, Tab::File),
    );
    (!doubts.is_empty()).then(|| Block::remedy(doubts.join(" "), open))
}

pub fn assumptions(context: &Context, results: Results) -> Vec<Block> {
    let Context {
        workspace,
        project,
        dataset,
        ..
    } = *context;
    let sentences = project::assumptions(workspace, project, dataset, results.plan);
    let blocks = [
        (!dataset.about.is_empty()).then(|| Block::text(&dataset.about)),
        file_warning(context, project::doubts(workspace, project, dataset)),
        Some(Block::fold(
            "What this result rests on",
            vec![Block::List(sentences)],
        )),
    ];
    blocks.into_iter().flatten().collect()
}
