//! The units that files are written in. Inside, lengths are m, conductivities S/m and EM responses ppm.

keyed_enum! {
    Unit {
        Metre = "m", "m";
        Centimetre = "cm", "cm";
        Millimetre = "mm", "mm";
        Kilometre = "km", "km";
        Foot = "ft", "feet";
        Ppm = "ppm", "ppm";
        Ppt = "ppt", "ppt";
        Percent = "percent", "per cent";
        MillisiemensPerMetre = "mS/m", "mS/m";
        SiemensPerMetre = "S/m", "S/m";
        OhmMetre = "ohm-m", "Ω m";
        KiloohmMetre = "kohm-m", "kΩ m";
        OhmCentimetre = "ohm-cm", "Ω cm";
        Ohm = "ohm", "Ω";
        Kiloohm = "kohm", "kΩ";
        Milliohm = "mohm", "mΩ";
        Volt = "V", "V";
        Millivolt = "mV", "mV";
        Microvolt = "uV", "µV";
        Ampere = "A", "A";
        Milliampere = "mA", "mA";
        Microampere = "uA", "µA";
        Second = "s", "s";
        Millisecond = "ms", "ms";
        Clock = "hhmmss", "hhmmss";
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Length,
    Response,
    Conductivity,
    Resistivity,
    Resistance,
    Voltage,
    Current,
    Time,
}

impl Unit {
    /// What the unit measures, and its size in the unit used inside.
    pub fn measure(self) -> (Dimension, f64) {
        use Dimension::*;
        match self {
            Self::Metre => (Length, 1.0),
            Self::Centimetre => (Length, 0.01),
            Self::Millimetre => (Length, 0.001),
            Self::Kilometre => (Length, 1000.0),
            Self::Foot => (Length, 0.3048),
            Self::Ppm => (Response, 1.0),
            Self::Ppt => (Response, 1e3),
            Self::Percent => (Response, 1e4),
            Self::MillisiemensPerMetre => (Conductivity, 1e-3),
            Self::SiemensPerMetre => (Conductivity, 1.0),
            Self::OhmMetre => (Resistivity, 1.0),
            Self::KiloohmMetre => (Resistivity, 1e3),
            Self::OhmCentimetre => (Resistivity, 0.01),
            Self::Ohm => (Resistance, 1.0),
            Self::Kiloohm => (Resistance, 1e3),
            Self::Milliohm => (Resistance, 1e-3),
            Self::Volt => (Voltage, 1.0),
            Self::Millivolt => (Voltage, 1e-3),
            Self::Microvolt => (Voltage, 1e-6),
            Self::Ampere => (Current, 1.0),
            Self::Milliampere => (Current, 1e-3),
            Self::Microampere => (Current, 1e-6),
            Self::Second | Self::Clock => (Time, 1.0),
            Self::Millisecond => (Time, 1e-3),
        }
    }
}
