//! A result's assumptions and settings in words.

use super::set_up::provisional_sentence;
use super::{Dataset, Processed, Project, Workspace};
use crate::earth::ParameterName;
use crate::inversion::{Errors, ModelKind, Plan, Quantity};
use crate::numeric::text::{counted, short};
use crate::survey::{Data, EmSurvey, Field, Instrument};
use crate::{Keyed, Orientation, VERSION};

pub fn describe_sensor(survey: &EmSurvey) -> String {
    let in_use = Orientation::ALL
        .iter()
        .filter(|&&one| survey.pairs.iter().any(|pair| pair.coil.orientation == one));
    let orientations: Vec<String> = in_use.map(|one| one.key().to_uppercase()).collect();
    let height = if survey.track.has(Field::Height) {
        "at the file's heights".into()
    } else {
        format!("{} m above the surface", short(survey.height_m))
    };
    format!(
        "{}, {}, {height}.",
        Instrument::title(&survey.instrument.name),
        orientations.join(" and ")
    )
}

/// The sensor, its calibration and channels, and what processing did.
pub fn sensor_sentences(processed: &Processed, errors: Errors) -> Vec<String> {
    let survey = &processed.survey;
    let calibration = match &processed.calibration {
        Some(name) => format!("Calibration: {name}. Its errors are in the intervals."),
        None if errors == Errors::Field => "No calibration file is in use.".into(),
        None => "Uncalibrated: the intervals hold the sensor's noise, but no error of gain, phase or zero level.".into(),
    };
    let mut sentences = vec![describe_sensor(survey), calibration];
    let unused: Vec<&str> = survey
        .channels()
        .filter(|&channel| !survey.is_used(channel))
        .map(|channel| survey.name(channel))
        .collect();
    if !unused.is_empty() {
        let has_zero = survey.instrument.inphase_zeroed || survey.is_calibrated();
        let why = if has_zero {
            ""
        } else {
            " The in-phase has no known zero until it is calibrated."
        };
        sentences.push(format!("Not used: {}.{why}", unused.join(", ")));
    }
    sentences.extend(processed.notes.iter().cloned());
    sentences
}

fn model_sentence(plan: &Plan) -> String {
    let layers = counted(plan.layout().layer_count(), "layer");
    let model = match plan.kind {
        ModelKind::Layers => layers,
        ModelKind::Smooth => format!("smooth, {layers}"),
        named => named.label().to_lowercase(),
    };
    format!(
        "Model: {model}{}.",
        if plan.is_lateral() {
            ", laterally constrained"
        } else {
            ""
        }
    )
}

/// The parameters that no row solves for. A smooth model's thicknesses are only its grid.
fn fixed_sentence(plan: &Plan) -> Option<String> {
    let setup = plan.setup(0);
    let is_grid = |one: &Quantity| {
        plan.kind == ModelKind::Smooth && matches!(one.parameter, ParameterName::Thickness(_))
    };
    let fixed = plan
        .quantities
        .iter()
        .filter(|one| setup.place_among_free(one.parameter).is_none() && !is_grid(one));
    let phrase = |one: &Quantity| {
        let value = short(one.convert(setup.parameter(one.parameter).value));
        format!("{} {value} {}", one.label.to_lowercase(), one.unit)
            .trim_end()
            .to_string()
    };
    let phrases: Vec<String> = fixed.map(phrase).collect();
    (!phrases.is_empty()).then(|| format!("Fixed: {}.", phrases.join(", ")))
}

/// The guesses and oddities of one file that could change a result.
fn doubts_of(workspace: &Workspace, project: &Project, dataset: &Dataset) -> Vec<String> {
    let Ok(import) = workspace.import(dataset) else {
        return Vec::new();
    };
    let mut sentences = [import.report.idle_options.clone(), import.report.warnings()].concat();
    if let Data::Em(log) = &import.data
        && let Ok(processed) = workspace.processed(project, dataset)
    {
        sentences.extend(dataset.sensor.doubts(log, &processed.survey));
    }
    sentences
}

/// The same for a data set and, under their names, for the files that it uses.
pub fn doubts(workspace: &Workspace, project: &Project, dataset: &Dataset) -> Vec<String> {
    let mut sentences = doubts_of(workspace, project, dataset);
    for used in project.used_by(dataset) {
        let own = doubts_of(workspace, project, used).into_iter();
        sentences.extend(own.map(|sentence| format!("{}: {sentence}", used.name)));
    }
    sentences
}

/// What the results rest on, a sentence each.
pub fn assumptions(
    workspace: &Workspace,
    project: &Project,
    dataset: &Dataset,
    plan: &Plan,
) -> Vec<String> {
    let mut sentences = Vec::new();
    if dataset.synthetic {
        sentences.push("These data are synthetic.".into());
    }
    sentences.extend(provisional_sentence(workspace, dataset));
    sentences.extend(doubts(workspace, project, dataset));
    if let Ok(processed) = workspace.processed(project, dataset) {
        sentences.extend(sensor_sentences(&processed, plan.settings.errors));
    }
    sentences.push(model_sentence(plan));
    sentences.extend(fixed_sentence(plan));
    if plan.fixes_conductivities() {
        sentences
            .push("One coil pair cannot tell conductivity from thickness, so the conductivities are fixed.".into());
    }
    if !plan.soundings.is_empty() {
        sentences.push(format!(
            "DC errors are the file's, and at least {} %.",
            short(100.0 * plan.error_floor)
        ));
    }
    sentences.extend(super::priors::sentences(plan));
    sentences.extend(plan.notes.iter().cloned());
    sentences.extend(
        plan.unknown
            .iter()
            .map(|name| format!("This model has no {name}, so the setting for it is not used.")),
    );
    sentences
}

/// The version, the assumptions and every setting that is not a default, for the head of an export.
pub fn settings_lines(
    workspace: &Workspace,
    project: &Project,
    dataset: &Dataset,
    plan: &Plan,
) -> Vec<String> {
    fn flatten(path: &str, value: &serde_json::Value, lines: &mut Vec<String>) {
        match value.as_object() {
            Some(fields) => fields
                .iter()
                .for_each(|(key, field)| flatten(&format!("{path}.{key}"), field, lines)),
            None => lines.push(format!(
                "{} = {}",
                &path[1..],
                value.as_str().map_or(value.to_string(), String::from)
            )),
        }
    }
    let mut lines = vec![format!("Icesonde {VERSION}: {}", dataset.name)];
    lines.extend(assumptions(workspace, project, dataset, plan));
    lines.extend(
        project
            .used_by(dataset)
            .map(|used| format!("Used with it: {}", used.name)),
    );
    let settings = Dataset {
        id: 0,
        name: String::new(),
        file: String::new(),
        about: String::new(),
        uses: Vec::new(),
        ..dataset.clone()
    };
    flatten("", &settings.to_json(), &mut lines);
    lines
}
