//! The page without a browser. The [`Engine`] runs in a worker: it takes the user's actions and answers with a
//! screen, a small description of what to show. The page's own thread only draws, so no survey can make it slow.

mod actions;
mod add_files;
mod campaign;
mod derive;
mod edit;
mod export;
mod gestures;
mod preview;
mod requests;
mod runs;
mod set_up;
mod share;
mod state;

pub use state::{EXAMPLE_ID, Engine};
