//! The Share tab: every way to take a result away.

use crate::project::Tab;
use crate::project::set_up::provisional_sentence;
use crate::screen::{Action, Block, Button, Export, setting};
use crate::views::context::Context;
use crate::views::exports::export_buttons;

pub fn share(context: &Context) -> Vec<Block> {
    let confirm = Button::new(
        "Confirm the set-up",
        Action::set(setting::OpenTab, Tab::SetUp),
    );
    let provisional = provisional_sentence(context.workspace, context.dataset);
    let mut blocks: Vec<Block> = provisional
        .map(|text| Block::remedy(text, confirm))
        .into_iter()
        .collect();
    blocks.extend([
        Block::Heading("Tables and report".into()),
        Block::Buttons(export_buttons(context)),
        Block::text("Each figure has its own button, for a journal's width and a caption."),
        Block::Heading("For a colleague, and for the record".into()),
        Block::Buttons(vec![
            Button::new("Link or QR code", Action::Share { in_view: false }),
            Button::new("Project file", Action::Export(Export::Project)),
        ]),
        Block::text("Both hold the raw data and the settings. Keep the project file: a browser may clear its storage."),
    ]);
    blocks
}
