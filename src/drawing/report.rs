//! The printable report: the engine's blocks as one HTML file.

use super::print::Print;
use super::svg::svg;
use crate::formats::html::Document;
use crate::screen::{Bar, Block};

/// The bar is made of letters, because browsers leave backgrounds out when they print.
fn bar_row(bar: &Bar) -> Vec<String> {
    const LETTERS: f64 = 30.0;
    let [whole, part] = [bar.whole, bar.part].map(|share| (share * LETTERS).round() as usize);
    vec![
        bar.label.clone(),
        "█".repeat(part) + &"░".repeat(whole.saturating_sub(part)),
        bar.value.clone(),
        bar.part_value.clone(),
    ]
}

fn add(document: &mut Document, blocks: &[Block]) {
    for block in blocks {
        match block {
            Block::Heading(text) => document.heading(text),
            Block::Note(_, text) => document.paragraph(text),
            Block::List(lines) => lines.iter().for_each(|line| document.paragraph(line)),
            Block::Facts(facts) => {
                let (labels, values): (Vec<String>, Vec<String>) = facts.iter().cloned().unzip();
                document.table(&labels, &[values]);
            }
            Block::Grid(grid) => document.table(&grid.header, &grid.rows),
            Block::Bars(bars) => {
                document.paragraph(&bars.title);
                document.table(&[], &bars.bars.iter().map(bar_row).collect::<Vec<_>>());
                document.paragraph(&bars.legend);
            }
            Block::Figure(figure) => {
                document.paragraph(&figure.title);
                document.svg(&svg(figure, &Print::default()));
                document.paragraph(&figure.remarks());
            }
            Block::Row(inner) | Block::Fold(_, _, inner) => add(document, inner),
            Block::Buttons(_) | Block::Field(_) | Block::Card(..) | Block::Answers(_) => {}
        }
    }
}

/// The report on the data set of this name. Folds are written open, and controls are left out.
pub fn report(name: &str, blocks: &[Block]) -> String {
    let mut document = Document::new(&format!("Icesonde report: {name}"));
    add(&mut document, blocks);
    document.finish()
}
