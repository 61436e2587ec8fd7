//! Keeps a canvas painted as its figure, its width and the theme change.

use super::canvas::paint;
use crate::browser::cause;
use crate::frames::in_free_frame;
use crate::state::{STATE, set_if_changed, tell};
use icesonde::drawing::Theme;
use icesonde::screen::{Figure, Tone};
use leptos::html::Canvas;
use leptos::prelude::*;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlCanvasElement, ResizeObserver};

/// Finer pixels than this cannot be seen, and cost memory and time.
const MOST_SCALE: f64 = 3.0;

/// Reports a canvas's width until it is dropped.
struct WidthObserver {
    observer: ResizeObserver,
    _on_resize: Closure<dyn Fn()>,
}

impl WidthObserver {
    fn new(canvas: &HtmlCanvasElement, width: RwSignal<Option<f64>>) -> Option<Self> {
        let measured = canvas.clone();
        let on_resize = Closure::<dyn Fn()>::new(move || {
            let now = Some(f64::from(measured.client_width())).filter(|&now| now > 0.0);
            // In a task of its own, or the change of height that follows would be reported to the observer while it runs.
            set_timeout(move || set_if_changed(width, now), Duration::ZERO);
        });
        let observer = ResizeObserver::new(on_resize.as_ref().unchecked_ref()).ok()?;
        observer.observe(canvas);
        Some(Self {
            observer,
            _on_resize: on_resize,
        })
    }
}

impl Drop for WidthObserver {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}

/// The canvas's width in CSS pixels, while it is shown.
pub fn follow_width(canvas: NodeRef<Canvas>) -> RwSignal<Option<f64>> {
    let width = RwSignal::new(None);
    // The observer is dropped with this value, when the figure leaves the page.
    let observer = StoredValue::new_local(None);
    Effect::new(move || {
        observer.set_value(
            canvas
                .get()
                .and_then(|canvas| WidthObserver::new(&canvas, width)),
        )
    });
    width
}

fn has_handles(figure: &Figure) -> bool {
    figure.panels.iter().any(|panel| !panel.handles.is_empty())
}

fn paint_for_screen(canvas: &HtmlCanvasElement, figure: &Figure, width: f64) {
    let scale = window().device_pixel_ratio().clamp(1.0, MOST_SCALE);
    let theme = Theme {
        dark: STATE.dark.get_untracked(),
    };
    if let Err(error) = paint(canvas, figure, width, scale, theme) {
        tell(
            Tone::Error,
            format!("A figure could not be drawn: {}.", cause(&error)),
        );
    }
}

/// Gives the width at which the canvas was last painted, or `None` while what it shows is out of date.
pub fn keep_painted(
    figure: Memo<Figure>,
    canvas: NodeRef<Canvas>,
    width: RwSignal<Option<f64>>,
) -> RwSignal<Option<f64>> {
    let painted_width = RwSignal::new(None);
    let is_queued = StoredValue::new(false);
    let paint_now = move || {
        // The figure may have left the page while it waited.
        is_queued.try_update_value(|is_queued| *is_queued = false)?;
        let (canvas, width) = (canvas.get_untracked()?, width.get_untracked()?);
        figure.with_untracked(|figure| paint_for_screen(&canvas, figure, width));
        painted_width.set(Some(width));
        Some(())
    };
    Effect::new(move || {
        figure.with(|_| STATE.dark.track());
        painted_width.set(None);
        if width.get().is_some() && !is_queued.get_value() {
            is_queued.set_value(true);
            let paint = move || in_free_frame(move || _ = paint_now());
            // What is dragged must follow the finger. Any other figure would only lengthen the task that brought it.
            if figure.with_untracked(has_handles) {
                paint();
            } else {
                set_timeout(paint, Duration::ZERO);
            }
        }
    });
    painted_width
}
