//! What the page's parts share.

use icesonde::screen::{Screen, Share, Tone};
use leptos::prelude::*;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

/// Long enough to read two sentences.
const GOOD_NEWS_LIFE: Duration = Duration::from_secs(6);

#[derive(Clone, Debug, PartialEq)]
pub enum Dialog {
    Projects,
    Export,
    Help,
    Share(Share),
    /// Asks before a hosted project is fetched from this address.
    Fetch(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stored {
    Nothing,
    Saving,
    Saved,
    Failed,
}

/// A button in a message. Pressing it also dismisses the message.
#[derive(Clone)]
pub struct Remedy {
    pub label: &'static str,
    pub apply: Arc<dyn Fn() + Send + Sync>,
}

impl Remedy {
    pub fn new(label: &'static str, apply: impl Fn() + Send + Sync + 'static) -> Self {
        Self {
            label,
            apply: Arc::new(apply),
        }
    }
}

#[derive(Clone)]
pub struct Message {
    pub id: u32,
    pub tone: Tone,
    pub text: String,
    pub remedy: Option<Remedy>,
}

#[derive(Clone, Copy)]
pub struct State {
    pub screen: RwSignal<Screen>,
    pub messages: RwSignal<Vec<Message>>,
    pub dialog: RwSignal<Option<Dialog>>,
    /// Whether the engine has a request of the user's in hand.
    pub busy: RwSignal<bool>,
    /// Whether a project is being read from storage, and has yet to reach the engine.
    pub loading: RwSignal<bool>,
    pub stored: RwSignal<Stored>,
    /// Whether the browser has declined to keep our storage for good.
    pub may_be_cleared: RwSignal<bool>,
    pub dark: RwSignal<bool>,
    pub offline_ready: RwSignal<bool>,
    pub update_waiting: RwSignal<bool>,
    /// Whether the next download goes to the share sheet.
    pub to_share_sheet: RwSignal<bool>,
}

/// First used at the root of the page, which then owns the signals for good.
pub static STATE: LazyLock<State> = LazyLock::new(|| State {
    screen: RwSignal::default(),
    messages: RwSignal::default(),
    dialog: RwSignal::default(),
    busy: RwSignal::new(true),
    loading: RwSignal::default(),
    stored: RwSignal::new(Stored::Nothing),
    may_be_cleared: RwSignal::default(),
    dark: RwSignal::default(),
    offline_ready: RwSignal::default(),
    update_waiting: RwSignal::default(),
    to_share_sheet: RwSignal::default(),
});

/// A part of the screen, which tells its readers only of real changes.
pub fn screen_part<T: PartialEq + Send + Sync + 'static>(pick: fn(&Screen) -> T) -> Memo<T> {
    Memo::new(move |_| STATE.screen.with(pick))
}

/// Tells the signal's readers only of a real change. Does nothing if its part of the page has gone.
pub fn set_if_changed<T: PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: T) {
    if signal.try_with_untracked(|old| *old != value) == Some(true) {
        signal.set(value);
    }
}

pub fn close_dialog() {
    STATE.dialog.set(None);
}

/// Good news goes away by itself; trouble stays until it is dismissed.
pub fn tell(tone: Tone, text: impl Into<String>) {
    show(tone, text.into(), None);
}

pub fn tell_with(remedy: Remedy, tone: Tone, text: impl Into<String>) {
    show(tone, text.into(), Some(remedy));
}

/// Takes back the messages that begin with these words, once they no longer hold.
pub fn withdraw(beginning: &str) {
    STATE.messages.maybe_update(|messages| {
        let count = messages.len();
        messages.retain(|message| !message.text.starts_with(beginning));
        messages.len() < count
    });
}

fn show(tone: Tone, text: String, remedy: Option<Remedy>) {
    static NEXT_ID: AtomicU32 = AtomicU32::new(0);
    let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
    STATE.messages.update(|messages| {
        messages.retain(|message| message.text != text);
        messages.push(Message {
            id,
            tone,
            text,
            remedy,
        });
    });
    if tone == Tone::Good {
        set_timeout(move || dismiss(id), GOOD_NEWS_LIFE);
    }
}

pub fn dismiss(id: u32) {
    STATE
        .messages
        .update(|messages| messages.retain(|message| message.id != id));
}
