//! Frequency-domain EM over ice that varies along the track and not across it: dipoles in 3D over a 2D section.
//!
//! x crosses the ridge, y runs along it and z points down. A Fourier transform in y leaves one 2D problem for each
//! wavenumber k, which finite elements solve for the secondary Ey and Hy (the formulation of Stoyer 1974).
//! With time factor exp(+iωt) and ζ = iωμ0, the code holds fields scaled so that only s = ζσ is complex:
//!
//! ```text
//! Ey = ζ a,   Hy = i g,   (Ex, Ez) = iζ (Ax, Az),   γ² = k² + s
//! Ax = (k² Px - k ∂x a - ∂z g) / γ²
//! Az = (k² Pz - k ∂z a + ∂x g) / γ²
//! ```
//!
//! Here a and g are secondary, A is total, and P is the dipole's field in free space, the primary.

mod bessel;
mod cell;
mod crossing;
mod envelope;
mod mesh;
mod model;
mod operator;
mod primary;
mod resolution;
mod slopes;
mod system;

pub use crossing::Crossing;
pub use model::{Column, ColumnSlopes, Profile, Slopes, Station};
pub use operator::{ProfileOperator, profile_response};
pub use resolution::Resolution;
