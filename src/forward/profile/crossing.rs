//! The angle at which a track crosses a ridge, and the dipoles that a pair of coils then is.

use super::primary::Dipole;
use crate::Result;
use crate::error::within;
use crate::forward::coil::{Coil, Orientation};
use serde::{Deserialize, Serialize};

/// The angle between the track and the ridge's crest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Crossing {
    degrees: f64,
}

impl Crossing {
    pub const SQUARE: Self = Self { degrees: 90.0 };

    /// # Errors
    /// Outside 30° to 90°. At a smaller angle a real ridge changes along the track as much as its section does.
    pub fn from_degrees(degrees: f64) -> Result<Self> {
        within("the crossing angle", degrees, 30.0, 90.0, "degrees")?;
        Ok(Self { degrees })
    }

    pub fn degrees(self) -> f64 {
        self.degrees
    }

    /// Metres across the ridge for each metre of track.
    pub fn sine(self) -> f64 {
        libm::cos((90.0 - self.degrees).to_radians())
    }

    fn cosine(self) -> f64 {
        libm::sin((90.0 - self.degrees).to_radians())
    }
}

/// The dipoles of transmitter and receiver, scaled so that ∫ dk ∫ s P·A is the reading in ppm.
///
/// A source's field has a part that is even along the ridge and a part that is odd, and the sum over ±k pairs only
/// like with like. With the transmitter at y = 0, one pair is enough except for VCP coils on an oblique crossing.
pub(super) fn dipoles(coil: Coil, crossing: Crossing, k: f64) -> Vec<[Vec<Dipole>; 2]> {
    let (sine, cosine) = (crossing.sine(), crossing.cosine());
    let [mx, my, mz] = match coil.orientation {
        Orientation::Vcp => [-cosine, sine, 0.0],
        _ => [0.0, 0.0, 1.0],
    };
    // `along` is the distance from the transmitter. The odd part is the even one a quarter of a wave on.
    let dipole = |along: f64, strength: f64, is_odd: bool| {
        let (sin, cos) = libm::sincos(k * along * cosine);
        let (sin, cos) = if is_odd { (cos, -sin) } else { (sin, cos) };
        Dipole {
            offset_x: (along - 0.5 * coil.spacing_m) * sine,
            moment: [cos * mx, -sin * my, cos * mz].map(|part| part * strength),
        }
    };
    // A coil at r reads ppm of the primary 1 / (4π r³), and the transform back from k brings 1 / π.
    let strength = |r: f64| 4e6 * r * r * r;
    let pair = |is_odd: bool| {
        let mut receiver = vec![dipole(coil.spacing_m, strength(coil.spacing_m), is_odd)];
        // Hunkeler et al. (2016), eq. 3: the bucking coil is a second receiver, wired in opposition.
        receiver.extend(coil.bucking_m.map(|r| dipole(r, -strength(r), is_odd)));
        [vec![dipole(0.0, 1.0, is_odd)], receiver]
    };
    let is_sent = |pair: &[Vec<Dipole>; 2]| pair[0][0].moment.iter().any(|&part| part != 0.0);
    [pair(false), pair(true)]
        .into_iter()
        .filter(is_sent)
        .collect()
}
