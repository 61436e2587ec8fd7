//! Readings along a profile: the sum over wavenumbers, for every station and coil.

use super::bessel::BesselTable;
use super::crossing::{Crossing, dipoles};
use super::envelope::{Envelope, lane};
use super::mesh::{Layout, Mesh};
use super::model::{Column, ColumnSlopes, Profile, Slopes, Station};
use super::primary::{self, CellIntegrals, Dipole, Sources};
use super::resolution::Resolution;
use super::slopes::{self, InterfacePoint, Solved, StripSlopes};
use super::system::{self, System};
use crate::Result;
use crate::error::within;
use crate::forward::Accuracy;
use crate::forward::coil::{Coil, MU0, Orientation};
use crate::forward::fdem::FdemOperator;
use crate::numeric::lanes::{ComplexLanes, Lanes, WIDTH};
use num_complex::Complex64;
use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::Range;

/// Ice farther than this from the coils is left out of the derivatives: it holds under a thousandth of them.
const SLOPE_REACH_M: f64 = 14.0;
/// [`profile_response`] meshes stations together while they lie within this length, which bounds its memory.
const GROUP_LENGTH_M: f64 = 60.0;

/// The secondary field in ppm at each station, coil by coil within a station. Over level ice it is the layered model's.
///
/// # Errors
/// If a coil or a station is outside what the mesh is built for.
pub fn profile_response(
    profile: &Profile,
    coils: &[Coil],
    stations: &[Station],
    crossing: Crossing,
) -> Result<Vec<Complex64>> {
    let operator = ProfileOperator::new(coils, crossing, Resolution::FINE)?;
    for station in stations {
        within("a station's distance", station.distance_m, -1e7, 1e7, "m")?;
        within("the height", station.height_m, 0.0, 20.0, "m")?;
    }
    let mut order: Vec<usize> = (0..stations.len()).collect();
    crate::numeric::sort_by_number(&mut order, |&index| stations[index].distance_m);
    let mut responses = vec![Complex64::default(); stations.len() * coils.len()];
    let mut rest = &order[..];
    while let Some(&first) = rest.first() {
        let end = stations[first].distance_m + GROUP_LENGTH_M;
        let group;
        (group, rest) =
            rest.split_at(rest.partition_point(|&index| stations[index].distance_m <= end));
        let members: Vec<Station> = group.iter().map(|&index| stations[index]).collect();
        let found = operator.responses(profile, &members);
        let errors = operator.level_errors(profile, &members, profile.at(members[0].distance_m));
        for (member, &station) in group.iter().enumerate() {
            for coil in 0..coils.len() {
                let reading = member * coils.len() + coil;
                responses[station * coils.len() + coil] = found[reading] - errors[reading];
            }
        }
    }
    Ok(responses)
}

/// The finite-element responses of a set of coils. Stations must come in order of distance, and results come station
/// by station, coil by coil within each.
pub struct ProfileOperator {
    coils: Vec<Coil>,
    crossing: Crossing,
    resolution: Resolution,
}

/// What has been summed for one coil and eight stations.
#[derive(Clone)]
struct Sums {
    reading: ComplexLanes,
    /// Empty if no derivatives are wanted.
    slopes: Vec<StripSlopes>,
}

/// Memory that serves one wavenumber after another.
#[derive(Default)]
struct Workspace {
    /// One for each coil of a boom.
    matrices: Vec<Envelope>,
    integrals: Vec<CellIntegrals>,
    /// On the surface, and on the bases of consolidated layer and rubble.
    interfaces: [Vec<InterfacePoint>; 3],
    vectors: [Vec<ComplexLanes>; 2],
}

impl ProfileOperator {
    /// # Errors
    /// If a coil is outside what the mesh is built for.
    pub fn new(coils: &[Coil], crossing: Crossing, resolution: Resolution) -> Result<Self> {
        Crossing::from_degrees(crossing.degrees())?;
        for coil in coils {
            ensure!(
                matches!(coil.orientation, Orientation::Hcp | Orientation::Vcp),
                "the 2D model needs HCP or VCP coils"
            );
            within(
                "in the 2D model the coil spacing",
                coil.spacing_m,
                0.3,
                10.0,
                "m",
            )?;
            within(
                "in the 2D model the frequency",
                coil.frequency_hz,
                10.0,
                1e6,
                "Hz",
            )?;
        }
        Ok(Self {
            coils: coils.to_vec(),
            crossing,
            resolution,
        })
    }

    pub fn responses(&self, profile: &Profile, stations: &[Station]) -> Vec<Complex64> {
        let mesh = self.mesh(profile, stations);
        let sums = self.sum(&mesh, stations, false);
        self.by_reading(stations, &sums, |sums, station| {
            lane(&sums.reading, station)
        })
    }

