//! `icesonde forward`

use super::profile;
use crate::flags::pair::PairFlags;
use crate::refusal::Result;
use clap::Subcommand;
use icesonde::formats::writer::{Table, Value};
use icesonde::{Array, Electrodes, LayeredEarth, dc_response, fdem_response};

#[derive(Subcommand)]
pub enum Model {
    /// In-phase and quadrature of a coil pair, in ppm
    #[command(allow_negative_numbers = true)]
    Fdem {
        #[command(flatten)]
        pair: PairFlags,
        /// Above the surface, m
        #[arg(long, default_value_t = 0.0)]
        height: f64,
        /// S/m, top layer first
        #[arg(long, required = true, value_delimiter = ',')]
        conductivity: Vec<f64>,
        /// m, one fewer than conductivities
        #[arg(long, value_delimiter = ',')]
        thickness: Vec<f64>,
    },
    /// In-phase and quadrature along a track across a ridge, in ppm
    Profile(profile::Arguments),
    /// Apparent resistivity of an electrode array
    #[command(allow_negative_numbers = true)]
    Dc {
        /// wenner, schlumberger, equatorial-dipole, inline-dipole, pole-dipole or pole-pole
        #[arg(long)]
        array: Array,
        /// Wenner spacing, AB/2, or distance between dipole centres, m
        #[arg(long, required = true, value_delimiter = ',')]
        a: Vec<f64>,
        /// Full MN or dipole length, m: one for all, or one for each a. Without it, the gradient limit
        #[arg(long, value_delimiter = ',')]
        b: Vec<f64>,
        /// Ω m, top layer first; the horizontal resistivity of an anisotropic layer
        #[arg(long, required = true, value_delimiter = ',')]
        resistivity: Vec<f64>,
        /// m, one fewer than resistivities
        #[arg(long, value_delimiter = ',')]
        thickness: Vec<f64>,
        /// Each layer's f = sqrt(σh/σv)
        #[arg(long, value_delimiter = ',')]
        anisotropy: Vec<f64>,
    },
}

fn print(columns: &[(&str, Vec<f64>)]) -> Result {
    let mut table = Table::new(columns[0].1.len());
    columns
        .iter()
        .for_each(|(name, values)| table.push(*name, |row| Value::with_digits(values[row], 10)));
    crate::output::print(&table)
}

pub fn run(model: &Model) -> Result {
    match model {
        Model::Fdem {
            pair,
            height,
            conductivity,
            thickness,
        } => {
            let earth = LayeredEarth::from_conductivity_s_m(conductivity, thickness)?;
            let response = |coil| fdem_response(&earth, coil, *height).map(|ppm| (ppm.re, ppm.im));
            let (inphase, quadrature) = pair
                .coils()?
                .into_iter()
                .map(response)
                .collect::<icesonde::Result<_>>()?;
            print(&[
                ("frequency_hz", pair.frequency.clone()),
                ("inphase_ppm", inphase),
                ("quadrature_ppm", quadrature),
            ])
        }
        Model::Profile(arguments) => profile::run(arguments),
        Model::Dc {
            array,
            a,
            b,
            resistivity,
            thickness,
            anisotropy,
        } => {
            let earth = LayeredEarth::from_resistivity_ohm_m(resistivity, thickness)?;
            let earth = if anisotropy.is_empty() {
                earth
            } else {
                earth.with_anisotropy(anisotropy)?
            };
            if b.len() > 1 && b.len() != a.len() {
                return Err(format!(
                    "--b needs one value, or one for each of the {} in --a, but has {}",
                    a.len(),
                    b.len()
                )
                .into());
            }
            let b: Vec<f64> = (0..a.len())
                .map(|i| b.get(i).or(b.first()).copied().unwrap_or(0.0))
                .collect();
            let electrodes = a
                .iter()
                .zip(&b)
                .map(|(&a, &b)| Electrodes::array(*array, a, b))
                .collect::<icesonde::Result<Vec<_>>>()?;
            print(&[
                ("a_m", a.clone()),
                ("b_m", b),
                ("rhoa_ohm_m", dc_response(&earth, &electrodes)?),
            ])
        }
    }
}
