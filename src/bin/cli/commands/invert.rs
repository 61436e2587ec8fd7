//! `icesonde invert`

use crate::flags::export::ExportFlags;
use crate::flags::input::Input;
use crate::flags::model::ModelFlags;
use crate::output::{self, note_if_idle};
use crate::refusal::Result;
use crate::solved::Solved;
use clap::Args;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    export: ExportFlags,
}

pub fn run(
    Arguments {
        input,
        model,
        export,
    }: &Arguments,
) -> Result {
    output::use_threads(export.threads)?;
    let mut study = input.open()?;
    study.main_mut().inversion = model.settings(input.flags.water);
    export.archie.apply(&mut study.main_mut().ice);
    let plan = study.checked_plan()?;
    export.check_applies(&study, &plan)?;
    note_if_idle(model.check_applies(&plan));
    export.write(&study, &Solved::new(&study, plan))
}
