//! The project file: a zip of `project.json`, the raw files and the results.

use super::{Files, Project};
use crate::formats::Limits;
use crate::inversion::{Outcome, Plan};
use crate::{Error, Result};
use std::io::{Cursor, Read, Write};
use std::sync::Arc;
use zip::write::SimpleFileOptions;

const DOCUMENT: &str = "project.json";
const FOLDER: &str = "files/";

/// Whether these bytes begin as a project file does, even if the rest is lost.
pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK")
        && (bytes.get(30..).is_some_and(|rest| rest.starts_with(DOCUMENT.as_bytes())) || has_document(bytes))
}

fn has_document(bytes: &[u8]) -> bool {
    zip::ZipArchive::new(Cursor::new(bytes)).is_ok_and(|archive| archive.index_for_name(DOCUMENT).is_some())
}

pub fn write(project: &Project, files: &Files) -> Result<Vec<u8>> {
    let pack = || -> zip::result::ZipResult<Vec<u8>> {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let options = SimpleFileOptions::default().compression_level(Some(2));
        archive.start_file(DOCUMENT, options)?;
        archive.write_all(project.to_json().as_bytes())?;
        for (key, bytes) in files {
            archive.start_file(format!("{FOLDER}{key}"), options)?;
            archive.write_all(bytes)?;
        }
        Ok(archive.finish()?.into_inner())
    };
    pack().map_err(|error| invalid!("the project file could not be made: {error}"))
}

pub fn read(name: &str, bytes: &[u8], limits: Limits) -> Result<(Project, Files)> {
    let refuse = |cause: String| Error::read(name, "", cause);
    let damaged = |error: &dyn std::fmt::Display| refuse(format!("it is not a whole Icesonde project file ({error})"));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    let mut room = limits.unpacked_megabytes * 1_000_000;
    let mut unpack = |entry: &str| {
        let mut bytes = Vec::new();
        archive
            .by_name(entry)
            .map_err(|error| damaged(&error))?
            .take(room + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| damaged(&error))?;
        let left = room.checked_sub(bytes.len() as u64);
        room = left.ok_or_else(|| {
            refuse(format!("it unpacks to more than {} MB.{}", limits.unpacked_megabytes, limits.advice))
        })?;
        Ok::<_, Error>(bytes)
    };
    let project =
        Project::from_json(&String::from_utf8_lossy(&unpack(DOCUMENT)?)).map_err(|error| refuse(error.to_string()))?;
    let mut files = Files::new();
    for dataset in &project.datasets {
        if !files.contains_key(&dataset.file) {
            files.insert(dataset.file.clone(), Arc::new(unpack(&format!("{FOLDER}{}", dataset.file))?));
        }
        // Results that another version made have another key, and are computed anew.
        let key = super::Workspace::fingerprint(&project, dataset);
        if let Ok(results) = unpack(&format!("{FOLDER}{key}")) {
            files.insert(key, Arc::new(results));
        }
    }
    Ok((project, files))
}

pub fn pack_results(outcome: &Outcome) -> Vec<u8> {
    postcard::to_stdvec(outcome).unwrap_or_default()
}

/// `None` if the bytes are not results of this plan's shape.
pub fn unpack_results(bytes: &[u8], plan: &Plan) -> Option<Outcome> {
    let fits = |outcome: &Outcome| {
        outcome.fits.len() == plan.rows() && outcome.estimates.len() == plan.rows() * plan.setups[0].free.len()
    };
    postcard::from_bytes(bytes).ok().filter(fits)
}
