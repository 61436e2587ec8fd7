//! One coil pair at several frequencies, for the forward models.

use clap::Args;
use icesonde::{Coil, Orientation};

#[derive(Args)]
pub struct PairFlags {
    /// Hz
    #[arg(long, required = true, value_delimiter = ',')]
    pub frequency: Vec<f64>,
    /// From transmitter to receiver, m
    #[arg(long)]
    spacing: f64,
    /// From transmitter to a passive bucking coil, m
    #[arg(long)]
    bucking: Option<f64>,
    /// hcp or vcp; over layers also prp
    #[arg(long, default_value = "hcp")]
    orientation: Orientation,
}

impl PairFlags {
    pub fn coils(&self) -> icesonde::Result<Vec<Coil>> {
        let coil = |&hz: &f64| Coil::new(hz, self.spacing, self.bucking, self.orientation);
        self.frequency.iter().map(coil).collect()
    }
}
