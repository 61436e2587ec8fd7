//! The Sounding tab: one station, with a model that can be dragged.

use crate::Keyed;
use crate::analysis::appraisal::{misfit, second_solution};
use crate::analysis::layer_count::LayerCount;
use crate::earth::{Model, ParameterName};
use crate::figures::sounding::{DrawnModel, FITTED, SoundingPlot, TRIAL};
use crate::inversion::{ModelKind, Plan, Quantity, Results, StationResult, Status};
use crate::numeric::text::{counted, rough};
use crate::project::json;
use crate::screen::{Action, Block, Button, Figure, Ink, TextSetting, sentence, setting};
use crate::survey::{Channel, Data, DcSounding};
use crate::views::assumptions::assumptions;
use crate::views::context::Context;
use crate::views::findings;
use crate::views::ridges;
use crate::views::side;
use crate::views::station::{appraisal, fit_facts, percent_suffix, stepper};
use std::ops::Range;

/// The thicknesses and conductivities that a response can be computed for.
const TRIABLE: Range<f64> = 0.0..1e15;

fn dc_soundings(station: StationResult<'_>) -> &[DcSounding] {
    station
        .plan
        .soundings
        .get(station.row)
        .map_or(&[], Vec::as_slice)
}

/// For each datum: leaves a DC reading out, or switches an EM channel off; or takes either back.
fn taps(context: &Context, station: StationResult) -> Vec<Action> {
    let (plan, mut taps) = (station.plan, Vec::new());
    for sounding in dc_soundings(station) {
        let toggle = |number| side::toggle_reading(context, &sounding.name, number);
        taps.extend((1..=sounding.readings.len()).map(toggle));
    }
    if let Some(survey) = plan.survey().filter(|_| !plan.settings.together) {
        for channel in plan.surveys[0]
            .pairs
            .iter()
            .copied()
            .flat_map(Channel::both_of)
        {
            let setting = setting::ChannelInUse(survey.name(channel).into());
            taps.push(Action::set(setting, !survey.is_used(channel)));
        }
    }
    taps
}

/// The models of this station that other programs made.
fn imported_models(context: &Context, station: StationResult) -> Vec<Model> {
    let (plan, mut found) = (station.plan, Vec::new());
    let imports = context
        .workspace
        .imports_used(context.project, context.dataset);
    for import in imports.unwrap_or_default() {
        if let Data::Models(models) = &import.data
            && plan.kind != ModelKind::IceShelf
        {
            let is_only_match = models.len() == 1 && plan.rows() == 1;
            let own = models
                .iter()
                .filter(|(name, _)| is_only_match || *name == plan.row_name(station.row));
            found.extend(own.map(|(_, earth)| Model::from_earth(earth)));
        }
    }
    found
}

/// A station's plot, and a sentence on each model in it but the fitted one.
struct Comparison<'a> {
    station: StationResult<'a>,
    plot: SoundingPlot<'a>,
    remarks: Vec<String>,
}

impl<'a> Comparison<'a> {
    fn new(context: &Context, station: StationResult<'a>) -> Self {
        let plot = SoundingPlot {
            site: Some(station.site()),
            soundings: dc_soundings(station),
            taps: taps(context, station),
            ..SoundingPlot::new(station.plan, station.setup())
        };
        let mut comparison = Self {
            station,
            plot,
            remarks: Vec::new(),
        };
        if let Some(best) = station.model() {
            comparison.add_fitted(context, &best);
            comparison.add_imported(context);
            comparison.add_trial(context, best);
        }
        comparison
    }

    fn draw(&mut self, name: &'static str, ink: Ink, model: Model) {
        self.plot.models.push(DrawnModel { name, ink, model });
    }

    fn misfit_text(&self, model: &Model) -> String {
        let misfit = misfit(self.station, model);
        format!("{}{}", rough(misfit.rms), percent_suffix(misfit.percent))
    }

    /// The best model with what shows its uncertainty, and any second solution.
    fn add_fitted(&mut self, context: &Context, best: &Model) {
        let station = self.station;
        if station.plan.kind == ModelKind::Smooth {
            let conductivities = (0..best.layout().layer_count()).map(ParameterName::Conductivity);
            self.plot.intervals = conductivities
                .filter_map(|name| station.estimate(name))
                .collect();
        } else if let Some(appraisal) = &*appraisal(context, station) {
            self.plot.family.clone_from(&appraisal.borrow().family);
            self.plot
                .drag_into(|column| TextSetting::new(setting::TrialValue(column.into())));
        }
        self.draw("Fitted", FITTED, best.clone());
        if let Some(second) = second_solution(station) {
            self.draw("Second solution", Ink::Series(3), second);
        }
    }

    fn add_imported(&mut self, context: &Context) {
        for model in imported_models(context, self.station) {
            self.remarks.push(format!(
                "The imported model has a misfit of {} under the same forward model.",
                self.misfit_text(&model)
            ));
            self.draw("Imported", Ink::Series(4), model);
        }
    }

