//! Reads, processes and plans a project's data sets, and remembers each step until what it depends on changes.

mod cache;
mod profiles;
mod set_aside;

pub use set_aside::Fetch;

use super::document::json;
use super::{Dataset, Project};
use crate::formats::{self, Import, Limits};
use crate::inversion::{Inputs, Measurements, Partner, Plan};
use crate::process::calibrate::{self, CalibrationFit, Ground, Steps};
use crate::process::exponential::{Curve, Origin};
use crate::process::{self, Locator, SupportingData, nearest};
use crate::survey::{Channel, Data, EmSurvey, PointKind};
use crate::{Error, Result, VERSION};
use cache::Cache;
use profiles::add_profiles;
use set_aside::SetAside;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Raw files and stored results, by key.
pub type Files = BTreeMap<String, Arc<Vec<u8>>>;

/// Raised whenever stored results change their layout, so that older ones are computed anew.
const RESULTS_LAYOUT: u32 = 5;

pub struct Processed {
    pub survey: Arc<EmSurvey>,
    pub locator: Locator,
    /// The name of the calibration that was applied.
    pub calibration: Option<String>,
    pub notes: Vec<String>,
}

/// A calibration with what it was fitted to.
pub struct FittedCalibration {
    pub survey: EmSurvey,
    pub steps: Steps,
    pub fit: CalibrationFit,
    /// What processing did, such as how many holes found a station.
    pub notes: Vec<String>,
}

pub struct Workspace {
    pub files: Files,
    pub limits: Limits,
    /// By key, in place of their entries in `files`.
    set_aside: Vec<(String, SetAside)>,
    imports: Cache<Import>,
    raw: Cache<EmSurvey>,
    processed: Cache<Processed>,
    plans: Cache<Plan>,
}

fn import_key(dataset: &Dataset) -> String {
    json(&(&dataset.file, &dataset.name, &dataset.read)).to_string()
}

fn survey_key(project: &Project, dataset: &Dataset) -> String {
    let used: Vec<String> = project.used_by(dataset).map(import_key).collect();
    json(&(
        import_key(dataset),
        &dataset.sensor,
        &dataset.processing,
        used,
    ))
    .to_string()
}

fn plan_key(project: &Project, dataset: &Dataset) -> String {
    let used: Vec<String> = project
        .used_by(dataset)
        .map(|used| survey_key(project, used))
        .collect();
    let start = dataset
        .inversion
        .exponential_start
        .then_some((&dataset.exponential, &dataset.known));
    json(&(
        VERSION,
        RESULTS_LAYOUT,
        survey_key(project, dataset),
        used,
        &dataset.inversion,
        start,
    ))
    .to_string()
}

/// Names the data set in an error that does not name a file yet.
fn naming(dataset: &Dataset) -> impl Fn(Error) -> Error {
    |error| match error {
        Error::Invalid(cause) => Error::read(&dataset.name, "", cause),
        Error::Ambiguous { file, question } if file.is_empty() => Error::Ambiguous {
            file: dataset.name.clone(),
            question,
        },
        named => named,
    }
}

impl Workspace {
    pub fn new(files: Files, limits: Limits) -> Self {
        Self {
            files,
            limits,
            set_aside: Vec::new(),
            imports: Cache::new(),
            raw: Cache::new(),
            processed: Cache::new(),
            plans: Cache::new(),
        }
    }

    /// Keeps a file's bytes, and gives their key.
    pub fn store(&mut self, bytes: Vec<u8>) -> String {
        let mut key = format!("{:08x}", crc32fast::hash(&bytes));
        while self.files.get(&key).is_some_and(|other| **other != bytes) {
            key.push('x');
        }
        self.files.insert(key.clone(), Arc::new(bytes));
        key
    }

    /// Frees what was made from data sets that the project no longer has.
    pub fn tidy(&self, project: &Project) {
        self.imports.keep(project);
        self.raw.keep(project);
        self.processed.keep(project);
        self.plans.keep(project);
    }

    /// Frees all that was made from a data set after its file was read. It is made again when it is asked for.
    pub fn release(&self, id: u32) {
        self.raw.forget(id);
        self.processed.forget(id);
        self.plans.forget(id);
    }

