//! The section as the view frames and colours it, and the switches that change that.

use crate::Keyed;
use crate::analysis::porosity::why_none;
use crate::earth::ParameterName;
use crate::figures::along::Along;
use crate::figures::section::{Colouring, Scales, SectionPlot};
use crate::inversion::{ModelKind, Plan, Results};
use crate::screen::setting::{self, ViewChoice};
use crate::screen::{Action, Figure, Switch};
use crate::views::context::Context;

keyed_enum! {
    /// What the user can have a section coloured by.
    SectionColour {
        Layers = "layers", "Layers";
        Conductivity = "conductivity", "Conductivity";
        Porosity = "porosity", "Porosity";
    }
}

impl SectionColour {
    /// Whether these data and this model have such a section.
    pub fn suits(self, plan: &Plan) -> bool {
        let (has_preset, layers) = (plan.kind.preset().is_some(), plan.layout().layer_count());
        let is_fitted = |layer| {
            !plan
                .setup(0)
                .parameter(ParameterName::Conductivity(layer))
                .locked
        };
        match self {
            Self::Layers => true,
            Self::Conductivity if has_preset => (0..layers).any(is_fitted),
            Self::Conductivity => layers <= Colouring::MOST_SCALES,
            Self::Porosity => plan.is_over_ice() && why_none(plan).is_none(),
        }
    }

    fn name(self, plan: &Plan) -> &'static str {
        match (self, plan.kind.preset()) {
            (Self::Layers, Some(_)) => "Ice",
            (Self::Layers, None) if plan.surveys.is_empty() => "Resistivity",
            (Self::Layers, None) => "Conductivity",
            (Self::Conductivity, None) => "Each layer",
            (Self::Conductivity, _) if plan.surveys.is_empty() => "Resistivity",
            _ => self.label(),
        }
    }
}

/// The colourings on offer. Porosity is not while its laws are refused, which the Porosity tab explains.
fn offered(context: &Context, plan: &Plan) -> Vec<(SectionColour, Colouring)> {
    let with_colouring = |&colour: &SectionColour| {
        let colouring = match colour {
            SectionColour::Layers => Colouring::Usual,
            SectionColour::Conductivity => Colouring::Conductivity,
            SectionColour::Porosity => {
                Colouring::Porosity(context.dataset.ice.porosity_laws().ok()?)
            }
        };
        colour.suits(plan).then_some((colour, colouring))
    };
    SectionColour::ALL
        .iter()
        .filter_map(with_colouring)
        .collect()
}

/// A choice that was made for another model gives way to the first, and the switches show that.
fn chosen(context: &Context, plan: &Plan) -> (SectionColour, Colouring) {
    let wanted = context.choice(ViewChoice::SectionColour);
    let mut offered = offered(context, plan).into_iter();
    let found = offered.find(|(colour, _)| colour.key() == wanted);
    found.unwrap_or((SectionColour::Layers, Colouring::Usual))
}

/// Whether sensitivity can be shown. That of a layered model says nothing of a ridge's section.
pub fn has_sensitivity(plan: &Plan) -> bool {
    plan.kind != ModelKind::Ridge
}

/// A smooth model has a value at every depth, so it shows how deep the data see unless that is switched off.
fn shows_sensitivity(context: &Context, plan: &Plan) -> bool {
    let wanted = context.choice(ViewChoice::Sensitivity).parse();
    has_sensitivity(plan) && wanted.unwrap_or(plan.kind == ModelKind::Smooth)
}

pub fn section_plot<'a>(context: &Context, results: Results<'a>) -> SectionPlot<'a> {
    let (plan, along) = (results.plan, Along::new(results.plan));
    SectionPlot {
        results,
        window: along.window(context.project.view.window),
        along,
        scales: *context.memo("scales", (), || Scales::new(results)),
        colouring: chosen(context, plan).1,
        shows_sensitivity: shows_sensitivity(context, plan),
        exponential: None,
        cursor: Some(context.row(plan)).filter(|&row| row > 0),
    }
}

fn switches(context: &Context, plan: &Plan) -> Vec<Switch> {
    let switch = |label: &str, is_on, choice, value: String| Switch {
        label: label.into(),
        is_on,
        action: Action::set(setting::Shown(choice), value),
    };
    let (current, _) = chosen(context, plan);
    let colour = |(colour, _): (SectionColour, Colouring)| {
        let key = colour.key().into();
        switch(
            colour.name(plan),
            colour == current,
            ViewChoice::SectionColour,
            key,
        )
    };
    let mut all: Vec<Switch> = offered(context, plan).into_iter().map(colour).collect();
    if all.len() == 1 {
        all.clear();
    }
    if has_sensitivity(plan) {
        let is_on = shows_sensitivity(context, plan);
        let opposite = (!is_on).to_string();
        all.push(switch(
            "Sensitivity",
            is_on,
            ViewChoice::Sensitivity,
            opposite,
        ));
    }
    all
}

/// With its switches.
pub fn section_figure(context: &Context, section: &SectionPlot) -> Figure {
    let mut figure = section.figure();
    figure.panels[0].switches = switches(context, section.results.plan);
    figure
}
