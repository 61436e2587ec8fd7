//! The settings that a saved figure states in its caption.

use crate::VERSION;
use crate::inversion::Errors;
use crate::project;
use crate::views::context::Context;

/// The data set, what its results rest on, and the program's version.
pub fn caption(context: &Context) -> String {
    let dataset = context.dataset;
    let text = context.memo("caption", (), || {
        // On the command line the name is a path.
        let file = dataset.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let mut sentences = vec![format!("Data: {file}.")];
        if let Some(plan) = context.results().map(|results| results.plan) {
            let (workspace, project) = (context.workspace, context.project);
            sentences.extend(project::assumptions(workspace, project, dataset, plan));
            // These ask the user to check the file, and are not for a paper's reader.
            let doubts = project::doubts(workspace, project, dataset);
            sentences.retain(|sentence| !doubts.contains(sentence));
            if !plan.surveys.is_empty() && plan.settings.errors == Errors::Field {
                sentences.push("Intervals hold the whole error of the survey.".into());
            }
        } else if dataset.synthetic {
            sentences.push("These data are synthetic.".into());
        }
        sentences.push(format!("Icesonde {VERSION}."));
        sentences.join(" ")
    });
    String::clone(&text)
}
