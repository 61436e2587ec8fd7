//! Colours. The series are Okabe and Ito's. For colour-blind readers the materials differ in lightness and texture,
//! and the colour maps change steadily in lightness.

use crate::screen::{Axis, Ink, Material};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour {
    /// Red, green and blue, as 0xRRGGBB.
    pub rgb: u32,
    pub opacity: f64,
}

pub(super) const fn rgb(rgb: u32) -> Colour {
    Colour { rgb, opacity: 1.0 }
}

impl Colour {
    /// What the data do not resolve.
    pub(super) const GREY: Self = rgb(0xa3a9ad);

    /// Between that of ice and that of water, for what could be either.
    pub(super) const VEIL: Self = rgb(0x86a9cc);

    pub(super) fn faded(self, opacity: f64) -> Self {
        Self { opacity, ..self }
    }

    /// As CSS and SVG write it, without the opacity.
    pub fn hex(self) -> String {
        format!("#{:06x}", self.rgb)
    }
}

#[derive(Clone, Copy)]
pub struct Theme {
    pub dark: bool,
}

impl Theme {
    /// For exports and print, whatever the page shows.
    pub const LIGHT: Self = Self { dark: false };

    fn either(self, light: u32, dark: u32) -> Colour {
        rgb(if self.dark { dark } else { light })
    }

    pub(super) fn paper(self) -> Colour {
        self.either(0xffffff, 0x141d26)
    }

    /// Also the air over a section, against which snow is white.
    pub(super) fn grid(self) -> Colour {
        self.either(0xe6ebef, 0x24313d)
    }

    fn material(self, material: Material) -> Colour {
        match material {
            Material::Snow | Material::Sail => self.either(0xffffff, 0xeef3f6),
            Material::Ice => self.either(0xc3e3f5, 0xb0d3e8),
            Material::Rubble => self.either(0x86aed0, 0x7ba3c4),
            Material::Platelets => self.either(0x55a3bd, 0x4d97b0),
            Material::Slush => self.either(0x7d929e, 0x748995),
            Material::Water => self.either(0x123f6d, 0x10406e),
        }
    }

    pub(super) fn ink(self, ink: Ink) -> Colour {
        const LIGHT: [u32; 7] = [
            0x0066a8, 0xd55e00, 0x00875f, 0xb5548c, 0x9a7400, 0x2e9bd6, 0x333333,
        ];
        const DARK: [u32; 7] = [
            0x56b4e9, 0xff9447, 0x35c99a, 0xe69ac4, 0xf0e442, 0x9fd8ff, 0xdddddd,
        ];
        match ink {
            Ink::Text => self.either(0x14212b, 0xe6edf3),
            Ink::Muted => self.either(0x778590, 0x8a99a6),
            Ink::White => rgb(0xffffff),
            Ink::Series(number) => {
                self.either(LIGHT[number % LIGHT.len()], DARK[number % DARK.len()])
            }
            Ink::Material(material) => self.material(material),
            Ink::Interval => rgb(0xffb21e),
            Ink::Unresolved => Colour::GREY,
            Ink::Poor => self.either(0xc42b1c, 0xff6b57),
            Ink::Cursor => self.ink(Ink::Series(1)),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum ColourMap {
    /// From pale ice to dark water.
    Section,
    /// One for each layer that has a scale of its own. None has the water's blue.
    Layer(usize),
    /// The palest yellow is left out, so that every dot stands out on white.
    Dots,
}

impl ColourMap {
    /// The colour at a share of the way along a colour axis.
    pub fn colour(self, axis: &Axis, share: f64) -> Colour {
        let share = if axis.downward { 1.0 - share } else { share }.clamp(0.0, 1.0);
        let colour = match self {
            Self::Section => colorous::BLUES.eval_continuous(0.02 + 0.93 * share),
            Self::Layer(number) => {
                let maps = [colorous::BLUE_PURPLE, colorous::GREENS, colorous::ORANGES];
                maps[number % maps.len()].eval_continuous(0.03 + 0.7 * share)
            }
            Self::Dots => colorous::VIRIDIS.eval_continuous(0.95 * share),
        };
        rgb(u32::from_be_bytes([0, colour.r, colour.g, colour.b]))
    }

    /// The same in steps too fine to see, so that neighbours of nearly one value are drawn together.
    pub fn step(self, axis: &Axis, value: f64) -> Colour {
        const STEPS: f64 = 64.0;
        self.colour(axis, (axis.share(value) * STEPS).round() / STEPS)
    }
}
