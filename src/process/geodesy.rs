//! Latitude and longitude as metres. Cartesian throughout, so the poles and the 180th meridian are ordinary places.

const EQUATORIAL_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

/// A point in a survey's own frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub east_m: f64,
    pub north_m: f64,
    pub up_m: f64,
}

impl Place {
    pub fn level(east_m: f64, north_m: f64) -> Self {
        Self {
            east_m,
            north_m,
            up_m: 0.0,
        }
    }

    pub fn distance_m(self, other: Self) -> f64 {
        let apart = [
            self.east_m - other.east_m,
            self.north_m - other.north_m,
            self.up_m - other.up_m,
        ];
        apart
            .iter()
            .map(|length| length.powi(2))
            .sum::<f64>()
            .sqrt()
    }
}

/// East, north and up axes at one point of the WGS 84 ellipsoid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plane {
    origin: [f64; 3],
    axes: [[f64; 3]; 3],
}

fn earth_centred(latitude: f64, longitude: f64) -> [f64; 3] {
    let ((sin_lat, cos_lat), (sin_lon, cos_lon)) = (
        latitude.to_radians().sin_cos(),
        longitude.to_radians().sin_cos(),
    );
    let radius = EQUATORIAL_RADIUS_M / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    [
        radius * cos_lat * cos_lon,
        radius * cos_lat * sin_lon,
        radius * (1.0 - ECCENTRICITY_SQUARED) * sin_lat,
    ]
}

impl Plane {
    pub fn at(latitude: f64, longitude: f64) -> Self {
        let ((sin_lat, cos_lat), (sin_lon, cos_lon)) = (
            latitude.to_radians().sin_cos(),
            longitude.to_radians().sin_cos(),
        );
        let east = [-sin_lon, cos_lon, 0.0];
        let north = [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat];
        let up = [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat];
        Self {
            origin: earth_centred(latitude, longitude),
            axes: [east, north, up],
        }
    }

    pub fn local(&self, latitude: f64, longitude: f64) -> Place {
        let point = earth_centred(latitude, longitude);
        let [east_m, north_m, up_m] = self
            .axes
            .map(|axis| (0..3).map(|i| axis[i] * (point[i] - self.origin[i])).sum());
        Place {
            east_m,
            north_m,
            up_m,
        }
    }
}
