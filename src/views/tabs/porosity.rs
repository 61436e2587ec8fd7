//! The Porosity tab: Archie's law for the ice, and the platelet layer's conductivity and ice volume.

use super::platelet_site::platelet_site;
use crate::Result;
use crate::analysis::porosity::{PorosityLaws, PorositySummary, platelet_ice_fraction, why_none};
use crate::figures::section::{Colouring, SectionPlot};
use crate::ice::typical;
use crate::inversion::{Derived, Plan, Results};
use crate::numeric::text::rough;
use crate::project::IceSettings;
use crate::screen::setting::{self, ViewChoice};
use crate::screen::{Axis, Block, Figure, Ink, Mark, Panel, Shape, Stroke};
use crate::survey::{Field, Measured};
use crate::views::context::Context;
use crate::views::section_view::section_plot;

/// What the calculator starts from, in S/m.
const EXAMPLE_ICE_S_M: f64 = 0.06;
const EXAMPLE_ERROR_S_M: f64 = 0.01;
const EXAMPLE_PLATELET_S_M: f64 = 1.154;

fn percent(porosity: Option<Measured>) -> String {
    porosity.map_or("unresolved".into(), |Measured { value, error }| {
        format!("{:.1} ± {:.1} %", 100.0 * value, 100.0 * error)
    })
}

fn has_platelet_ice(plan: &Plan) -> bool {
    plan.kind
        .preset()
        .is_some_and(|preset| preset.derives(Derived::PlateletIce))
}

fn headline(plan: &Plan, summary: &PorositySummary) -> Block {
    let mut facts = vec![("Median porosity of the ice".into(), percent(summary.ice))];
    if has_platelet_ice(plan) {
        let fraction = rough(summary.platelets.map(|ice| ice.fraction));
        let volume = rough(summary.platelets.map(|ice| ice.volume_m3_m2));
        facts.push(("Ice fraction of the platelet layer".into(), fraction));
        facts.push(("Platelet ice per area".into(), format!("{volume} m³/m²")));
    }
    Block::Facts(facts)
}

/// A panel on the section's axis.
fn under(section: &SectionPlot, x_label: &str, y_label: &str, marks: Vec<Mark>) -> Panel {
    Panel {
        x: Axis::exact(x_label, section.window),
        zoom: Some(section.along.whole()),
        ..Panel::around(("", false), (y_label, false), marks)
    }
}

fn ice_panel(section: &SectionPlot, laws: PorosityLaws, x_label: &str) -> Panel {
    let line = |name: &str, ink, stroke, errors_above: f64| {
        let points = section.line(|row| {
            let porosity = laws.of_ice(section.results.station(row))?;
            Some(100.0 * (porosity.value + errors_above * porosity.error))
        });
        Mark::new(name, ink, Shape::Line(stroke), points)
    };
    let marks = vec![
        line("", Ink::Muted, Stroke::Thin, -1.0),
        line("± 1σ", Ink::Muted, Stroke::Thin, 1.0),
        line("", Ink::Series(0), Stroke::Bold, 0.0),
    ];
    under(section, x_label, "Ice porosity (%)", marks)
}

fn platelet_panel(section: &SectionPlot, laws: PorosityLaws) -> Panel {
    let volumes = section.line(|row| {
        Some(
            laws.platelet_ice(section.results.station(row))?
                .volume_m3_m2,
        )
    });
    let line = Mark::new("", Ink::Series(2), Shape::Line(Stroke::Bold), volumes);
    under(
        section,
        section.along.label,
        "Platelet ice (m³/m²)",
        vec![line],
    )
}

fn figure(context: &Context, results: Results, laws: PorosityLaws) -> Figure {
    let section = SectionPlot {
        colouring: Colouring::Porosity(laws),
        shows_sensitivity: false,
        ..section_plot(context, results)
    };
    let panels = if has_platelet_ice(results.plan) {
        vec![
            section.section_panel("").band(0.0, 0.42),
            ice_panel(&section, laws, "").band(0.42, 0.67),
            platelet_panel(&section, laws).band(0.67, 1.0),
        ]
    } else {
        vec![
            section.section_panel("").band(0.0, 0.55),
            ice_panel(&section, laws, section.along.label).band(0.55, 1.0),
        ]
    };
    Figure {
        title: "Porosity section".into(),
        heights: [520.0; 2],
        panels,
    }
}