    /// Stands for everything that a data set's results depend on, this program's version included.
    pub fn fingerprint(project: &Project, dataset: &Dataset) -> String {
        let fnv = plan_key(project, dataset)
            .bytes()
            .fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
                (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
            });
        format!("results-{fnv:016x}")
    }

    /// Lets go of a file's bytes. `fetch` brings them back if they are asked for.
    pub(super) fn set_aside(&mut self, key: &str, fetch: Fetch) {
        if let Some(bytes) = self.files.remove(key) {
            self.set_aside
                .push((key.into(), SetAside::new(&bytes, fetch)));
        }
    }

    fn aside(&self, dataset: &Dataset) -> Option<&SetAside> {
        let found = self.set_aside.iter().find(|(key, _)| *key == dataset.file);
        found.map(|(_, file)| file)
    }

    /// Lets go of what was read from such files too. It is read again if it is asked for.
    pub fn shed(&self, project: &Project) {
        for dataset in project
            .datasets
            .iter()
            .filter(|one| self.aside(one).is_some())
        {
            self.imports.forget(dataset.id);
        }
    }

    pub fn bytes(&self, dataset: &Dataset) -> Result<&[u8]> {
        if let Some(file) = self.aside(dataset) {
            return file.bytes(&dataset.name);
        }
        let bytes = self.files.get(&dataset.file).map(|bytes| bytes.as_slice());
        bytes.ok_or_else(|| {
            Error::read(
                &dataset.name,
                "",
                "its raw file is missing from the project",
            )
        })
    }

    pub fn import(&self, dataset: &Dataset) -> Result<Arc<Import>> {
        self.imports.get(dataset.id, import_key(dataset), || {
            formats::read(
                &dataset.name,
                self.bytes(dataset)?,
                &dataset.read,
                self.limits,
            )
        })
    }

    fn readings(&self, dataset: &Dataset) -> Result<EmSurvey> {
        match &self.import(dataset)?.data {
            Data::Em(log) => dataset.sensor.survey(log).map_err(naming(dataset)),
            other => Err(Error::read(
                &dataset.name,
                "",
                format!("it is not an EM survey (it holds: {})", other.label()),
            )),
        }
    }

    /// The readings in ppm as the sensor gave them, with the stations that the user has set aside marked.
    pub fn raw(&self, dataset: &Dataset) -> Result<Arc<EmSurvey>> {
        let key = json(&(
            import_key(dataset),
            &dataset.sensor,
            &dataset.processing.left_out,
            &dataset.processing.free_air,
        ));
        self.raw.get(dataset.id, key.to_string(), || {
            let mut survey = self.readings(dataset)?;
            process::flag_stretches(&mut survey, &dataset.processing).map_err(naming(dataset))?;
            Ok(survey)
        })
    }

    /// The raw readings with the drill holes in use, which is what a calibration is fitted to.
    pub fn uncorrected(&self, project: &Project, dataset: &Dataset) -> Result<EmSurvey> {
        self.uncorrected_with_notes(project, dataset, &mut Vec::new())
    }

    fn uncorrected_with_notes(
        &self,
        project: &Project,
        dataset: &Dataset,
        notes: &mut Vec<String>,
    ) -> Result<EmSurvey> {
        let imports = self.imports_used(project, dataset)?;
        let mut survey = self.readings(dataset)?;
        let processing = process::Processing {
            average_m: None,
            free_air: Vec::new(),
            ..dataset.processing.clone()
        };
        process::flag_stretches(&mut survey, &dataset.processing).map_err(naming(dataset))?;
        let supporting_data = SupportingData {
            calibration: None,
            ..supporting_data(&imports)
        };
        Ok(process::run(
            survey,
            &dataset.sensor,
            &processing,
            &supporting_data,
            notes,
        )
        .map_err(naming(dataset))?
        .0)
    }

    /// Fits a calibration to the data set's ladder or drill holes.
    pub fn fit_calibration(
        &self,
        project: &Project,
        dataset: &Dataset,
    ) -> Result<FittedCalibration> {
        let (known, mut notes) = (&dataset.known, Vec::new());
        let survey = self.uncorrected_with_notes(project, dataset, &mut notes)?;
        let mut steps = Steps::gather(&survey, known)?;
        let ground = Ground::new(known, dataset.inversion.water_s_m)?;
        let fit = calibrate::fit(&dataset.name, &survey, &mut steps, known, ground)?;
        Ok(FittedCalibration {
            survey,
            steps,
            fit,
            notes,
        })
    }

    pub fn imports_used(&self, project: &Project, dataset: &Dataset) -> Result<Vec<Arc<Import>>> {
        project
            .used_by(dataset)
            .map(|used| self.import(used))
            .collect()
    }

    pub fn processed(&self, project: &Project, dataset: &Dataset) -> Result<Arc<Processed>> {
        self.processed
            .get(dataset.id, survey_key(project, dataset), || {
                let (imports, mut notes) = (self.imports_used(project, dataset)?, Vec::new());
                let supporting_data = supporting_data(&imports);
                let (survey, locator) = process::run(
                    self.readings(dataset)?,
                    &dataset.sensor,
                    &dataset.processing,
                    &supporting_data,
                    &mut notes,
                )
                .map_err(naming(dataset))?;
                Ok(Processed {
                    survey: Arc::new(survey),
                    locator,
                    calibration: supporting_data
                        .calibration
                        .map(|calibration| calibration.name),
                    notes,
                })
            })
    }

    /// The exponential of one channel, or of the data set's own choice.
    pub fn exponential(
        &self,
        project: &Project,
        dataset: &Dataset,
        channel: Option<Channel>,
    ) -> Result<Curve> {
        let survey = &self.processed(project, dataset)?.survey;
        let ground = Ground::new(&dataset.known, dataset.inversion.water_s_m)?;
        let channel = channel.map_or_else(|| dataset.exponential.channel(survey), Ok);
        channel
            .and_then(|channel| {
                dataset
                    .exponential
                    .curve(survey, channel, &dataset.known, ground)
            })
            .map_err(naming(dataset))
    }

    /// The exponential of each channel in use. Typed coefficients belong to one channel, and give only that.
    pub fn channel_exponentials(&self, project: &Project, dataset: &Dataset) -> Result<Vec<Curve>> {
        if dataset.exponential.origin == Some(Origin::Typed) {
            return Ok(vec![self.exponential(project, dataset, None)?]);
        }
        let survey = &self.processed(project, dataset)?.survey;
        let curve = |channel| self.exponential(project, dataset, Some(channel));
        survey.used_channels().map(curve).collect()
    }

    fn measurements(&self, project: &Project, dataset: &Dataset) -> Result<Option<Measurements>> {
        Ok(match &self.import(dataset)?.data {
            Data::Em(_) => Some(Measurements::Em(
                self.processed(project, dataset)?.survey.clone(),
            )),
            Data::Dc(soundings) => Some(Measurements::Dc(Arc::new(soundings.clone()))),
            _ => None,
        })
    }

    pub fn plan(&self, project: &Project, dataset: &Dataset) -> Result<Arc<Plan>> {
        self.plans.get(dataset.id, plan_key(project, dataset), || {
            self.make_plan(project, dataset).map_err(naming(dataset))
        })
    }

    fn make_plan(&self, project: &Project, dataset: &Dataset) -> Result<Plan> {
        let label = self.import(dataset)?.data.label();
        let measurements = self
            .measurements(project, dataset)?
            .ok_or_else(|| invalid!("it has no DC or EM readings to invert (it holds: {label})"))?;
        let mut inputs = Inputs::alone(&dataset.name, measurements, &dataset.inversion);
        for used in project.used_by(dataset) {
            if let Some(measurements) = self.measurements(project, used)? {
                let matches = match (&inputs.measurements, &measurements) {
                    (Measurements::Em(own), Measurements::Em(other)) => nearest::partners(
                        &own.track,
                        &other.track,
                        &self.processed(project, dataset)?.locator,
                        dataset.processing.reach_m()?,
                    ),
                    _ => None,
                };
                inputs.partners.push(Partner {
                    name: used.name.clone(),
                    measurements,
                    matches,
                });
            } else if let Data::Points(points) = &self.import(used)?.data
                && points.kind == PointKind::Profile
            {
                add_profiles(&mut inputs, &points.track).map_err(naming(used))?;
            }
        }
        if let (Measurements::Em(survey), true) =
            (&inputs.measurements, dataset.inversion.exponential_start)
        {
            let curve = self.exponential(project, dataset, None)?;
            inputs.guesses = (0..survey.track.len())
                .map(|station| curve.thickness_m(survey, station))
                .collect();
        }
        Plan::new(inputs)
    }
}

pub(super) fn supporting_data(imports: &[Arc<Import>]) -> SupportingData<'_> {
    let (mut calibrations, mut points) = (Vec::new(), Vec::new());
    for import in imports {
        match &import.data {
            Data::Calibration(calibration) => calibrations.push(calibration),
            Data::Points(table) => points.push(table),
            _ => {}
        }
    }
    SupportingData {
        calibration: calibrate::combine(&calibrations),
        points,
    }
}
