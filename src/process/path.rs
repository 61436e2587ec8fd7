//! Positions on the ice, distance along the track, and its lines.

use super::floe::Floe;
use super::geodesy::{Place, Plane};
use super::stations_of;
use crate::Result;
use crate::error::within;
use crate::numeric::statistics::median;
use crate::numeric::text::{counted, rough};
use crate::survey::{Field, Track};
use std::ops::Range;

/// A GPS position must move this far to count, or the jitter of a standing sled would add up to a distance.
const DEAD_BAND_M: f64 = 1.0;
/// A step is a gap in the track if it is longer than this many usual steps, and than a few paces.
pub(super) const STEPS_IN_A_GAP: f64 = 20.0;
const SHORTEST_GAP_M: f64 = 5.0;

/// Places the stations of any track in the frame of one survey.
#[derive(Clone, Debug, Default)]
pub struct Locator {
    plane: Option<Plane>,
    floe: Option<Floe>,
}

/// Time, or else the station's number.
fn clock(track: &Track, station: usize) -> Option<f64> {
    track
        .column(Field::Time)
        .map_or(Some(station as f64), |times| times[station].get())
}

impl Locator {
    pub fn new(
        track: &Track,
        gnss: &[&Track],
        close_loop: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let first_fix = (0..track.len())
            .find_map(|station| track.point([Field::Latitude, Field::Longitude], station));
        let mut locator = Self {
            plane: first_fix.map(|[latitude, longitude]| Plane::at(latitude, longitude)),
            floe: None,
        };
        let timed_fix = |station| clock(track, station).zip(locator.as_recorded(track, station));
        let first = (0..track.len()).find_map(timed_fix);
        let last = (0..track.len()).rev().find_map(timed_fix);
        if !gnss.is_empty() {
            ensure!(
                !close_loop,
                "floe drift comes from GNSS stations or from closing the loop, not from both"
            );
            let (Some(plane), Some((start_s, _)), true) =
                (locator.plane, first, track.has(Field::Time))
            else {
                return Err(invalid!(
                    "floe drift from GNSS needs a survey with latitude, longitude and time"
                ));
            };
            let end_s = last.map_or(start_s, |(end_s, _)| end_s.max(start_s));
            locator.floe = Some(Floe::from_stations(gnss, &plane, (start_s, end_s), notes)?);
            let placed = (0..track.len()).any(|station| locator.locate(track, station).is_some());
            ensure!(
                placed,
                "the GNSS record does not cover the survey's time. Check the clock offset"
            );
            let what = if gnss.len() == 1 {
                "drift was removed with one GNSS station"
            } else {
                "drift and turning were removed"
            };
            notes.push(format!("The floe's {what}."));
        } else if close_loop {
            let (Some(first), Some(last)) = (first, last) else {
                return Err(invalid!("closing the loop needs positions"));
            };
            notes.push(format!(
                "A steady drift of {} m was removed to close the loop.",
                rough(first.1.distance_m(last.1))
            ));
            if !track.has(Field::Time) {
                notes.push(
                    "The file has no times, so that drift is spread evenly over the stations."
                        .into(),
                );
            }
            locator.floe = Some(Floe::from_loop(first, last)?);
        }
        Ok(locator)
    }

    /// Where a station was on the globe, or in the file's own plane.
    fn as_recorded(&self, track: &Track, station: usize) -> Option<Place> {
        let Some(plane) = self.plane else {
            let north_m = if track.has(Field::Y) {
                track.get(Field::Y, station)?
            } else {
                0.0
            };
            return Some(Place::level(track.get(Field::X, station)?, north_m));
        };
        let [latitude, longitude] = track.point([Field::Latitude, Field::Longitude], station)?;
        Some(plane.local(latitude, longitude))
    }

    fn on_the_ice(&self, track: &Track, station: usize) -> Option<Place> {
        let place = self.as_recorded(track, station)?;
        self.floe
            .as_ref()
            .map_or(Some(place), |floe| floe.undo(place, clock(track, station)?))
    }

    /// Where a point of any track is on the ice. A track without times is taken to be from the survey's start.
    pub(super) fn locate(&self, track: &Track, station: usize) -> Option<Place> {
        if track.has(Field::Time) {
            self.on_the_ice(track, station)
        } else {
            self.as_recorded(track, station)
        }
    }

    /// What has to be assumed to place another track on a drifting floe. `what` names its points.
    pub(super) fn assumption(&self, track: &Track, what: &str) -> Option<String> {
        let floe = self.floe.as_ref()?;
        match track.values(Field::Time).next() {
            None => Some(format!(
                "The {what} have no times, so their positions are taken to be from the survey's start, without drift."
            )),
            Some(time) => floe.guesses_day_of(time).then(|| {
                format!(
                    "Of the {what} and the survey only one has dates, so they are taken to be within 12 hours of its start."
                )
            }),
        }
    }

