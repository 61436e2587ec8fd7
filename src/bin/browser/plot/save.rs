//! A figure as a file for the user to take away.

use super::canvas::png;
use crate::browser::{Attempt, attempt, text_blob};
use crate::download::offer;
use crate::state::STATE;
use icesonde::drawing::{Print, svg};
use icesonde::screen::Figure;
use leptos::prelude::*;
use web_sys::Blob;

#[derive(Clone, Copy)]
pub enum FileKind {
    Png,
    Svg,
    /// The numbers behind the plot.
    Csv,
}

/// How pictures are saved, as the user has typed and ticked it.
#[derive(Clone)]
pub struct PrintChoice {
    pub width_mm: String,
    pub has_caption: bool,
}

impl Default for PrintChoice {
    fn default() -> Self {
        Self {
            width_mm: Print::DOUBLE_COLUMN_MM.to_string(),
            has_caption: true,
        }
    }
}

impl PrintChoice {
    fn print(&self) -> Attempt<Print> {
        let typed = self.width_mm.trim();
        let width_mm = (typed.replace(',', ".").parse())
            .map_err(|_| format!("the width \"{typed}\" is not a number"))?;
        let settings = STATE.screen.with_untracked(|screen| screen.caption.clone());
        Print::new(width_mm, self.has_caption.then_some(settings))
            .map_err(|error| error.to_string().into())
    }
}

impl FileKind {
    pub const ALL: [Self; 3] = [Self::Png, Self::Svg, Self::Csv];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Svg => "svg",
            Self::Csv => "csv",
        }
    }

    fn media_type(self) -> &'static str {
        match self {
            Self::Png => "image/png",
            Self::Svg => "image/svg+xml",
            Self::Csv => "text/csv",
        }
    }

    async fn write(self, figure: &Figure, choice: &PrintChoice) -> Attempt<Blob> {
        match self {
            Self::Png => png(figure, &choice.print()?).await,
            Self::Svg => text_blob(&svg(figure, &choice.print()?)),
            Self::Csv => text_blob(&figure.table().csv()),
        }
    }
}

/// The data set's name, and the figure's title without its details.
fn file_name(figure: &Figure, kind: FileKind) -> String {
    let dataset = STATE.screen.with_untracked(|screen| screen.title.clone());
    let title = figure
        .title
        .split([':', ',', '('])
        .next()
        .unwrap_or_default();
    format!(
        "{dataset} {}.{}",
        title.trim().to_lowercase(),
        kind.extension()
    )
}

pub fn save(figure: Figure, kind: FileKind, choice: PrintChoice) {
    attempt("The figure could not be saved", async move {
        let name = file_name(&figure, kind);
        offer(kind.write(&figure, &choice).await?, name, kind.media_type());
        Ok(())
    });
}
