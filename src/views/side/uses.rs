//! Which other data sets a survey draws on.

use crate::screen::{Action, Block, Control, setting};
use crate::survey::Data;
use crate::views::context::Context;
use crate::views::form::field;
use crate::views::supporting::can_use;

/// The other data sets that this one can draw on, or a hint if there are none.
pub fn uses(context: &Context, hint: &str) -> Vec<Block> {
    let (own, Ok(import)) = (context.dataset, context.import()) else {
        return Vec::new();
    };
    let toggle = |other: &crate::project::Dataset| {
        let data = &context
            .workspace
            .import(other)
            .ok()
            .filter(|offered| other.id != own.id && can_use(&offered.data, &import.data))?
            .data;
        let on = own.uses.contains(&other.id);
        let help = match data {
            Data::Em(_) | Data::Dc(_) => "Invert jointly, as data of the same sites.".into(),
            Data::Calibration(_) => {
                "Calibration. Several are combined into mean and scatter.".into()
            }
            other => format!("{}.", other.label()),
        };
        Some(field(
            &other.name,
            &help,
            Control::Toggle(on, Action::set(setting::InUse(other.id), !on)),
        ))
    };
    let toggles: Vec<Block> = context.project.datasets.iter().filter_map(toggle).collect();
    [
        vec![Block::Heading("Use with".into())],
        if toggles.is_empty() {
            vec![Block::text(hint)]
        } else {
            toggles
        },
    ]
    .concat()
}
