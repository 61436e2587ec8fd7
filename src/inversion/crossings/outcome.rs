//! The rough zones of a survey and their 2D sections, as far as a run has come with them.

use super::stretches::{Cut, Obstacle, Unsolved};
use crate::inversion::ridge::{Iteration, Ridge, RidgeSection};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A stretch and its latest section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Crossed {
    pub cut: Cut,
    /// The elevation of the level ice in the table of the surface; zero without one.
    pub datum_m: f64,
    pub latest: Option<Iteration>,
    pub has_failed: bool,
}

impl Crossed {
    pub fn section(&self) -> Option<&RidgeSection> {
        Some(&self.latest.as_ref()?.section)
    }

    pub fn is_finished(&self) -> bool {
        self.has_failed
            || self
                .latest
                .as_ref()
                .is_some_and(|latest| latest.next.is_none())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Crossings {
    /// The rows over each ridge or edge.
    pub(super) zones: Vec<Range<usize>>,
    /// In the order of the track. Neighbours overlap.
    pub(super) stretches: Vec<Crossed>,
    pub(super) unsolved: Vec<Unsolved>,
    /// The stretches that the present round iterates.
    pub(super) round: Vec<usize>,
}

impl Crossings {
    /// How many ridges, groups of ridges and edges the track crosses.
    pub fn zone_count(&self) -> usize {
        self.zones.len()
    }

    pub fn rough_stations(&self) -> usize {
        self.zones.iter().map(Range::len).sum()
    }

    /// The survey stage takes the ice to be layered. Where this is false of so many rows, the ridges have biased it.
    pub fn is_mostly_level(&self, rows: usize) -> bool {
        const MOST_ROUGH_SHARE: f64 = 0.15;
        (self.rough_stations() as f64) < MOST_ROUGH_SHARE * rows as f64
    }

    pub fn stretch_count(&self) -> usize {
        self.stretches.len()
    }

    /// The share of the 2D work that is done. An unfinished stretch comes a third of the rest nearer with each iteration.
    pub fn share_done(&self) -> f64 {
        let share = |crossed: &Crossed| match &crossed.latest {
            _ if crossed.is_finished() => 1.0,
            Some(latest) => 1.0 - (2.0_f64 / 3.0).powi(latest.count as i32),
            None => 0.0,
        };
        self.stretches.iter().map(share).sum::<f64>() / self.stretches.len().max(1) as f64
    }

    /// The rough ice that keeps its layered result.
    pub fn unsolved(&self) -> Vec<Unsolved> {
        let failed = self.stretches.iter().filter(|crossed| crossed.has_failed);
        let failed = failed.map(|crossed| Unsolved {
            rows: crossed.cut.rows(),
            obstacle: Obstacle::Failed,
        });
        self.unsolved.iter().cloned().chain(failed).collect()
    }

    /// Why a station over rough ice is not solved in 2D.
    pub fn obstacle(&self, row: usize) -> Option<Obstacle> {
        let part = self
            .unsolved
            .get(self.unsolved.partition_point(|part| part.rows.end <= row));
        let failed = || {
            self.over(row)
                .any(|crossed| crossed.has_failed)
                .then_some(Obstacle::Failed)
        };
        part.filter(|part| part.rows.contains(&row))
            .map(|part| part.obstacle)
            .or_else(failed)
    }

    pub fn is_rough(&self, row: usize) -> bool {
        let zone = self
            .zones
            .get(self.zones.partition_point(|zone| zone.end <= row));
        zone.is_some_and(|zone| zone.contains(&row))
    }

    /// The stretches that hold a row.
    pub(super) fn over(&self, row: usize) -> impl Iterator<Item = &Crossed> {
        let first = self
            .stretches
            .partition_point(|crossed| crossed.cut.rows().end <= row);
        (self.stretches[first..].iter())
            .take_while(move |crossed| crossed.cut.rows().start <= row)
            .filter(move |crossed| crossed.cut.rows().contains(&row))
    }

    /// Every ridge once, in the order of the track: from the stretch that counts most at its deepest point.
    pub fn ridges(&self) -> impl Iterator<Item = FoundRidge<'_>> {
        self.stretches.iter().flat_map(|crossed| {
            let own = |ridge: &&Ridge| crossed.cut.weight(ridge.deepest_m) > 0.5;
            crossed.section().into_iter().flat_map(move |section| {
                section.ridges.iter().filter(own).map(|ridge| FoundRidge {
                    ridge,
                    water_s_m: section.water_s_m.value,
                })
            })
        })
    }
}

#[derive(Clone, Copy)]
pub struct FoundRidge<'a> {
    pub ridge: &'a Ridge,
    /// Which fills the rubble's voids.
    pub water_s_m: f64,
}