    /// Gives the survey's own track its positions on the ice and its distance.
    pub fn measure(&self, track: &mut Track, notes: &mut Vec<String>) {
        // The file's own positions are not held a second time.
        let mut places: Vec<Option<Place>> = Vec::new();
        if self.plane.is_some() || self.floe.is_some() {
            places.extend((0..track.len()).map(|station| self.on_the_ice(track, station)));
            track.insert(
                Field::East,
                places.iter().map(|place| place.map(|place| place.east_m)),
            );
            track.insert(
                Field::North,
                places.iter().map(|place| place.map(|place| place.north_m)),
            );
        }
        if self.floe.is_none()
            && track.rises_steadily(Field::Distance)
            && track.length_m() > Some(0.0)
        {
            return;
        }
        let had_distance = track.columns.remove(&Field::Distance).is_some();
        let dead_band_m = if self.plane.is_some() {
            DEAD_BAND_M
        } else {
            0.0
        };
        let mut missing = 0;
        let place = |station: usize| {
            let known = places.get(station).copied();
            let place = known.unwrap_or_else(|| self.on_the_ice(track, station));
            missing += usize::from(place.is_none());
            place
        };
        let Some(distance) = distances(place, &track.lines(), dead_band_m) else {
            if had_distance {
                notes.push(
                    "The file's distances do not rise steadily, so stations are shown by number."
                        .into(),
                );
            }
            return;
        };
        if had_distance {
            notes.push(
                "Distance along track was computed from the positions, not taken from the file."
                    .into(),
            );
        }
        if missing > 0 {
            notes.push(format!(
                "No position for {}: their distance along track is interpolated.",
                counted(missing, "station")
            ));
        }
        track.insert(Field::Distance, distance);
    }
}

/// `None` if the track goes nowhere. Lines follow one another a usual step apart.
fn distances(
    mut place: impl FnMut(usize) -> Option<Place>,
    lines: &[Range<usize>],
    dead_band_m: f64,
) -> Option<Vec<f64>> {
    let mut steps = vec![0.0; lines.last()?.end];
    for line in lines {
        let mut fixes = line
            .clone()
            .filter_map(|station| Some((station, place(station)?)))
            .peekable();
        let Some((mut anchor, mut anchor_place)) = fixes.next() else {
            continue;
        };
        while let Some((station, place)) = fixes.next() {
            let step_m = anchor_place.distance_m(place);
            if step_m >= dead_band_m || fixes.peek().is_none() {
                steps[anchor + 1..=station].fill(step_m / (station - anchor) as f64);
                (anchor, anchor_place) = (station, place);
            }
        }
    }
    let usual_m = median(steps.iter().copied().filter(|&step| step > 0.0))?;
    for line in lines.iter().skip(1) {
        steps[line.start] = usual_m;
    }
    let mut total = 0.0;
    for step in &mut steps {
        total += *step;
        *step = total;
    }
    total.is_finite().then_some(steps)
}

/// The longest step that still belongs to a continuous walk; infinite for a track without distances.
pub fn usual_gap_m(track: &Track) -> f64 {
    if !track.has(Field::Distance) {
        return f64::INFINITY;
    }
    let steps = (1..track.len()).filter_map(|station| track.change(Field::Distance, station));
    let usual_m = median(steps.filter(|&step| step > 0.0)).unwrap_or(0.0);
    (STEPS_IN_A_GAP * usual_m).max(SHORTEST_GAP_M)
}

/// Numbers the lines anew, if the user has asked for more of them.
pub(super) fn split_lines(track: &mut Track, splits: &[usize], gap_m: Option<f64>) -> Result<()> {
    if splits.is_empty() && gap_m.is_none() {
        return Ok(());
    }
    let mut starts = vec![false; track.len()];
    for line in track.lines() {
        starts[line.start] = true;
    }
    for &station in splits {
        starts[stations_of((station, station), track.len())?.start] = true;
    }
    if let Some(gap_m) = gap_m {
        within("the gap that starts a line", gap_m, 0.01, 1e6, "m")?;
        ensure!(
            track.has(Field::Distance),
            "splitting at gaps needs positions"
        );
        for (station, starts) in starts.iter_mut().enumerate() {
            *starts |= track.change(Field::Distance, station) > Some(gap_m);
        }
    }
    let numbered = starts.iter().scan(0.0, |line, &starts| {
        *line += f64::from(starts);
        Some(*line)
    });
    track.insert(Field::Line, numbered);
    Ok(())
}
