//! A project in a link's fragment: `v1.<CRC-32>.<deflated content in URL-safe base64>`.
//!
//! The content is the project's JSON and then each data set's raw file, each behind its length as a LEB128 number.

use super::{Files, Project};
use crate::Result;
use crate::numeric::text::grouped;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use std::sync::Arc;

const FORMAT_VERSION: u32 = 1;
/// Browsers take longer links, but little that carries a link between people does.
pub const MOST_CHARACTERS: usize = 32_000;
const MOST_BYTES: usize = 2_000_000;

/// The selected data set and those it draws on, with the view.
pub fn selection(project: &Project) -> Project {
    let mut wanted: Vec<u32> = project.view.dataset.into_iter().collect();
    for _ in 0..2 {
        wanted.extend(
            project
                .datasets
                .iter()
                .filter(|one| wanted.contains(&one.id))
                .flat_map(|one| one.uses.clone())
                .collect::<Vec<_>>(),
        );
    }
    let mut shared = project.clone();
    shared.view.campaign = false;
    project
        .datasets
        .iter()
        .filter(|one| !wanted.contains(&one.id))
        .for_each(|one| shared.remove(one.id));
    // An example's description would take more room than its data.
    shared
        .datasets
        .iter_mut()
        .for_each(|dataset| dataset.about.clear());
    shared
}

/// `None` if the project is too large for a link.
pub fn write(project: &Project, files: &Files) -> Option<String> {
    let json = project.to_json();
    let raw = project
        .datasets
        .iter()
        .map(|dataset| Some(files.get(&dataset.file)?.as_slice()));
    let parts: Vec<&[u8]> = [Some(json.as_bytes())]
        .into_iter()
        .chain(raw)
        .collect::<Option<_>>()?;
    if parts.iter().map(|part| part.len() + 5).sum::<usize>() > MOST_BYTES {
        return None;
    }
    let content: Vec<u8> = parts
        .iter()
        .flat_map(|part| postcard::to_stdvec(part).unwrap_or_default())
        .collect();
    let packed = miniz_oxide::deflate::compress_to_vec(&content, 9);
    let fragment = format!(
        "v{FORMAT_VERSION}.{:08x}.{}",
        crc32fast::hash(&packed),
        URL_SAFE_NO_PAD.encode(&packed)
    );
    (fragment.len() <= MOST_CHARACTERS).then_some(fragment)
}

pub fn read(fragment: &str) -> Result<(Project, Files)> {
    let damaged = || {
        invalid!(
            "This link is cut short or damaged. Ask the sender for it again, or for the project file."
        )
    };
    ensure!(
        fragment.len() <= MOST_CHARACTERS,
        "This link is longer than {} characters, so it is not one of ours.",
        grouped(MOST_CHARACTERS)
    );
    let mut pieces = fragment.splitn(3, '.');
    let version: u32 = pieces
        .next()
        .and_then(|piece| piece.strip_prefix('v')?.parse().ok())
        .ok_or_else(damaged)?;
    ensure!(
        version <= FORMAT_VERSION,
        "This link is of version {version}, from a newer Icesonde. Update to open it."
    );
    let checksum = pieces
        .next()
        .and_then(|piece| u32::from_str_radix(piece, 16).ok());
    let packed = pieces
        .next()
        .and_then(|piece| URL_SAFE_NO_PAD.decode(piece).ok());
    let packed = packed
        .filter(|packed| Some(crc32fast::hash(packed)) == checksum)
        .ok_or_else(damaged)?;
    let content = miniz_oxide::inflate::decompress_to_vec_with_limit(&packed, MOST_BYTES);
    let content = content
        .map_err(|_| invalid!("This link unpacks to more than a link may hold, or is damaged."))?;
    let mut rest = content.as_slice();
    let mut next = || {
        let (part, after) = postcard::take_from_bytes::<&[u8]>(rest).map_err(|_| damaged())?;
        rest = after;
        Ok(part)
    };
    let project = Project::from_json(&String::from_utf8_lossy(next()?))?;
    let files = project
        .datasets
        .iter()
        .map(|dataset| Ok((dataset.file.clone(), Arc::new(next()?.to_vec()))))
        .collect::<Result<_>>()?;
    Ok((project, files))
}
