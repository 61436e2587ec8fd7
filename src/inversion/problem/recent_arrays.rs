//! The DC operators that were last made. Making one costs as much as hundreds of its responses, and a dragged layer
//! asks for the same few at every step.

use crate::forward::{Accuracy, DcOperator, Electrodes};
use std::cell::RefCell;
use std::collections::VecDeque;

/// Enough for a sounding's readings and the smooth curves through them.
const KEPT: usize = 8;

thread_local! {
    /// The latest first.
    static RECENT: RefCell<VecDeque<(Vec<Electrodes>, DcOperator)>> = RefCell::default();
}

/// With an inversion's accuracy.
pub(super) fn operator_for(electrodes: &[Electrodes]) -> DcOperator {
    RECENT.with_borrow_mut(|recent| {
        let place = recent.iter().position(|(own, _)| own == electrodes);
        let entry = place
            .and_then(|place| recent.remove(place))
            .unwrap_or_else(|| {
                (
                    electrodes.to_vec(),
                    DcOperator::new(electrodes, Accuracy::Survey),
                )
            });
        let operator = entry.1.clone();
        recent.push_front(entry);
        recent.truncate(KEPT);
        operator
    })
}
