//! The files that a command reads. They become a project, so a command gives what the page would.

use super::coils;
use super::processing::ProcessingFlags;
use super::read::ReadFlags;
use super::sensor::SensorFlags;
use crate::output::{note, notes};
use crate::refusal::{Result, refuse_if};
use clap::Args;
use icesonde::Error;
use icesonde::formats::{Import, Limits, ReadOptions};
use icesonde::process::Processing;
use icesonde::project::Study;
use icesonde::survey::{Data, Sensor};
use std::path::{Path, PathBuf};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Input {
    pub file: PathBuf,
    #[command(flatten)]
    pub flags: InputFlags,
}

impl Input {
    pub fn open(&self) -> Result<Study> {
        self.flags.open(&self.file)
    }
}

/// All but the main file.
#[derive(Args)]
pub struct InputFlags {
    /// Another file to use: drill holes, snow depths, a GNSS station, a density or temperature profile, or soundings
    /// to invert jointly
    #[arg(long, value_name = "FILE")]
    pub with: Vec<PathBuf>,
    /// From `icesonde calibrate`; several are combined into their mean and scatter
    #[arg(long, value_name = "FILE")]
    pub calibration: Vec<PathBuf>,
    /// The sea water's conductivity [default: 2.7]
    #[arg(long, value_name = "SIGMA")]
    pub water: Option<f64>,
    #[command(flatten)]
    pub sensor: SensorFlags,
    #[command(flatten)]
    pub read: ReadFlags,
    #[command(flatten)]
    pub processing: ProcessingFlags,
}

/// A file's name and bytes.
pub fn read(path: &Path) -> Result<(String, Vec<u8>)> {
    let name = path.display().to_string();
    let refuse = |error: std::io::Error| format!("{name}: {error}");
    Limits::COMMAND_LINE.check_size(&name, std::fs::metadata(path).map_err(refuse)?.len())?;
    let bytes = std::fs::read(path).map_err(refuse)?;
    Ok((name, bytes))
}

/// Tells what became of a file, and refuses flags that it has no use for.
fn report(path: &Path, import: &Import) -> Result {
    if !import.report.idle_options.is_empty() {
        return Err(format!(
            "{}: {}",
            path.display(),
            import.report.idle_options.join(" ")
        )
        .into());
    }
    note(&format!(
        "{}: {}. {}",
        path.display(),
        import.format,
        import.report.summary()
    ));
    notes(import.report.sentences());
    notes(&import.report.assumptions);
    Ok(())
}

/// The plain flags describe the main file, so another file's question is answered with `--answer`.
fn naming_answer(error: Error) -> String {
    let Error::Ambiguous { file, question } = error else {
        return error.to_string();
    };
    let flag = question.option.replace('_', "-");
    let value = match question.choices.join(" or ") {
        choices if choices.is_empty() => "a length in metres".into(),
        choices => choices,
    };
    format!(
        "{file}: {} Answer with --answer '{file}:{flag}=VALUE', where VALUE is {value}.",
        question.text
    )
}

/// Reads a main file and those that go with it, and reports on each.
pub fn open(main: &Path, flags: &ReadFlags, with: &[PathBuf]) -> Result<Study> {
    let (name, bytes) = read(main)?;
    let mut study = Study::new(name, bytes, flags.options())?;
    let import = study.import()?;
    report(main, &import)?;
    notes(import.report.warnings());
    for (path, options) in with.iter().zip(flags.options_of_others(with)?) {
        let (name, bytes) = read(path)?;
        let import = study.add(name, bytes, options).map_err(naming_answer)?;
        report(path, &import)?;
        let warnings = import.report.warnings().into_iter();
        notes(warnings.map(|sentence| format!("{}: {sentence}", path.display())));
    }
    Ok(study)
}

impl InputFlags {
    pub fn open(&self, file: &Path) -> Result<Study> {
        let mut study = open(file, &self.read, &self.with)?;
        for path in &self.calibration {
            let (name, bytes) = read(path)?;
            let import = study.add(name, bytes, ReadOptions::default())?;
            if !matches!(import.data, Data::Calibration(_)) {
                let holds = import.data.label();
                return Err(format!(
                    "{}: it is not a calibration (it holds: {holds})",
                    path.display()
                )
                .into());
            }
            report(path, &import)?;
        }
        study.set_sensor(self.sensor.sensor()?, self.processing.processing())?;
        if !self.sensor.coil.is_empty() {
            let survey = study.first_em_survey().ok_or("--coil needs an EM survey")?;
            coils::check(&self.sensor.coil, &*study.workspace.raw(survey)?)?;
        }
        self.check_applies(&study)?;
        study.main_mut().inversion.water_s_m = self.water;
        Ok(study)
    }

    /// Refuses the flags of an EM survey where the files hold none, or one that they cannot apply to.
    fn check_applies(&self, study: &Study) -> Result {
        if let Some(survey) = study.first_em_survey()
            && let Data::Em(log) = &study.workspace.import(survey)?.data
        {
            let idle = survey.sensor.idle_settings(log);
            return match idle.is_empty() {
                true => Ok(()),
                false => Err(format!("{}: {}", survey.name, idle.join(" ")).into()),
            };
        }
        let needs = "an EM survey";
        refuse_if(
            self.sensor.sensor()? != Sensor::default(),
            "a flag of the instrument",
            needs,
        )?;
        refuse_if(
            self.processing.processing() != Processing::default(),
            "a flag of processing",
            needs,
        )?;
        refuse_if(!self.calibration.is_empty(), "--calibration", needs)
    }
}
