//! A column of a track.

use crate::numeric::Maybe;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

/// A value for each station. Copies share their memory until one is changed, so the surveys that are made from a log
/// do not each hold its positions again.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Series(Arc<Vec<Maybe>>);

impl From<Vec<Maybe>> for Series {
    fn from(values: Vec<Maybe>) -> Self {
        Self(Arc::new(values))
    }
}

impl FromIterator<Maybe> for Series {
    fn from_iter<I: IntoIterator<Item = Maybe>>(values: I) -> Self {
        Vec::from_iter(values).into()
    }
}

impl Deref for Series {
    type Target = Vec<Maybe>;

    #[inline]
    fn deref(&self) -> &Vec<Maybe> {
        &self.0
    }
}

impl DerefMut for Series {
    fn deref_mut(&mut self) -> &mut Vec<Maybe> {
        Arc::make_mut(&mut self.0)
    }
}
