//! What the page shows, as data. All text in it is plain text.

use super::action::Action;
use super::change::TextSetting;
use super::figure::Figure;
use crate::formats::writer::Table;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Screen {
    pub project: String,
    pub datasets: Vec<Entry>,
    /// Opens all surveys at once, where there are several.
    pub campaign: Option<Button>,
    /// The calibrations that this browser keeps.
    pub calibrations: Vec<String>,
    /// Empty on the first screen.
    pub title: String,
    /// Beside the title, such as "Synthetic" and "Uncalibrated".
    pub tags: Vec<String>,
    /// The order of the work, and the views of the step that is open.
    pub steps: Vec<Button>,
    pub tabs: Vec<Button>,
    pub main: Vec<Block>,
    pub side: Vec<Block>,
    pub exports: Vec<Button>,
    /// The settings, for the caption of a figure that is saved.
    pub caption: String,
    /// Stations done, of how many; in a campaign, surveys.
    pub progress: Option<(usize, usize)>,
    /// What is being done, where that count does not tell.
    pub activity: String,
    pub can_undo: bool,
    pub can_redo: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub id: u32,
    pub name: String,
    pub detail: String,
    pub selected: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tone {
    Plain,
    Good,
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Block {
    Heading(String),
    Note(Tone, String),
    List(Vec<String>),
    /// Labels and values.
    Facts(Vec<(String, String)>),
    Figure(Figure),
    Grid(Grid),
    Bars(Bars),
    Buttons(Vec<Button>),
    Field(FormField),
    /// A title, whether it starts open, and the contents.
    Fold(String, bool, Vec<Block>),
    /// Side by side where there is room.
    Row(Vec<Block>),
    /// Controls that stand out together, and what they are called.
    Card(String, Vec<Block>),
    Answers(Answers),
}

impl Block {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Note(Tone::Plain, text.into())
    }

    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self::Note(Tone::Warning, text.into())
    }

    pub(crate) fn error(error: &crate::Error) -> Self {
        Self::Note(Tone::Error, sentence(error))
    }

    pub(crate) fn facts<const N: usize>(facts: [(&str, String); N]) -> Self {
        Self::Facts(
            facts
                .into_iter()
                .map(|(label, value)| (label.into(), value))
                .collect(),
        )
    }

    /// Side by side where there is room.
    pub(crate) fn figures(figures: impl IntoIterator<Item = Figure>) -> Self {
        Self::Row(figures.into_iter().map(Self::Figure).collect())
    }

    /// A warning beside the button that acts on it.
    pub(crate) fn remedy(warning: impl Into<String>, button: Button) -> Self {
        Self::Row(vec![Self::warning(warning), Self::Buttons(vec![button])])
    }

    pub(crate) fn fold(title: &str, blocks: Vec<Self>) -> Self {
        Self::Fold(title.into(), false, blocks)
    }
}

/// An error as a sentence of its own.
pub(crate) fn sentence(error: &crate::Error) -> String {
    let text = error.to_string();
    let first = text
        .chars()
        .next()
        .filter(|_| matches!(error, crate::Error::Invalid(_)));
    let text = first.map_or(text.clone(), |first| {
        format!("{}{}", first.to_uppercase(), &text[first.len_utf8()..])
    });
    if text.ends_with(['.', '?']) {
        text
    } else {
        text + "."
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Button {
    pub label: String,
    pub action: Action,
    /// The main button of a group, or the tab that is open.
    pub strong: bool,
}

impl Button {
    pub(crate) fn new(label: impl Into<String>, action: Action) -> Self {
        Self {
            label: label.into(),
            action,
            strong: false,
        }
    }

    pub(crate) fn strong(self, strong: bool) -> Self {
        Self { strong, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FormField {
    pub label: String,
    pub help: String,
    pub control: Control,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Control {
    /// `lock` says whether a parameter is locked, and what changes that.
    Text {
        value: String,
        placeholder: String,
        unit: String,
        setting: TextSetting,
        lock: Option<(bool, Action)>,
    },
    /// Whether it is on, and what changes that.
    Toggle(bool, Action),
    /// The option in force is the strong one.
    Choice(Vec<Button>),
}

/// The answers to one question, side by side. That in force has the strong button.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answers {
    pub question: String,
    pub answers: Vec<Answer>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub button: Button,
    /// What it would do.
    pub consequence: String,
    pub is_ruled_out: bool,
}

/// Amounts to compare at a glance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bars {
    pub title: String,
    pub bars: Vec<Bar>,
    pub legend: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bar {
    pub label: String,
    /// Its length and that of its dark part, as shares of the room that it has.
    pub whole: f64,
    pub part: f64,
    /// The same two as text.
    pub value: String,
    pub part_value: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Grid {
    pub(crate) fn new(
        title: &str,
        header: &[&str],
        rows: impl Iterator<Item = Vec<String>>,
    ) -> Self {
        Self {
            title: title.into(),
            header: header.iter().map(|&name| name.into()).collect(),
            rows: rows.collect(),
        }
    }

    pub fn of_table(title: &str, table: &Table, rows: std::ops::Range<usize>) -> Self {
        let cells = |row| {
            table
                .columns
                .iter()
                .map(|(_, cells)| cells(row).shown(4))
                .collect()
        };
        let header = table.columns.iter().map(|(name, _)| name.clone()).collect();
        Self {
            title: title.into(),
            header,
            rows: (rows.start..rows.end.min(table.rows)).map(cells).collect(),
        }
    }
}
