//! The page's parts.

mod answers;
mod bars;
mod blocks;
mod buttons;
mod dialogs;
mod drawer;
mod field;
mod figure;
mod grid;
mod header;
mod home;
mod icons;
mod messages;
mod projects;
mod share;
mod shell;
mod sidebar;
mod workbench;

pub use shell::shell;
