//! Tables for export and display. A column is a function of the row, so a large table is never held whole.

use crate::numeric::Maybe;
use crate::numeric::text::push_significant;
use std::borrow::Cow;
use std::io::Write;

#[derive(Clone, Debug, PartialEq)]
pub enum Value<'a> {
    /// Written with this many significant digits.
    Number(Maybe, usize),
    Text(Cow<'a, str>),
}

impl Value<'_> {
    #[inline]
    pub fn with_digits(value: impl Into<Maybe>, digits: usize) -> Self {
        Self::Number(value.into(), digits)
    }

    /// A computed quantity.
    #[inline]
    pub fn rounded(value: impl Into<Maybe>) -> Self {
        Self::with_digits(value, ROUNDED)
    }

    /// A value that must come back as it was given: a position, a count, a locked parameter.
    #[inline]
    pub fn exact(value: impl Into<Maybe>) -> Self {
        Self::with_digits(value, EXACT)
    }

    /// For people: no more than `digits` digits where the value is not an exact one.
    pub fn shown(&self, digits: usize) -> String {
        match self {
            Self::Number(value, own) => crate::numeric::text::significant(
                *value,
                if *own > ROUNDED { *own } else { digits },
            ),
            Self::Text(text) => text.to_string(),
        }
    }
}

const ROUNDED: usize = 6;
const EXACT: usize = 14;

type Cells<'a> = Box<dyn Fn(usize) -> Value<'a> + Sync + 'a>;

pub struct Table<'a> {
    pub rows: usize,
    pub columns: Vec<(String, Cells<'a>)>,
    /// Lines written above the header, each behind a `#`.
    pub comments: Vec<String>,
}

/// Spreadsheets run a cell that starts like a formula, so such text gets an apostrophe before it.
fn push_text(line: &mut Vec<u8>, text: &str) {
    let formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let guard = if formula && text.parse::<f64>().is_err() {
        "'"
    } else {
        ""
    };
    if text
        .bytes()
        .any(|byte| matches!(byte, b',' | b';' | b'"' | b'\n' | b'\r' | b'\t'))
    {
        line.extend(format!("\"{guard}{}\"", text.replace('"', "\"\"")).bytes());
    } else {
        line.extend(guard.bytes());
        line.extend_from_slice(text.as_bytes());
    }
}

fn as_text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).expect("digits and whole strings are UTF-8")
}

impl<'a> Table<'a> {
    pub fn new(rows: usize) -> Self {
        Self {
            rows,
            columns: Vec::new(),
            comments: Vec::new(),
        }
    }

    pub fn push(
        &mut self,
        name: impl Into<String>,
        cells: impl Fn(usize) -> Value<'a> + Sync + 'a,
    ) {
        self.columns.push((name.into(), Box::new(cells)));
    }

    /// A column of [`Value::rounded`].
    pub fn number<T: Into<Maybe>>(
        &mut self,
        name: impl Into<String>,
        cells: impl Fn(usize) -> T + Sync + 'a,
    ) {
        self.push(name, move |row| Value::rounded(cells(row)));
    }

    /// A column of [`Value::exact`].
    pub fn exact<T: Into<Maybe>>(
        &mut self,
        name: impl Into<String>,
        cells: impl Fn(usize) -> T + Sync + 'a,
    ) {
        self.push(name, move |row| Value::exact(cells(row)));
    }

    pub fn text<T: Into<Cow<'a, str>>>(
        &mut self,
        name: impl Into<String>,
        cells: impl Fn(usize) -> T + Sync + 'a,
    ) {
        self.push(name, move |row| Value::Text(cells(row).into()));
    }

    pub fn csv_header(&self) -> String {
        // A separator inside a comment would start a cell of its own, which could be a formula.
        let one_cell = |comment: &String| comment.replace([',', ';', '"', '\t', '\r', '\n'], " ");
        let comments: String = self
            .comments
            .iter()
            .map(|comment| format!("# {}\n", one_cell(comment)))
            .collect();
        let mut text = comments.into_bytes();
        for (name, _) in &self.columns {
            push_text(&mut text, name);
            text.push(b',');
        }
        text.pop();
        as_text(text) + "\n"
    }

    pub fn csv_rows(&self, rows: std::ops::Range<usize>) -> String {
        let mut text = Vec::with_capacity(rows.len() * self.columns.len() * 8);
        for row in rows {
            for (_, cells) in &self.columns {
                match cells(row) {
                    Value::Number(value, digits) => {
                        if let Some(value) = value.get() {
                            push_significant(&mut text, value, digits);
                        }
                    }
                    Value::Text(words) => push_text(&mut text, &words),
                }
                text.push(b',');
            }
            text.pop();
            text.push(b'\n');
        }
        as_text(text)
    }

    /// The rows in runs short enough to hold as text.
    pub fn runs(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        (0..self.rows)
            .step_by(1024)
            .map(|start| start..self.rows.min(start + 1024))
    }

    pub fn write_csv(&self, output: &mut dyn Write) -> std::io::Result<()> {
        output.write_all(self.csv_header().as_bytes())?;
        self.runs()
            .try_for_each(|run| output.write_all(self.csv_rows(run).as_bytes()))
    }

    pub fn csv(&self) -> String {
        self.runs()
            .fold(self.csv_header(), |text, run| text + &self.csv_rows(run))
    }

    pub fn column(&self, name: &str) -> Option<&Cells<'a>> {
        self.columns
            .iter()
            .find(|(own, _)| own == name)
            .map(|(_, cells)| cells)
    }
}
