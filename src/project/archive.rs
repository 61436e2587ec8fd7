//! The project file: a zip of `project.json`, the raw files and the results.

use super::zip_writer::ZipWriter;
use super::{Files, Project};
use crate::formats::Limits;
use crate::inversion::{Outcome, Plan, Run};
use crate::{Error, Result};
use std::io::{Cursor, Read};
use std::sync::Arc;

const DOCUMENT: &str = "project.json";
const FOLDER: &str = "files/";

/// Whether these bytes begin as a project file does, even if the rest is lost.
pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK")
        && (bytes
            .get(30..)
            .is_some_and(|rest| rest.starts_with(DOCUMENT.as_bytes()))
            || has_document(bytes))
}

fn has_document(bytes: &[u8]) -> bool {
    zip::ZipArchive::new(Cursor::new(bytes))
        .is_ok_and(|archive| archive.index_for_name(DOCUMENT).is_some())
}

pub fn write(project: &Project, files: &Files) -> Result<Vec<u8>> {
    let mut zip = ZipWriter::with_room(files.values().map(|bytes| bytes.len()).sum());
    zip.add(DOCUMENT, project.to_json().as_bytes())?;
    for (key, bytes) in files {
        zip.add(&format!("{FOLDER}{key}"), bytes)?;
    }
    zip.finish()
}

pub fn read(name: &str, bytes: &[u8], limits: Limits) -> Result<(Project, Files)> {
    let refuse = |cause: String| Error::read(name, "", cause);
    let damaged = |error: &dyn std::fmt::Display| {
        refuse(format!("it is not a whole Icesonde project file ({error})"))
    };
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
            refuse(format!(
                "it unpacks to more than {} MB.{}",
                limits.unpacked_megabytes, limits.advice
            ))
        })?;
        Ok::<_, Error>(bytes)
    };
    let project = Project::from_json(&String::from_utf8_lossy(&unpack(DOCUMENT)?))
        .map_err(|error| refuse(error.to_string()))?;
    let mut files = Files::new();
    for dataset in &project.datasets {
        if !files.contains_key(&dataset.file) {
            files.insert(
                dataset.file.clone(),
                Arc::new(unpack(&format!("{FOLDER}{}", dataset.file))?),
            );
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
    // A vector that grew to this size would leave as much memory behind it.
    let room = Vec::with_capacity(outcome.station_bytes());
    postcard::to_extend(outcome, room).unwrap_or_default()
}

/// `None` if the bytes are not results of this plan's shape.
pub fn unpack_results(bytes: &[u8], plan: &Plan) -> Option<Run> {
    Run::restore(plan, postcard::from_bytes(bytes).ok()?)
}
