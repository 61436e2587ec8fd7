//! Which figure is written, and how it is printed.

use crate::refusal::{Result, refuse_if};
use clap::{Args, ValueEnum};
use icesonde::Keyed;
use icesonde::drawing::{Print, svg};
use icesonde::inversion::{ModelKind, Plan, Results};
use icesonde::project::{Project, Study, View};
use icesonde::screen::setting::ViewChoice;
use icesonde::views::section_view::{SectionColour, has_sensitivity};
use icesonde::views::{FigureName, figure_file};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Which {
    /// The layers along the track
    Section,
    /// The misfit and the readings along the track
    Fit,
    /// One station's data and model
    Sounding,
    /// The track, coloured by thickness
    Map,
    /// The thickness distribution
    Distribution,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Colour {
    /// What each layer is made of; for unnamed layers, one scale of conductivity
    Layers,
    /// Each fitted layer on a scale of its own
    Conductivity,
    /// By Archie's law
    Porosity,
}

impl From<Colour> for SectionColour {
    fn from(colour: Colour) -> Self {
        match colour {
            Colour::Layers => Self::Layers,
            Colour::Conductivity => Self::Conductivity,
            Colour::Porosity => Self::Porosity,
        }
    }
}

fn width_mm(text: &str) -> std::result::Result<f64, String> {
    let width_mm = match text {
        "single" => Print::SINGLE_COLUMN_MM,
        "double" => Print::DOUBLE_COLUMN_MM,
        number => (number.parse()).map_err(|_| "give single, double or a number of millimetres")?,
    };
    Print::new(width_mm, None).map_err(|error| error.to_string())?;
    Ok(width_mm)
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "With --export figure")]
pub struct FigureFlags {
    /// Which one [default: the section, or the sounding of a single station or an ice shelf]
    #[arg(long, value_name = "WHICH")]
    figure: Option<Which>,
    /// In print: single (85 mm), double (180 mm) or millimetres; the type is 8 pt at any [default: double]
    #[arg(long, value_name = "WIDTH", value_parser = width_mm)]
    figure_width: Option<f64>,
    /// The sounding or station to draw, counted from 1 [default: the first, or the one that was open]
    #[arg(long, value_name = "N")]
    figure_station: Option<usize>,
    /// What the section's colours show
    #[arg(long, value_name = "WHAT")]
    colour_by: Option<Colour>,
    /// Draw on the section how deep the data see
    #[arg(long)]
    sensitivity: bool,
    /// Leave out the caption with the settings
    #[arg(long)]
    no_caption: bool,
}

impl FigureFlags {
    pub fn is_given(&self) -> bool {
        *self != Self::default()
    }

    fn name(&self, plan: &Plan) -> FigureName {
        match self.figure {
            Some(Which::Section) => FigureName::Section,
            Some(Which::Fit) => FigureName::Fit,
            Some(Which::Sounding) => FigureName::Sounding,
            Some(Which::Map) => FigureName::Map,
            Some(Which::Distribution) => FigureName::Distribution,
            None if self.figure_station.is_none() && has_section(plan) => FigureName::Section,
            None => FigureName::Sounding,
        }
    }

    pub fn check_applies(&self, study: &Study, plan: &Plan) -> Result {
        let name = self.name(plan);
        refuse_if(
            name != FigureName::Sounding && !has_section(plan),
            "a figure of the whole line",
            "a model of layers with two stations or more",
        )?;
        refuse_if(
            self.figure_station.is_some() && name != FigureName::Sounding,
            "--figure-station",
            "--figure sounding",
        )?;
        let rows = plan.rows();
        if let Some(number) = self
            .figure_station
            .filter(|number| !(1..=rows).contains(number))
        {
            return Err(format!("--figure-station must be from 1 to {rows}, not {number}").into());
        }
        refuse_if(
            (self.colour_by.is_some() || self.sensitivity) && name != FigureName::Section,
            "--colour-by or --sensitivity",
            "--figure section",
        )?;
        refuse_if(
            self.sensitivity && !has_sensitivity(plan),
            "--sensitivity",
            "a model of layers",
        )?;
        let is_unsuited =
            |colour| self.colour_by == Some(colour) && !SectionColour::from(colour).suits(plan);
        refuse_if(
            is_unsuited(Colour::Conductivity),
            "--colour-by conductivity",
            "a preset with a fitted conductivity, or up to three unnamed layers",
        )?;
        refuse_if(
            is_unsuited(Colour::Porosity),
            "--colour-by porosity",
            "sea ice whose conductivity is measured",
        )?;
        if self.colour_by == Some(Colour::Porosity) {
            study.main().ice.porosity_laws()?;
        }
        Ok(())
    }

    /// A project's own view if it is of this data set, with what the flags change.
    fn view(&self, study: &Study) -> View {
        let (stored, id) = (&study.project.view, study.main().id);
        let mut view = match stored.dataset {
            Some(open) if open == id => stored.clone(),
            _ => View::of_dataset(id),
        };
        view.row = self.figure_station.map_or(view.row, |number| number - 1);
        let colour = self
            .colour_by
            .map(|colour| SectionColour::from(colour).key());
        for (choice, value) in [
            (ViewChoice::SectionColour, colour),
            (ViewChoice::Sensitivity, self.sensitivity.then_some("true")),
        ] {
            (view.choices).extend(value.map(|value| (choice.key().into(), value.into())));
        }
        view
    }

    pub fn svg(&self, study: &Study, results: Results) -> Result<String> {
        let project = Project {
            view: self.view(study),
            ..study.project.clone()
        };
        let (figure, settings) = figure_file(study, &project, results, self.name(results.plan))?;
        let print = Print::new(
            self.figure_width.unwrap_or(Print::DOUBLE_COLUMN_MM),
            Some(settings).filter(|_| !self.no_caption),
        )?;
        Ok(svg(&figure, &print))
    }
}

fn has_section(plan: &Plan) -> bool {
    plan.rows() > 1 && plan.kind != ModelKind::IceShelf
}
