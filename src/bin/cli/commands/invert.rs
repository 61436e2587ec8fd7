//! `icesonde invert`

use crate::flags::export::ExportFlags;
use crate::flags::input::Input;
use crate::flags::model::ModelFlags;
use crate::output::{self, note_if_idle};
use crate::refusal::Result;
use crate::solved::Solved;
use clap::Args;

/// A larger file is not held in memory while it is inverted.
const LARGE_FILE_BYTES: u64 = 20_000_000;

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
    if input
        .file
        .metadata()
        .is_ok_and(|file| file.is_file() && file.len() > LARGE_FILE_BYTES)
    {
        let path = input.file.clone();
        study.set_main_aside(Box::new(move || std::fs::read(&path)));
    }
    let plan = study.checked_plan()?;
    export.check_applies(&study, &plan)?;
    note_if_idle(model.check_applies(&plan));
    export.write(&study, &Solved::new(&study, plan))
}
