//! A first look at a large file, from a few of its lines, before the whole of it is read.

use crate::Result;
use crate::engine::add_files::NewFile;
use crate::engine::state::Engine;
use crate::formats::Limits;
use crate::screen::Screen;
use crate::views::page::screen;
use crate::views::preview;

/// A smaller file is read within a tenth of a second.
const LEAST_BYTES: usize = 1_000_000;
/// Enough for a header with a preamble above it.
const FIRST_LINES: usize = 40;

/// The first lines, and then whole lines at even steps. `None` for what is not plain lines of text, or
/// has so few that they would not stand for the whole.
fn thinned(bytes: &[u8]) -> Option<Vec<u8>> {
    let line_end = |from: usize| Some(from + memchr::memchr(b'\n', &bytes[from..])? + 1);
    let head = (0..FIRST_LINES).try_fold(0, |start, _| line_end(start))?;
    let mut lines = bytes[..head].to_vec();
    if lines.iter().any(|byte| matches!(byte, 0..9)) {
        return None;
    }
    let step = (bytes.len() - head) / (preview::STATIONS - FIRST_LINES) + 1;
    let (mut taken, mut count) = (head, FIRST_LINES);
    for place in (head + step..bytes.len()).step_by(step) {
        let Some(start) = line_end(place.max(taken - 1)) else {
            break;
        };
        let Some(end) = line_end(start) else { break };
        lines.extend(&bytes[start..end]);
        (taken, count) = (end, count + 1);
    }
    (2 * count >= preview::STATIONS).then_some(lines)
}

impl Engine {
    /// A screen to show while these files are read, if just one of them is large and that is an EM survey. It is made
    /// by an engine of its own, so the project stays as it is.
    pub fn preview(&self, names: &[String], files: &[Result<Vec<u8>>]) -> Option<Screen> {
        let mut large = names.iter().zip(files).filter_map(|(name, bytes)| {
            Some((
                name,
                bytes
                    .as_ref()
                    .ok()
                    .filter(|bytes| bytes.len() >= LEAST_BYTES)?,
            ))
        });
        let (name, bytes) = large.next().filter(|_| large.next().is_none())?;
        if memchr::memchr_iter(b'\n', bytes).count() > Limits::PAGE.rows {
            return None;
        }
        let mut apart = Self {
            saved_items: self.saved_items.clone(),
            ..Self::default()
        };
        apart.add_files(vec![NewFile {
            name: name.clone(),
            bytes: thinned(bytes)?,
        }]);
        let context = apart.context()?;
        let plan = apart
            .workspace
            .plan(context.project, context.dataset)
            .ok()?;
        let Screen {
            project,
            datasets,
            campaign,
            calibrations,
            ..
        } = screen(self.snapshot());
        Some(Screen {
            project,
            datasets,
            campaign,
            calibrations,
            title: name.clone(),
            main: preview::blocks(&context, &plan)?,
            progress: Some((0, 0)),
            activity: "Reading the file".into(),
            ..Screen::default()
        })
    }
}