    pub fn responses_and_slopes(
        &self,
        profile: &Profile,
        stations: &[Station],
    ) -> (Vec<Complex64>, Vec<Slopes>) {
        let mesh = self.mesh(profile, stations);
        let sums = self.sum(&mesh, stations, true);
        (
            self.by_reading(stations, &sums, |sums, station| {
                lane(&sums.reading, station)
            }),
            self.by_reading(stations, &sums, |sums, station| {
                self.column_slopes(profile, &mesh, &sums.slopes, station)
            }),
        )
    }

    /// How far the responses would be off if the ice were everywhere like `column`, where the exact ones are known.
    /// Much of the mesh's error arises next to the coils, and is the same under any ice.
    pub fn level_errors(
        &self,
        profile: &Profile,
        stations: &[Station],
        column: Column,
    ) -> Vec<Complex64> {
        let mut errors = self.responses(&profile.levelled(column), stations);
        let mut exact = FdemOperator::new(&self.coils, Accuracy::Fine);
        let (thickness, conductivity) = column.layers();
        for (reading, error) in errors.iter_mut().enumerate() {
            let (station, coil) = (reading / self.coils.len(), reading % self.coils.len());
            *error -= exact.response(
                coil,
                &thickness,
                &conductivity,
                stations[station].height_m,
                None,
            );
        }
        errors
    }

    fn mesh(&self, profile: &Profile, stations: &[Station]) -> Mesh {
        Mesh::new(
            profile,
            self.span(stations),
            self.crossing.sine(),
            &self.resolution,
        )
    }

    /// The range of x that holds the coils of these stations.
    fn span(&self, stations: &[Station]) -> Range<f64> {
        let half = 0.5
            * self
                .coils
                .iter()
                .fold(0.0, |longest, coil| coil.spacing_m.max(longest));
        let distance =
            |station: Option<&Station>| station.map_or(0.0, |station| station.distance_m);
        let sine = self.crossing.sine();
        (distance(stations.first()) - half) * sine..(distance(stations.last()) + half) * sine
    }

    fn by_reading<T>(
        &self,
        stations: &[Station],
        sums: &[Vec<Sums>],
        take: impl Fn(&Sums, usize) -> T,
    ) -> Vec<T> {
        let mut readings = Vec::with_capacity(stations.len() * self.coils.len());
        for station in 0..stations.len() {
            readings.extend(
                sums[station / WIDTH]
                    .iter()
                    .map(|sums| take(sums, station % WIDTH)),
            );
        }
        readings
    }

    /// The sums of each batch of eight stations, for each coil.
    fn sum(&self, mesh: &Mesh, stations: &[Station], with_slopes: bool) -> Vec<Vec<Sums>> {
        let empty = Sums {
            reading: ComplexLanes::default(),
            slopes: vec![StripSlopes::default(); if with_slopes { mesh.strips() } else { 0 }],
        };
        let mut sums = vec![vec![empty; self.coils.len()]; stations.len().div_ceil(WIDTH)];
        let mut workspace = Workspace::default();
        for boom in self.booms() {
            workspace
                .matrices
                .resize_with(boom.len(), Envelope::default);
            for wavenumber in self.resolution.wavenumbers(self.crossing.sine()) {
                let layout = mesh.layout(wavenumber.per_m, &self.resolution);
                for (&coil, matrix) in boom.iter().zip(&mut workspace.matrices) {
                    self.system(mesh, &layout, coil).assemble(matrix);
                    matrix.factorise();
                }
                for dipoles in dipoles(self.coils[boom[0]], self.crossing, layout.k) {
                    for (batch, sums) in stations.chunks(WIDTH).zip(&mut sums) {
                        let sources = self.sources(batch, &dipoles, layout.k);
                        let term = Term {
                            mesh,
                            layout: &layout,
                            sources,
                            weight: wavenumber.weight,
                        };
                        self.add_term(&term, &boom, &mut workspace, sums);
                    }
                }
            }
        }
        sums
    }

    /// The coils' indices, grouped by their geometry: coils that differ only in frequency share their primary fields.
    fn booms(&self) -> Vec<Vec<usize>> {
        /// Each coil of a group holds a factorised matrix of some megabytes.
        const MOST_AT_ONCE: usize = 6;
        let geometry = |coil: usize| Coil {
            frequency_hz: 0.0,
            ..self.coils[coil]
        };
        let mut booms: Vec<Vec<usize>> = Vec::new();
        for coil in 0..self.coils.len() {
            let has_room = |boom: &&mut Vec<usize>| {
                boom.len() < MOST_AT_ONCE && geometry(boom[0]) == geometry(coil)
            };
            match booms.iter_mut().find(has_room) {
                Some(boom) => boom.push(coil),
                None => booms.push(vec![coil]),
            }
        }
        booms
    }

