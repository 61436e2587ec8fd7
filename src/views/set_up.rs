//! The card that asks what a file does not say, and the line that stands for it once it is confirmed.

use crate::Keyed;
use crate::analysis::statistics::Statistics;
use crate::project::set_up::{
    Agreement, Alternative, Consequence, CrewSetUp, Trials, Unsaid, kind_of_file,
};
use crate::project::{Tab, describe_sensor};
use crate::screen::setting::{self, SensorOwner};
use crate::screen::{Action, Answer, Answers, Block, Button};
use crate::survey::Data;
use crate::views::context::Context;

pub fn action(alternative: &Alternative) -> Action {
    let owner = SensorOwner::Dataset;
    match alternative {
        Alternative::Instrument(name) => Action::Several(vec![
            Action::set(setting::InstrumentName(owner), name.clone()),
            Action::clear(setting::Custom(owner)),
            Action::clear(setting::CoilSpacing),
        ]),
        Alternative::Orientation(orientation) => {
            Action::set(setting::SensorOrientation(owner), *orientation)
        }
        Alternative::Height(height_m) => Action::set(setting::SensorHeight(owner), *height_m),
        Alternative::Water(water_s_m) => Action::set(setting::WaterConductivity, *water_s_m),
        Alternative::Unit(unit) => Action::set(setting::EmUnit, *unit),
        Alternative::WithoutChannel(name) => {
            Action::set(setting::ChannelInUse(name.clone()), false)
        }
    }
}

/// For each question. Empty if the survey cannot be tried.
fn consequences(
    context: &Context,
    questions: &[Unsaid],
    statistics: &Statistics,
) -> Vec<Consequence> {
    let Context {
        workspace,
        project,
        dataset,
        ..
    } = *context;
    let poor_share = statistics.poor_fits.map_or(0.0, |poor| poor.share);
    let plan = workspace.plan(project, dataset).ok();
    let trials = plan
        .and_then(|plan| Trials::new(workspace, project, dataset, &plan)?.matched_to(poor_share));
    trials.map_or(Vec::new(), |trials| trials.consequences(questions))
}

fn consequence_text(consequence: &Consequence, median_m: f64) -> String {
    let then_m = consequence
        .change_m
        .map(|change_m| (median_m + change_m).max(0.0));
    match (consequence.agreement, then_m) {
        (Agreement::RuledOut, _) => "ruled out".into(),
        (Agreement::FitsPoorly, Some(then_m)) => format!("{then_m:.2} m, poor fit"),
        (Agreement::Fits, Some(then_m)) => format!("median {then_m:.2} m"),
        (_, None) => String::new(),
    }
}

/// A row for each question. `statistics` are those of the finished inversion; until then no answer has a consequence.
fn rows(context: &Context, statistics: Option<&Statistics>) -> Vec<Block> {
    let (dataset, import) = (context.dataset, context.import());
    let Ok(Data::Em(log)) = import.as_ref().map(|import| &import.data) else {
        return Vec::new();
    };
    let questions = Unsaid::of(context.workspace, dataset);
    let known = context.memo("consequences", statistics.is_some(), || {
        statistics.map_or(Vec::new(), |statistics| {
            consequences(context, &questions, statistics)
        })
    });
    let row = |&unsaid: &Unsaid| {
        let in_force = Alternative::in_force(unsaid, log, dataset);
        let answer = |alternative: Alternative| {
            let found = known.iter().find(|known| known.answer == alternative);
            let is_in_force = alternative == in_force;
            // An instrument that is in force may be the user's own, which has no built-in name to set.
            let choose = match alternative {
                Alternative::Instrument(_) if is_in_force => Action::Several(Vec::new()),
                _ => action(&alternative),
            };
            Answer {
                button: Button::new(alternative.label(), choose).strong(is_in_force),
                consequence: found
                    .zip(statistics)
                    .map_or(String::new(), |(found, statistics)| {
                        consequence_text(found, statistics.median.value)
                    }),
                is_ruled_out: found.is_some_and(|found| found.agreement == Agreement::RuledOut),
            }
        };
        let answers = Block::Answers(Answers {
            question: unsaid.label().into(),
            answers: Alternative::answers(unsaid, log, dataset)
                .into_iter()
                .map(answer)
                .collect(),
        });
        let (form, height) = (&context.form, setting::SensorHeight(SensorOwner::Dataset));
        let typed = match unsaid {
            Unsaid::Height => Some(form.text(height, ("Another height", "m"), "other", "")),
            Unsaid::Water => Some(form.text(
                setting::WaterConductivity,
                ("Other water", "S/m"),
                "other",
                "",
            )),
            Unsaid::Instrument | Unsaid::Orientation => None,
        };
        Block::Row([answers].into_iter().chain(typed).collect())
    };
    questions.iter().map(row).collect()
}

pub fn is_provisional(context: &Context) -> bool {
    context.dataset.unconfirmed && !Unsaid::of(context.workspace, context.dataset).is_empty()
}

/// What this device remembers for files like this one, and the button that changes that.
fn memory(context: &Context) -> (&'static str, Button) {
    let (workspace, dataset) = (context.workspace, context.dataset);
    let remembered = kind_of_file(workspace, dataset)
        .and_then(|kind| context.snapshot.saved_items.set_ups.get(&kind));
    if is_provisional(context) {
        let text = "The file does not say. Choose, then confirm.";
        (
            text,
            Button::new("Confirm", Action::ConfirmSetUp).strong(true),
        )
    } else if remembered == Some(&CrewSetUp::of(workspace, dataset)) {
        let text = "This device uses this set-up for every new file of this kind.";
        (text, Button::new("Forget it", Action::ForgetSetUp))
    } else {
        let text = "This device can use this set-up for every new file of this kind.";
        (text, Button::new("Remember it", Action::ConfirmSetUp))
    }
}

/// `None` if the file leaves nothing unsaid.
pub fn card(context: &Context, statistics: Option<&Statistics>) -> Option<Block> {
    let (rows, (text, button)) = (rows(context, statistics), memory(context));
    let head = Block::Row(vec![Block::text(text), Block::Buttons(vec![button])]);
    (!rows.is_empty()).then(|| Block::Card("Set-up".into(), [vec![head], rows].concat()))
}

/// "EM31-SH (2 m), VCP, 0.15 m above the surface. Water of 2.5 S/m."
pub fn sentence(context: &Context) -> Option<String> {
    let sensor = describe_sensor(&*context.survey().ok()?);
    let has_water = Unsaid::of(context.workspace, context.dataset).contains(&Unsaid::Water);
    let water = Alternative::Water(context.dataset.inversion.water_s_m).phrase();
    Some(if has_water {
        format!("{} Over {water}.", sensor)
    } else {
        sensor
    })
}

/// Above a result: the card while that is provisional, and afterwards one line.
pub fn above_result(context: &Context, statistics: Option<&Statistics>) -> Option<Block> {
    if is_provisional(context) {
        return card(context, statistics);
    }
    let change = Button::new("Change", Action::set(setting::OpenTab, Tab::SetUp));
    Some(Block::Row(vec![
        Block::text(sentence(context)?),
        Block::Buttons(vec![change]),
    ]))
}
