//! The parts of lines and outlines that are inside a panel.

use super::layout::Area;
use crate::numeric::statistics::extent;
use crate::screen::Point;

pub(super) fn along(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|i| from[i] + share * (to[i] - from[i]))
}

/// The part of a segment inside an area, by Liang and Barsky's method: each pair of edges narrows the range of
/// shares of the segment that can be inside.
fn clip(from: Point, to: Point, area: Area) -> Option<[Point; 2]> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    let edges = [(area.left, area.right), (area.top, area.bottom)];
    for (i, (low, high)) in edges.into_iter().enumerate() {
        let step = to[i] - from[i];
        if !step.is_finite() {
            return None;
        }
        if step != 0.0 {
            let (at_low, at_high) = ((low - from[i]) / step, (high - from[i]) / step);
            enter = enter.max(at_low.min(at_high));
            leave = leave.min(at_low.max(at_high));
        } else if !(low..=high).contains(&from[i]) {
            return None;
        }
    }
    // An end that is not cut stays exact, so that the next segment is seen to join it.
    let end = if leave == 1.0 {
        to
    } else {
        along(from, to, leave)
    };
    (enter <= leave).then(|| [along(from, to, enter), end])
}

/// The unbroken pieces of a line that are inside an area.
pub(super) fn visible_pieces(points: &[Point], area: Area) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    let mut last_end = None;
    for two in points.windows(2) {
        let Some([start, end]) = clip(two[0], two[1], area) else {
            last_end = None;
            continue;
        };
        match pieces.last_mut() {
            Some(piece) if last_end == Some(start) => piece.push(end),
            _ => pieces.push(vec![start, end]),
        }
        last_end = Some(end);
    }
    pieces
}

/// The part of a closed outline inside an area, by Sutherland and Hodgman's method: each edge cuts it in turn.
pub(super) fn visible_outline(mut outline: Vec<Point>, area: Area) -> Vec<Point> {
    let edges = [
        (0, area.left, 1.0),
        (0, area.right, -1.0),
        (1, area.top, 1.0),
        (1, area.bottom, -1.0),
    ];
    for (i, edge, inward) in edges {
        let inside_by = |point: Point| inward * (point[i] - edge);
        let mut kept = Vec::with_capacity(outline.len());
        for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
            let (start, end) = (inside_by(from), inside_by(to));
            if start >= 0.0 {
                kept.push(from);
            }
            if start * end < 0.0 {
                kept.push(along(from, to, start / (start - end)));
            }
        }
        outline = kept;
    }
    outline
}

/// A long outline cut into upright slabs along the edges of pixels, of which `scale` go to a unit, so that no seam
/// shows. The time to fill a jagged outline grows with the square of its points.
pub fn in_slabs(outline: Vec<Point>, scale: f64) -> Vec<Vec<Point>> {
    const MOST_POINTS: usize = 60;
    let Some((left, right)) = extent(outline.iter().map(|point| point[0])) else {
        return Vec::new();
    };
    let middle = ((left + right) / 2.0 * scale).round() / scale;
    if outline.len() <= MOST_POINTS || (right - left) * scale < 4.0 {
        return vec![outline];
    }
    let side = |far: f64| {
        let half = Area::between([middle, f64::NEG_INFINITY], [far, f64::INFINITY]);
        in_slabs(visible_outline(outline.clone(), half), scale)
    };
    [left - 1.0, right + 1.0]
        .into_iter()
        .flat_map(side)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_at_the_edges_and_broken_at_a_missing_point() {
        let area = Area::between([0.0, 0.0], [8.0, 8.0]);
        let missing = [5.0, f64::NAN];
        let line = [
            [-4.0, 0.0],
            [4.0, 4.0],
            [5.0, 4.0],
            missing,
            [6.0, 4.0],
            [6.0, 12.0],
            [7.0, 12.0],
        ];
        assert_eq!(
            visible_pieces(&line, area),
            [
                vec![[0.0, 2.0], [4.0, 4.0], [5.0, 4.0]],
                vec![[6.0, 4.0], [6.0, 8.0]]
            ]
        );
    }

    #[test]
    fn an_outline_is_cut_where_it_crosses_an_edge() {
        let area = Area::between([0.0, 0.0], [8.0, 8.0]);
        let keel = vec![[0.0, 4.0], [8.0, 4.0], [4.0, 12.0]];
        assert_eq!(
            visible_outline(keel, area),
            [[0.0, 4.0], [8.0, 4.0], [6.0, 8.0], [2.0, 8.0]]
        );
    }

    #[test]
    fn slabs_cover_what_their_outline_does() {
        // The shoelace formula.
        let size = |outline: &Vec<Point>| {
            let edges = outline.iter().zip(outline.iter().cycle().skip(1));
            let twice: f64 = edges.map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum();
            twice.abs() / 2.0
        };
        let teeth = (0..=400).map(|i| [0.7 * f64::from(i), 10.0 + 20.0 * f64::from(i % 2)]);
        let saw: Vec<Point> = teeth.chain([[280.0, 0.0], [0.0, 0.0]]).collect();
        let slabs = in_slabs(saw, 1.5);
        assert!(slabs.len() > 6);
        assert!((slabs.iter().map(size).sum::<f64>() - 280.0 * 20.0).abs() < 1e-6);
    }
}