fn calculator(context: &Context, laws: PorosityLaws) -> Result<Block> {
    let mut fields = Vec::new();
    // Adds a field, and gives its value: `None` if that is not a number.
    let mut ask = |choice: ViewChoice, label: &str, example: f64, help: &str| {
        fields.push(
            context
                .form
                .text(setting::Shown(choice), (label, "S/m"), example, help),
        );
        match context.choice(choice) {
            "" => Some(example),
            typed => typed.replace(',', ".").parse().ok(),
        }
    };
    let ice_s_m = ask(
        ViewChoice::IceConductivity,
        "Ice",
        EXAMPLE_ICE_S_M,
        "A bulk conductivity.",
    );
    let error_s_m = ask(
        ViewChoice::IceConductivityError,
        "Its error",
        EXAMPLE_ERROR_S_M,
        "1σ.",
    );
    let platelet_s_m = ask(
        ViewChoice::PlateletConductivity,
        "Platelet layer",
        EXAMPLE_PLATELET_S_M,
        "At most the water's.",
    );

    let water_s_m = typical::water_or_typical(context.dataset.inversion.water_s_m)?;
    let porosity = ice_s_m.zip(error_s_m).and_then(|(ice_s_m, error_s_m)| {
        Some(Measured {
            value: laws.ice.porosity(ice_s_m)?,
            error: laws.ice.porosity_error(ice_s_m, error_s_m)?,
        })
    });
    let fraction =
        platelet_s_m.and_then(|own| platelet_ice_fraction(own, water_s_m, laws.platelet_exponent));
    let answers = Block::facts([
        ("Porosity", percent(porosity)),
        ("Platelet ice fraction", rough(fraction)),
    ]);
    Ok(Block::fold(
        "From a conductivity that you type",
        vec![Block::Row(fields), answers],
    ))
}

pub fn porosity(context: &Context) -> Result<Vec<Block>> {
    let (results, dataset) = (context.needs_results()?, context.dataset);
    let is_drilled =
        dataset.known.platelet_m.is_some() || context.survey()?.track.has(Field::Platelet);
    let mut blocks = if is_drilled {
        platelet_site(context)?
    } else {
        Vec::new()
    };
    let laws = dataset.ice.porosity_laws()?;
    let summary = context.memo("porosity", (), || laws.summarise(results));
    let reason = why_none(results.plan);
    blocks.extend(reason.map(Block::warning));
    if reason.is_none() || summary.platelets.is_some() {
        blocks.extend([
            headline(results.plan, &summary),
            Block::Figure(figure(context, results, laws)),
            Block::text("Grey is a conductivity that the data do not resolve."),
        ]);
    }
    blocks.push(calculator(context, laws)?);
    Ok(blocks)
}

pub fn settings(context: &Context) -> Vec<Block> {
    let form = &context.form;
    let laws = vec![
        Block::Heading("Archie's law".into()),
        form.text(
            setting::BrineConductivity,
            ("Brine conductivity", "S/m"),
            "",
            "4.69 is winter first-year ice of the Weddell Sea.",
        ),
        form.text(
            setting::BrineError,
            ("Its error", "S/m"),
            "",
            "1σ; it goes into the porosity's error.",
        ),
        form.text(
            setting::IceExponent,
            ("Cementation exponent m", ""),
            "",
            "Published values for sea ice run from 1.55 to 2.2.",
        ),
        form.text(setting::IceExponentError, ("Error of m", ""), "", "1σ."),
        form.text(
            setting::PlateletExponent,
            ("Exponent for platelets", ""),
            IceSettings::PLATELET_EXPONENT,
            "With sea water between them; 1.5 to 2.5.",
        ),
        Block::Heading("Platelet conductivity at a drilled site".into()),
    ];
    [laws, super::calibrate::known_ice(context, typical::ICE_S_M)].concat()
}
