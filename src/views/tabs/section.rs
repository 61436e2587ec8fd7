//! The Section tab.

use crate::analysis::summary::{HoleCheck, HoleScore, HoleUse, Summary};
use crate::figures::section::SectionPlot;
use crate::figures::track;
use crate::inversion::Results;
use crate::numeric::text::{counted, significant};
use crate::process::exponential::Curve;
use crate::screen::{Block, Figure};
use crate::views::assumptions::assumptions;
use crate::views::context::Context;
use crate::views::ridges;
use crate::views::section_view::{section_figure, section_plot};
use crate::views::track_map::TrackMap;
use crate::views::{findings, headline};
use std::rc::Rc;

pub fn thickness_distribution(summary: &Summary) -> Option<Figure> {
    let label = "Thickness, snow included (m)";
    Some(track::distribution(summary.total.as_ref()?, label))
}

/// The exponential, once the user has set one up.
pub fn drawn_exponential(context: &Context) -> Option<Rc<Curve>> {
    context.dataset.exponential.origin.as_ref()?;
    context.exponential().ok()
}

/// The map beside the thickness distribution, and the field that colours the map.
fn map_and_distribution(context: &Context, section: &SectionPlot, summary: &Summary) -> Vec<Block> {
    let map = TrackMap::new(context, section);
    let mut figures: Vec<Figure> = map.iter().filter_map(TrackMap::figure).collect();
    let map = map.filter(|_| !figures.is_empty());
    if section.results.plan.survey().is_some() {
        figures.extend(thickness_distribution(summary));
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
    let curve = drawn_exponential(context);
    let section = SectionPlot {
        exponential: curve.as_deref(),
        ..section_plot(context, results)
    };
    let findings = findings::findings(context, results);
    let mut blocks = headline::headline(context, results, &summary);
    blocks.extend(findings::notices(&findings));
    blocks.extend(ridges::warnings(results));
    blocks.push(Block::Figure(section_figure(context, &section)));
    blocks.push(Block::Figure(section.fit_figure()));
    blocks.extend(ridges::table(context, results, section.window));
    blocks.push(headline::tally(context, results, &summary));
    blocks.extend(findings::details(&findings));
    blocks.extend(assumptions(context, results));
    blocks.extend(map_and_distribution(context, &section, &summary));
    let comparisons = [without_snow(&summary), against_holes(&summary.holes)];
    blocks.push(Block::figures(comparisons.into_iter().flatten()));
    blocks
}
