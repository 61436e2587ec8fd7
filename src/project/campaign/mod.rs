//! Many surveys at once: a row for each, their table, and one file with all their results.

mod bundle;
mod row;
mod surveys;
mod table;

pub use bundle::Bundle;
pub use row::{Row, Survey};
pub use surveys::{Campaign, edited_together, kinds, members};
pub use table::table;