    /// The best model with the values that the user has dragged or typed over it.
    fn trial_model(&mut self, context: &Context, best: &Model) -> Model {
        let (plan, mut trial) = (self.station.plan, best.clone());
        if self.station.row != context.row(plan) {
            return trial;
        }
        for quantity in &plan.quantities {
            let Some(&value) = context.project.view.trial.get(&quantity.name) else {
                continue;
            };
            if TRIABLE.contains(&quantity.convert(value)) || plan.kind == ModelKind::IceShelf {
                trial[quantity.parameter] = quantity.convert(value);
            } else {
                self.remarks
                    .push(format!("{} cannot be {value}.", quantity.label));
            }
        }
        trial
    }

    /// The last model has the handles and the residuals, so without a trial the best is drawn last once more.
    fn add_trial(&mut self, context: &Context, best: Model) {
        let trial = self.trial_model(context, &best);
        if trial != best {
            self.remarks.push(format!(
                "Your model has a misfit of {}.",
                self.misfit_text(&trial)
            ));
            self.draw("Yours", TRIAL, trial);
        } else if self.plot.models.len() > 1 {
            self.draw("", FITTED, best);
        }
    }

    fn figure(&self) -> Figure {
        self.plot.figure("Sounding")
    }
}

pub fn sounding_figure(context: &Context, station: StationResult) -> Figure {
    Comparison::new(context, station).figure()
}

fn hint(plan: &Plan) -> String {
    let drag = match plan.kind {
        ModelKind::Smooth | ModelKind::IceShelf => "",
        _ => "Drag a layer or type a value to try a model. ",
    };
    let effect = match plan.survey() {
        Some(_) => "switch its channel off for the whole survey",
        None => "leave it out",
    };
    format!("{drag}Tap a point to {effect}.")
}

/// Offers to start the fit from the user's model, or to drop it. `None` if there is none.
fn trial_buttons(context: &Context, station: StationResult) -> Option<Block> {
    let trial = &context.project.view.trial;
    if trial.is_empty() {
        return None;
    }
    let start_from = |quantity: &Quantity| {
        let fitted = station
            .reported(quantity)
            .filter(|_| !station.is_locked(quantity.parameter));
        let value = trial
            .get(&quantity.name)
            .copied()
            .or(fitted.map(|found| found.value))?;
        Some(side::set_value(
            station.plan,
            Some(station.row),
            quantity,
            value,
        ))
    };
    let settable = station
        .plan
        .quantities
        .iter()
        .filter(|one| one.parameter != ParameterName::SensorHeight);
    let discard = Action::clear(setting::TrialModel);
    let mut fit: Vec<Action> = settable.filter_map(start_from).collect();
    fit.push(discard.clone());
    Some(Block::Buttons(vec![
        Button::new("Fit from my model", Action::Several(fit)).strong(true),
        Button::new("Discard my model", discard),
    ]))
}

/// How many layers the open sounding supports, with a button if the model has another number.
fn layer_advice(context: &Context, station: StationResult) -> Vec<Block> {
    let plan = station.plan;
    if !LayerCount::applies_to(plan) {
        return Vec::new();
    }
    // It depends on the readings alone, and is kept while the model's settings change.
    let readings = json(&(
        &plan.setup(station.row).acquisitions,
        plan.site(station.row).data,
    ));
    let memo = context.snapshot.memo;
    let count = memo.get("layer count", readings.to_string(), || {
        LayerCount::new(plan, station.row)
    });
    let Some(count) = &*count else {
        return Vec::new();
    };
    let advice = Block::text(format!("This sounding supports {}.", count.phrase()));
    if count.suggested == plan.layout().layer_count() {
        return vec![advice];
    }
    let scope = if plan.rows() > 1 {
        " for all soundings"
    } else {
        ""
    };
    let label = format!("Use {}{scope}", counted(count.suggested, "layer"));
    let apply = Action::Several(vec![
        Action::set(setting::Layers, count.suggested),
        Action::clear(setting::TrialModel),
    ]);
    let button = Block::Buttons(vec![Button::new(label, apply)]);
    vec![Block::Row(vec![advice, button])]
}

fn trouble(station: StationResult) -> Option<Block> {
    let said = match station.status() {
        Status::Converged | Status::LeftOut => station.note(),
        status => format!("{}. {}", status.label(), station.note()),
    };
    (!said.is_empty()).then(|| Block::warning(sentence(&invalid!("{}", said.trim_end()))))
}

pub fn sounding(context: &Context, results: Results) -> Vec<Block> {
    let station = context.station(results);
    let comparison = Comparison::new(context, station);
    let caption = match comparison.remarks.as_slice() {
        [] => hint(results.plan),
        remarks => remarks.join(" "),
    };
    let mut blocks = stepper(context, results.plan);
    blocks.extend(ridges::layered_notice(station));
    blocks.extend([
        fit_facts(station),
        Block::Figure(comparison.figure()),
        Block::text(caption),
    ]);
    blocks.extend(trial_buttons(context, station));
    blocks.extend(layer_advice(context, station));
    blocks.extend(trouble(station));
    let findings = findings::findings(context, results);
    blocks.extend(findings::notices(&findings));
    // A longer survey has these under its section.
    if results.plan.rows() == 1 {
        blocks.extend(findings::details(&findings));
    }
    blocks.extend(assumptions(context, results));
    blocks
}
