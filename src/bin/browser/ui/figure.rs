//! A figure in the page: its caption and buttons, its canvas, and the table behind it.

use super::grid::grid;
use super::icons::{Icon, icon_button};
use crate::bridge::act;
use crate::plot::{FileKind, PrintChoice, Zoom, can_zoom, save, surface};
use icesonde::drawing::Print;
use icesonde::screen::{Action, Figure, Grid, Switch};
use leptos::prelude::*;

/// The page shows this many rows of a plot's table, which it builds in a moment. The CSV has them all.
const SHOWN_ROWS: usize = 200;

fn zoom_buttons(figure: Memo<Figure>) -> impl IntoView {
    let zoom = move |zoom: Zoom| {
        if let Some(action) = figure.with_untracked(|figure| zoom.of_figure(figure)) {
            act(action);
        }
    };
    [
        icon_button(Icon::Plus, "Zoom in", move || zoom(Zoom::IN)),
        icon_button(Icon::Minus, "Zoom out", move || zoom(Zoom::OUT)),
        icon_button(Icon::Whole, "Show the whole track", || {
            act(Action::Window(None))
        }),
    ]
}

/// The buttons stay while their states change, so that the one that was pressed keeps the focus.
fn switches(figure: Memo<Figure>) -> impl IntoView {
    let all = Memo::new(move |_| -> Vec<Switch> {
        let figure = figure.read();
        let panels = figure.panels.iter();
        panels.flat_map(|panel| panel.switches.clone()).collect()
    });
    let button = move |place: usize| {
        let own = move || all.read().get(place).cloned();
        view! {
            <button
                aria-label=move || own().map(|own| format!("Show {}", own.label.to_lowercase()))
                aria-pressed=move || own().map(|own| own.is_on.to_string())
                on:click=move |_| own().into_iter().for_each(|own| act(own.action))
            >
                {move || own().map(|own| own.label)}
            </button>
        }
    };
    let count = Memo::new(move |_| all.read().len());
    move || {
        let buttons = (0..count.get()).map(button).collect_view();
        (count.get() > 0).then(|| view! { <div class="switches">{buttons}</div> })
    }
}

fn print_fields(choice: RwSignal<PrintChoice>) -> impl IntoView {
    let column = move |label: &'static str, width_mm: f64| {
        let is_chosen = move || choice.read().width_mm == width_mm.to_string();
        view! {
            <button aria-pressed=move || is_chosen().to_string() on:click=move |_| choice.write().width_mm = width_mm.to_string()>
                {label}
            </button>
        }
    };
    view! {
        <div class="buttons print">
            {column("Single column", Print::SINGLE_COLUMN_MM)}
            {column("Double column", Print::DOUBLE_COLUMN_MM)}
            <span class="box">
                <input
                    type="text"
                    inputmode="decimal"
                    aria-label="Width in print, in millimetres"
                    prop:value=move || choice.read().width_mm.clone()
                    on:input=move |event| choice.write().width_mm = event_target_value(&event)
                />
                <span class="unit">"mm"</span>
            </span>
            <button
                aria-pressed=move || choice.read().has_caption.to_string()
                on:click=move |_| choice.update(|choice| choice.has_caption ^= true)
            >
                "With caption"
            </button>
        </div>
    }
}

fn files_and_numbers(figure: Memo<Figure>, choice: RwSignal<PrintChoice>) -> impl IntoView {
    let save_button = move |kind: FileKind| {
        let label = format!("Save as {}", kind.extension().to_uppercase());
        view! { <button on:click=move |_| save(figure.get_untracked(), kind, choice.get_untracked())>{label}</button> }
    };
    let numbers = |figure: &Figure| {
        Grid::of_table(
            "The numbers behind the plot",
            &figure.table(),
            0..SHOWN_ROWS,
        )
    };
    view! {
        {print_fields(choice)}
        <div class="buttons">{FileKind::ALL.map(save_button)}</div>
        {move || grid(figure.with(numbers))}
    }
}

pub fn figure(figure: Memo<Figure>) -> impl IntoView {
    let title = Memo::new(move |_| figure.read().title.clone());
    let is_zoomable = Memo::new(move |_| figure.with(can_zoom));
    let remarks = Memo::new(move |_| figure.read().remarks());
    let print_choice = RwSignal::default();
    let shows_numbers = RwSignal::new(false);
    let toggle_numbers = move || shows_numbers.update(|shows| *shows = !*shows);
    // A new title means that another figure has taken this one's place.
    Effect::watch(
        move || title.track(),
        move |(), _, _| shows_numbers.set(false),
        false,
    );
    view! {
        <figure>
            <figcaption>
                <span>{title}</span>
                {switches(figure)}
                {move || is_zoomable.get().then(|| zoom_buttons(figure))}
                {icon_button(Icon::Download, "Save this figure, or see its numbers", toggle_numbers)}
            </figcaption>
            {move || shows_numbers.get().then(|| files_and_numbers(figure, print_choice))}
            {surface(figure)}
            <p class="note remark" hidden=move || remarks.read().is_empty()>{remarks}</p>
        </figure>
    }
}
