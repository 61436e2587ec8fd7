//! Whether another preset should be suggested.

use super::statistics::PoorFits;
use crate::inversion::{ModelKind, Results};

/// Another preset that fits where the survey's own does not. In a layered model a keel's rubble passes for platelets or
/// slush, so none is named where ridges abound and the level ice between them fits.
pub fn better_model(results: Results) -> Option<ModelKind> {
    let (better, crossings) = (results.survey_fit()?.better_model?, results.crossings());
    if crossings.is_mostly_level(results.plan.rows()) {
        return Some(better);
    }
    let level = results
        .stations()
        .filter(|station| !crossings.is_rough(station.row));
    let level_ice_fits =
        PoorFits::share_among(level).is_some_and(|share| share <= PoorFits::SUSPECT_SHARE);
    (!level_ice_fits).then_some(better)
}
