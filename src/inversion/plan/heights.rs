//! The heights that a survey spans, and those of the further instruments in a joint inversion.

use super::{EmPart, Plan};
use crate::inversion::Acquisition;
use crate::inversion::problem::Scope;
use crate::numeric::statistics::extent;
use crate::survey::{Field, USABLE_HEIGHTS_M};
use std::collections::BTreeMap;

const MM_PER_M: f64 = 1e3;

impl EmPart {
    /// Its height at a row. Where it has none its data are not used, so any will do.
    pub(super) fn height_m(&self, row: usize) -> f64 {
        self.station(row)
            .and_then(|station| self.survey.usable_height(station))
            .unwrap_or(self.survey.height_m)
    }
}

impl Plan {
    pub(super) fn shared_scope(&self) -> Option<Scope> {
        let survey = self
            .survey()
            .filter(|_| self.setups[0].shared_noise.is_some())?;
        let usable =
            (survey.track.values(Field::Height)).filter(|height| USABLE_HEIGHTS_M.contains(height));
        Some(Scope {
            stations: self.rows(),
            heights_m: extent(usable).unwrap_or((survey.height_m, survey.height_m)),
        })
    }

    /// Whether an instrument other than the first has a column of heights.
    pub(super) fn partners_change_height(&self) -> bool {
        let mut partners = self.surveys.iter().skip(1);
        partners.any(|part| part.survey.track.has(Field::Height))
    }

    /// The first instrument's height is a value of the model, and the others' are part of the setup. So EM stations get
    /// a setup for each set of those heights, to the millimetre.
    pub(super) fn follow_partner_heights(&mut self) {
        if !self.soundings.is_empty() || !self.partners_change_height() {
            return;
        }
        let common = self.setups.remove(0);
        let mut numbers: BTreeMap<Vec<i64>, usize> = BTreeMap::new();
        for row in 0..self.rows() {
            let heights_mm: Vec<i64> = self.surveys[1..]
                .iter()
                .map(|part| (part.height_m(row) * MM_PER_M).round() as i64)
                .collect();
            let number = numbers.entry(heights_mm).or_insert_with_key(|heights_mm| {
                let mut setup = common.clone();
                for (acquisition, &own_mm) in setup.acquisitions[1..].iter_mut().zip(heights_mm) {
                    if let Acquisition::Em { height_m, .. } = acquisition {
                        *height_m = Some(own_mm as f64 / MM_PER_M);
                    }
                }
                self.setups.push(setup);
                self.setups.len() - 1
            });
            self.setup_of_row.push(*number);
        }
    }
}
