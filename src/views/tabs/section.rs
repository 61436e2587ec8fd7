//! The Section tab.

use crate::analysis::summary::{HoleCheck, HoleScore, HoleUse, Summary};
use crate::figures::along::Along;
use crate::figures::section::{Scales, SectionPlot};
use crate::figures::track;
use crate::inversion::Results;
use crate::numeric::text::{counted, significant};

use crate::screen::{Block, Figure};
use crate::views::assumptions::assumptions;
use crate::views::context::Context;

use crate::views::ridges;
use crate::views::track_map::TrackMap;
use crate::views::{findings, headline};

/// The section of conductivity, as the view frames it.
pub fn section_plot<'a>(context: &Context, results: Results<'a>) -> SectionPlot<'a> {
    let along = Along::new(results.plan);
    SectionPlot {
        results,
        window: along.window(context.project.view.window),
        along,
        scales: *context.memo("scales", (), || Scales::new(results)),
        porosity: None,
        exponential: None,
        cursor: Some(context.row(results.plan)).filter(|&row| row > 0),
    }
}

/// The map beside the thickness distribution, and the field that colours the map.
fn map_and_distribution(context: &Context, section: &SectionPlot, summary: &Summary) -> Vec<Block> {
    let map = TrackMap::new(context, section);
    let mut figures: Vec<Figure> = map.iter().filter_map(TrackMap::figure).collect();
    if let Some(total) = &summary.total
        && section.results.plan.survey().is_some()
    {
        figures.push(track::distribution(total, "Thickness, snow included (m)"));
    }
    let mut blocks = vec![Block::figures(figures)];
    blocks.extend(map.as_ref().map(TrackMap::colour_field));
    blocks
}

fn without_snow(summary: &Summary) -> Option<Figure> {
    Some(Figure {
        title: "Ice without snow".into(),
        ..track::distribution(summary.without_snow.as_ref()?, "Ice thickness (m)")
    })
}

fn against_holes(check: &HoleCheck) -> Option<Figure> {
    let score = HoleScore::new(&check.holes)?;
    let title = format!(
        "Against {}{}: bias {} m, rms {} m",
        counted(check.holes.len(), "drill hole"),
        match check.usage {
            HoleUse::Unused => "",
            HoleUse::LeftOutInTurn => ", each left out in turn",
            HoleUse::Priors => ", which were priors",
        },
        significant(score.bias_m, 2),
        significant(score.rms_m, 2),
    );
    Some(track::against_holes(&title, &check.holes))
}

pub fn section(context: &Context, results: Results) -> Vec<Block> {
    let summary = context.memo("summary", (), || Summary::new(results));
    let shows_exponential = context.dataset.exponential.origin.is_some();
    let curve = shows_exponential
        .then(|| context.exponential().ok())
        .flatten();
    let section = SectionPlot {
        exponential: curve.as_deref(),
        ..section_plot(context, results)
    };
    let findings = findings::findings(context, results);
    let mut blocks = headline::headline(context, results, &summary);
    blocks.extend(findings::notices(&findings));
    blocks.extend(ridges::warnings(results));
    blocks.push(Block::Figure(section.figure()));
    blocks.extend(ridges::table(context, results, section.window));
    blocks.push(headline::tally(context, results, &summary));
    blocks.extend(findings::details(&findings));
    blocks.extend(assumptions(context, results));
    blocks.extend(map_and_distribution(context, &section, &summary));
    let comparisons = [without_snow(&summary), against_holes(&summary.holes)];
    blocks.push(Block::figures(comparisons.into_iter().flatten()));
    blocks
}