    fn system<'a>(&self, mesh: &'a Mesh, layout: &'a Layout, coil: usize) -> System<'a> {
        System {
            mesh,
            layout,
            omega_mu: TAU * self.coils[coil].frequency_hz * MU0,
        }
    }

    fn sources<'a>(&self, batch: &[Station], dipoles: &'a [Vec<Dipole>; 2], k: f64) -> Sources<'a> {
        let station = |lane: usize| batch[lane.min(batch.len() - 1)];
        let height = Lanes(from_fn(|lane| station(lane).height_m));
        Sources {
            k,
            x: Lanes(from_fn(|lane| station(lane).distance_m)) * self.crossing.sine(),
            height,
            dipoles,
            span: self.span(batch),
            least_height: height.0.into_iter().fold(f64::INFINITY, f64::min),
            bessel: BesselTable::shared(),
        }
    }

    fn add_term(&self, term: &Term, boom: &[usize], workspace: &mut Workspace, sums: &mut [Sums]) {
        let Term {
            mesh,
            layout,
            sources,
            weight,
        } = term;
        let Workspace {
            matrices,
            integrals,
            interfaces,
            vectors,
        } = workspace;
        let within =
            |reach: f64| mesh.strips_over(sources.span.start - reach..sources.span.end + reach);
        let reach = self.resolution.reach / layout.k;
        let (strips, near) = (within(reach), within(reach.min(SLOPE_REACH_M)));
        let unknowns = layout.unknowns(&strips);
        let with_slopes = !sums[0].slopes.is_empty();
        primary::integrate(sources, mesh, layout, strips.clone(), integrals);
        if with_slopes {
            for (row, points) in [0, mesh.rubble_row, mesh.water_row]
                .into_iter()
                .zip(interfaces.iter_mut())
            {
                slopes::sample_interface(sources, mesh, near.clone(), row, points);
            }
        }
        for (&coil, matrix) in boom.iter().zip(matrices.iter()) {
            let (system, sums) = (self.system(mesh, layout, coil), &mut sums[coil]);
            let direct = system::load(&system, strips.clone(), integrals, vectors);
            for vector in vectors.iter_mut() {
                matrix.forward(vector, unknowns.clone());
            }
            let scattered = matrix.product(&vectors[0], &vectors[1], unknowns.clone());
            sums.reading = sums.reading + (direct - scattered) * Lanes::splat(*weight);
            if with_slopes {
                for vector in vectors.iter_mut() {
                    matrix.backward(vector, layout.unknowns(&near).start..unknowns.end);
                }
                let solved = Solved {
                    system,
                    strips: near.clone(),
                    integrals: &integrals[(near.start - strips.start) * layout.rows..],
                    solutions: vectors,
                    weight: *weight,
                };
                slopes::add_conductivity_slopes(&solved, &mut sums.slopes);
                for points in interfaces.iter() {
                    slopes::add_depth_slopes(&solved, points, &mut sums.slopes);
                }
            }
        }
    }

    /// Passes one station's derivatives from the mesh's strips on to the profile's columns.
    fn column_slopes(
        &self,
        profile: &Profile,
        mesh: &Mesh,
        strips: &[StripSlopes],
        station: usize,
    ) -> Slopes {
        let mut slopes = Slopes {
            columns: vec![ColumnSlopes::default(); profile.columns().len()],
            ..Slopes::default()
        };
        let sine = self.crossing.sine();
        let shares = |x: f64| {
            let place = profile.between(x / sine);
            [
                (place.before, 1.0 - place.share),
                (place.after, place.share),
            ]
        };
        for (strip, sides) in strips.iter().zip(mesh.edges.windows(2)) {
            for (side, &x) in sides.iter().enumerate() {
                let consolidated = lane(&strip.consolidated[side], station);
                let keel = lane(&strip.keel[side], station);
                // Raising the sensor is lowering every interface.
                slopes.height += lane(&strip.surface[side], station) + consolidated + keel;
                for (column, share) in shares(x) {
                    slopes.columns[column].consolidated += consolidated * share;
                    slopes.columns[column].keel += keel * share;
                }
            }
            for (column, share) in shares(0.5 * (sides[0] + sides[1])) {
                slopes.columns[column].ice += lane(&strip.ice, station) * share;
                slopes.columns[column].rubble += lane(&strip.rubble, station) * share;
            }
            slopes.water += lane(&strip.water, station);
        }
        slopes
    }
}

/// One wavenumber's share in the readings of eight stations.
struct Term<'a> {
    mesh: &'a Mesh,
    layout: &'a Layout,
    sources: Sources<'a>,
    weight: f64,
}
