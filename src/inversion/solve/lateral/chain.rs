//! What the lateral solver needs to know of a survey.

use crate::inversion::solve::normal::Normal;

/// The stations, in order along the track.
pub trait Chain {
    /// The distance from the station before, in usual steps; `None` where the two are not tied.
    fn step(&self, station: usize) -> Option<f64>;
    /// The bounds of x.
    fn limits(&self, station: usize) -> &[(f64, f64)];
    /// The factor on the station's cost, which `linearise` has applied.
    fn weight(&self, station: usize) -> f64;
    /// Fills in the station's cost and its derivatives at `normal.x`.
    fn linearise(&mut self, station: usize, normal: &mut Normal);
}

/// No unknown moves further in one iteration. As x is a logarithm this is a factor of e, beyond which a
/// linearisation says little.
pub const LONGEST_MOVE: f64 = 1.0;
