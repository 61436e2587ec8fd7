//! Smooth models as a picture, faded where the data see little.

use super::columns::{Column, MOST_COLUMNS, line};
use super::plot::SectionPlot;
use super::sensitivity::Contours;
use super::strata::Stratum;
use crate::screen::{Axis, Image, Ink, Panel, Shape, Stroke};

const DEPTH_CELLS: usize = 200;

impl SectionPlot<'_> {
    /// The colour and the fading of each cell of a column, from the top down.
    fn cells(
        &self,
        column: &Column,
        strata: &[Stratum],
        contours: &Contours,
        (colours, depths_m): (&Axis, &[f64]),
    ) -> Vec<(u8, u8)> {
        let Some((station, tops_m)) = &column.found else {
            return Vec::new();
        };
        let colour =
            |stratum: &Stratum| Image::cell(colours, stratum.value(*station, self.colouring));
        let layers: Vec<u8> = strata.iter().map(colour).collect();
        let contours_m = contours.under(*station);
        let cell = |&depth_m: &f64| {
            let layer = tops_m[1..].partition_point(|&top_m| top_m <= depth_m);
            let contours_above = contours_m.iter().filter(|&&own_m| depth_m > own_m);
            (layers[layer], contours_above.count() as u8)
        };
        depths_m.iter().map(cell).collect()
    }

    /// With the interface that is picked from each model.
    pub(super) fn add_image(
        &self,
        panel: &mut Panel,
        strata: &[Stratum],
        columns: &[Column],
        contours: &Contours,
    ) {
        let colours = self.shared_scale();
        let depth_m = |down: usize| panel.y.value((down as f64 + 0.5) / DEPTH_CELLS as f64);
        let depths_m: Vec<f64> = (0..DEPTH_CELLS).map(depth_m).collect();
        let mut image = Image {
            width: MOST_COLUMNS,
            cells: vec![Image::EMPTY; MOST_COLUMNS * DEPTH_CELLS],
            fading: vec![0; MOST_COLUMNS * DEPTH_CELLS],
        };
        for column in columns {
            let cells = self.cells(column, strata, contours, (&colours, &depths_m));
            let across = |place| (panel.x.share(place) * MOST_COLUMNS as f64).round() as usize;
            let [left, right] = column.span.map(|end| across(end).min(MOST_COLUMNS));
            for (down, (cell, fading)) in cells.into_iter().enumerate() {
                let row = down * MOST_COLUMNS;
                image.cells[row + left..row + right].fill(cell);
                image.fading[row + left..row + right].fill(fading);
            }
        }
        panel.add("", Ink::Text, Shape::Image(image), []);
        panel.colours = Some(colours);
        let interface = line(columns, |station, _| station.fit().interface_m.get());
        panel.add("Interface", Ink::Text, Shape::Line(Stroke::Bold), interface);
    }
}
