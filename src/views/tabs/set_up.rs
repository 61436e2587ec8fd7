//! The Set-up tab: the instrument, how it was carried, and the water.

use crate::Result;
use crate::screen::Block;
use crate::views::context::Context;
use crate::views::{findings, headline, set_up, side};

pub fn set_up(context: &Context) -> Result<Vec<Block>> {
    let mut blocks: Vec<Block> = set_up::card(context, (*headline::statistics(context)).as_ref())
        .into_iter()
        .collect();
    blocks.extend(set_up::sentence(context).map(Block::text));
    match context.needs_results() {
        Ok(results) => blocks.extend(findings::verdict(&findings::findings(context, results))),
        // The card stays, since it is where a wrong set-up is mended.
        Err(error) if !blocks.is_empty() => blocks.push(Block::error(&error)),
        Err(error) => return Err(error),
    }
    blocks.push(Block::text(
        "Other instruments, the noise and the channels are among the settings.",
    ));
    Ok(blocks)
}

pub fn settings(context: &Context) -> Vec<Block> {
    let hint = "Add a calibration or drill holes to use them here.";
    [
        side::sensor(context),
        vec![side::water(context)],
        side::uses(context, hint),
    ]
    .concat()
}
