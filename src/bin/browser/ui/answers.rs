//! The answers to one question, as buttons side by side. They stay in place as they change, and so keep the focus.

use crate::bridge::act;
use icesonde::screen::{Answer, Answers};
use leptos::prelude::*;

fn answer(all: Memo<Answers>, index: usize) -> impl IntoView {
    let own = Memo::new(move |_| all.read().answers.get(index).cloned());
    let part = move |of: fn(Answer) -> String| move || own.get().map(of);
    let press = move |_| {
        if let Some(own) = own.get_untracked() {
            act(own.button.action);
        }
    };
    view! {
        <button
            aria-pressed=part(|own| own.button.strong.to_string())
            class=part(|own| if own.is_ruled_out { "ruled-out".into() } else { String::new() })
            on:click=press
        >
            <strong>{part(|own| own.button.label)}</strong>" "<span>{part(|own| own.consequence)}</span>
        </button>
    }
}

pub fn answers(all: Memo<Answers>) -> impl IntoView {
    let question = move || all.read().question.clone();
    let indices = move || 0..all.read().answers.len();
    view! {
        <div class="answers" role="group" aria-label=question>
            <p>{question}</p>
            <For each=indices key=|&index| index children=move |index| answer(all, index) />
        </div>
    }
}
