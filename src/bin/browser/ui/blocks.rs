//! The engine's blocks as elements. Each is redrawn only when it has changed, so focus and open folds stay.

use super::answers::answers;
use super::bars::bars;
use super::buttons::button;
use super::field::field;
use super::figure::figure;
use super::grid::grid;
use super::messages::tone_class;
use crate::state::set_if_changed;
use icesonde::screen::{Block, Tone};
use leptos::prelude::*;
use std::sync::Arc;

/// Finds a list of blocks in the screen, and lends it to a reader.
pub type Lender = Arc<dyn Fn(&mut dyn FnMut(&[Block])) + Send + Sync>;

/// A value of more letters than this is set in smaller type, so that it fits its tile.
const LONG_VALUE: usize = 20;

fn fact((label, value): (String, String)) -> impl IntoView {
    let is_long = value.chars().count() > LONG_VALUE;
    view! { <div class:long=is_long><dt>{label}</dt><dd>{value}</dd></div> }
}

/// A block that has no state of its own, and is built anew when it changes.
fn plain(block: Block) -> AnyView {
    match block {
        Block::Heading(text) => view! { <h2>{text}</h2> }.into_any(),
        Block::Note(tone, text) => {
            let role = (tone == Tone::Error).then_some("alert");
            view! { <p class=tone_class(tone) role=role>{text}</p> }.into_any()
        }
        Block::List(lines) => {
            let items = lines.into_iter().map(|line| view! { <li>{line}</li> });
            view! { <ul class="list">{items.collect_view()}</ul> }.into_any()
        }
        Block::Facts(facts) => {
            let facts = facts.into_iter().map(fact).collect_view();
            view! { <dl class="facts">{facts}</dl> }.into_any()
        }
        Block::Grid(table) => grid(table).into_any(),
        Block::Bars(amounts) => bars(amounts).into_any(),
        Block::Buttons(buttons) => {
            let buttons = buttons.into_iter().map(button).collect_view();
            view! { <div class="buttons">{buttons}</div> }.into_any()
        }
        _ => ().into_any(),
    }
}

/// What makes a block the same one as before.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    kind: std::mem::Discriminant<Block>,
    name: String,
    /// How many of its kind and name come before it.
    place: usize,
}

fn keys(blocks: &[Block]) -> Vec<Key> {
    let mut keys: Vec<Key> = Vec::new();
    for block in blocks {
        let name = match block {
            Block::Field(field) => &field.label,
            Block::Fold(title, ..) => title,
            _ => "",
        };
        let kind = std::mem::discriminant(block);
        let place = keys
            .iter()
            .filter(|key| key.kind == kind && key.name == name)
            .count();
        keys.push(Key {
            kind,
            name: name.into(),
            place,
        });
    }
    keys
}

/// Lends the one block of a list that has this key, or none once it has gone.
fn block_with_key(list: Lender, all_keys: Memo<Vec<Key>>, key: Key) -> Lender {
    Arc::new(move |read| {
        let index = all_keys.with(|keys| keys.iter().position(|other| *other == key));
        list(&mut |blocks| read(index.and_then(|i| blocks.get(i..=i)).unwrap_or_default()));
    })
}

/// Lends the blocks inside a row, a fold or a card.
fn contents(parent: Lender) -> Lender {
    Arc::new(move |read| {
        parent(&mut |parent| match parent {
            [Block::Row(blocks) | Block::Fold(_, _, blocks) | Block::Card(_, blocks)] => {
                read(blocks)
            }
            _ => read(&[]),
        });
    })
}

/// Follows one part of a block. While a block that has gone waits to be removed, it keeps its last value.
fn follow<T: Clone + PartialEq + Send + Sync + 'static>(
    block: Lender,
    first: T,
    part: fn(&Block) -> Option<&T>,
) -> Memo<T> {
    Memo::new_owning(move |last: Option<T>| {
        let mut value = last.unwrap_or_else(|| first.clone());
        let mut changed = false;
        block(&mut |lent| {
            if let Some(now) = lent.first().and_then(part)
                && *now != value
            {
                value = now.clone();
                changed = true;
            }
        });
        (value, changed)
    })
}

/// What is folded away is not built until it is first opened.
fn fold(title: String, starts_open: bool, contents: Lender) -> impl IntoView {
    let was_opened = RwSignal::new(starts_open);
    view! {
        <details open=starts_open on:toggle=move |_| set_if_changed(was_opened, true)>
            <summary>{title}</summary>
            {move || was_opened.get().then(|| blocks(contents.clone()))}
        </details>
    }
}

fn block_view(block: Lender) -> AnyView {
    let mut first = None;
    untrack(|| block(&mut |lent| first = lent.first().cloned()));
    match first {
        Some(Block::Figure(first)) => figure(follow(block, first, |block| match block {
            Block::Figure(figure) => Some(figure),
            _ => None,
        }))
        .into_any(),
        Some(Block::Field(first)) => field(follow(block, first, |block| match block {
            Block::Field(field) => Some(field),
            _ => None,
        }))
        .into_any(),
        Some(Block::Answers(first)) => answers(follow(block, first, |block| match block {
            Block::Answers(answers) => Some(answers),
            _ => None,
        }))
        .into_any(),
        Some(Block::Card(name, _)) => {
            view! { <section class="set-up" aria-label=name>{blocks(contents(block))}</section> }
                .into_any()
        }
        Some(Block::Row(_)) => {
            view! { <div class="row">{blocks(contents(block))}</div> }.into_any()
        }
        Some(Block::Fold(title, starts_open, _)) => {
            fold(title, starts_open, contents(block)).into_any()
        }
        Some(first) => {
            let block = follow(block, first, |block| Some(block));
            (move || plain(block.get())).into_any()
        }
        None => ().into_any(),
    }
}

pub fn blocks(list: Lender) -> AnyView {
    let listed = list.clone();
    let all_keys = Memo::new(move |_| {
        let mut all = Vec::new();
        listed(&mut |blocks| all = keys(blocks));
        all
    });
    let child = move |key| block_view(block_with_key(list.clone(), all_keys, key));
    view! { <For each=move || all_keys.get() key=Key::clone children=child /> }.into_any()
}
