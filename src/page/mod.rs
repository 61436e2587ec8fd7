//! The page without a browser. The [`Engine`] runs in a worker: it takes the user's [`Action`]s and answers with a
//! [`Screen`], a small description of what to show. The page's own thread only draws, so no survey can make it slow.

mod context;
mod edit;
mod engine;
mod export;
mod figure;
mod figures;
mod form;
mod intake;
mod kit;
mod message;
mod runs;
mod screen;
mod side;
mod tabs;

pub use engine::{EXAMPLE_ID, Engine};
pub use figure::{Axis, Figure, Handle, Image, Ink, Mark, Panel, Point, Shape, Stroke, Tap};
pub use message::{Action, Export, Kind, Path, Reply, Request, Save, Share, solve_job};
pub use screen::{Block, Button, Control, Entry, Field, Grid, Screen, Tone};
