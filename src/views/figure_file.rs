//! One of the page's figures with its caption, for a program that has no engine.

use crate::Result;
use crate::analysis::summary::Summary;
use crate::figures::section::SectionPlot;
use crate::inversion::Results;
use crate::project::{Project, Study};
use crate::screen::Figure;
use crate::views::caption::caption;
use crate::views::context::Context;
use crate::views::report::with_context;
use crate::views::section_view::section_plot;
use crate::views::tabs::section::{drawn_exponential, thickness_distribution};
use crate::views::tabs::sounding::sounding_figure;
use crate::views::track_map::TrackMap;

#[derive(Clone, Copy, PartialEq)]
pub enum FigureName {
    Section,
    /// The misfit and the readings along the track.
    Fit,
    /// That of the open station.
    Sounding,
    Map,
    Distribution,
}

fn figure(context: &Context, results: Results, name: FigureName) -> Result<Figure> {
    let curve = drawn_exponential(context);
    let section = || SectionPlot {
        exponential: curve.as_deref(),
        ..section_plot(context, results)
    };
    match name {
        FigureName::Section => Ok(section().figure()),
        FigureName::Fit => Ok(section().fit_figure()),
        FigureName::Sounding => Ok(sounding_figure(context, context.station(results))),
        FigureName::Map => TrackMap::new(context, &section())
            .and_then(|map| map.figure())
            .ok_or_else(|| {
                invalid!("there is no map of a straight line, or of a track without positions")
            }),
        FigureName::Distribution => thickness_distribution(&Summary::new(results))
            .ok_or_else(|| invalid!("no station has a thickness, so there is no distribution")),
    }
}

/// The figure as `project` views it, and the settings for its caption.
pub fn figure_file(
    study: &Study,
    project: &Project,
    results: Results,
    name: FigureName,
) -> Result<(Figure, String)> {
    with_context(
        project,
        &study.workspace,
        study.main(),
        results,
        |context| Ok((figure(context, results, name)?, caption(context))),
    )
}
