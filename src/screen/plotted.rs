//! The table behind a plot.

use super::figure::{Figure, Ink, Mark, Panel, Point, Shape, Stroke};
use crate::formats::writer::Table;
use std::sync::Arc;

struct Row<'a> {
    series: String,
    x_label: &'a str,
    y_label: &'a str,
    point: Point,
}

/// A mark's points, and the values that colour them.
fn rows<'a>(panel: &'a Panel, mark: &Mark, x_label: &'a str) -> Vec<Row<'a>> {
    let row = |part: &str, y_label: &'a str, point: Point| Row {
        series: format!("{}{part}", mark.name),
        x_label,
        y_label,
        point,
    };
    let y_label = &panel.y.label;
    let edges = || {
        let parts = [" from", " to"].into_iter().cycle();
        (mark.points.iter().zip(parts)).map(|(&point, part)| row(part, y_label, point))
    };
    match &mark.shape {
        _ if mark.ink == Ink::Cursor => Vec::new(),
        Shape::Line(Stroke::Faint) | Shape::Strip => Vec::new(),
        Shape::Band => edges().collect(),
        Shape::Graded(layer, values) => {
            let scale = layer.map_or(panel.colours.as_ref(), |own| panel.layer_colours.get(own));
            let coloured = mark.points.iter().step_by(2).zip(values);
            let values = coloured
                .filter_map(|(&[x, _], value)| Some(row("", &scale?.label, [x, value.get()?])));
            edges().chain(values).collect()
        }
        _ => (mark.points.iter().map(|&point| row("", y_label, point))).collect(),
    }
}

impl Figure {
    /// The lines, dots and bands behind the plot.
    pub fn table(&self) -> Table<'_> {
        let mut x_labels = self.panels.iter().map(|panel| panel.x.label.as_str());
        let shared_label = x_labels.rfind(|label| !label.is_empty());
        let mut all = Vec::new();
        for panel in &self.panels {
            let x_label = match panel.x.label.as_str() {
                "" => shared_label.unwrap_or_default(),
                own => own,
            };
            all.extend(
                panel
                    .marks
                    .iter()
                    .flat_map(|mark| rows(panel, mark, x_label)),
            );
        }
        all.retain(|row| (row.point[0] + row.point[1]).is_finite());
        let all = Arc::new(all);
        let mut table = Table::new(all.len());
        let words = |of: fn(&Row) -> String| {
            let all = all.clone();
            move |row: usize| of(&all[row])
        };
        let number = |axis: usize| {
            let all = all.clone();
            move |row: usize| all[row].point[axis]
        };
        table.text("series", words(|one| one.series.clone()));
        table.text("x is", words(|one| one.x_label.into()));
        table.number("x", number(0));
        table.text("y is", words(|one| one.y_label.into()));
        table.number("y", number(1));
        table
    }
}
