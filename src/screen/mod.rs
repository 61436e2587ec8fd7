//! What the page shows and what the user can do, as plain data that passes between the engine and the browser.

mod action;
mod axis;
mod block;
mod change;
mod figure;
pub mod interval;
mod message;
mod notation;
mod place;
mod plotted;
pub mod setting;

pub use action::{Action, Export};
pub use axis::Axis;
pub(crate) use block::sentence;
pub use block::{
    Answer, Answers, Bar, Bars, Block, Button, Control, Entry, FormField, Grid, Screen, Tone,
};
pub use change::{Change, TextSetting};
pub use figure::{
    Figure, Handle, Image, Ink, Mark, Material, Panel, Point, Shape, Stroke, Switch, Tap,
};
pub(crate) use message::Ticket;
pub use message::{Reply, Request, Save, Share, solve_job};
pub use notation::Typeable;
