//! Remembers what a step made of each data set.

use crate::Result;
use crate::project::Project;
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

/// The text that a value was made from, and the value.
type Made<T> = (String, Result<Arc<T>>);

/// One step's latest value for each data set.
pub(super) struct Cache<T>(RefCell<HashMap<u32, Made<T>>>);

impl<T> Cache<T> {
    pub(super) fn new() -> Self {
        Self(RefCell::default())
    }

    pub(super) fn get(
        &self,
        id: u32,
        key: String,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let known = self
            .0
            .borrow_mut()
            .remove(&id)
            .filter(|known| known.0 == key);
        let value = known.map_or_else(|| make().map(Arc::new), |known| known.1);
        self.0.borrow_mut().insert(id, (key, value.clone()));
        value
    }

    pub(super) fn keep(&self, project: &Project) {
        self.0
            .borrow_mut()
            .retain(|&id, _| project.dataset(id).is_some());
    }

    pub(super) fn forget(&self, id: u32) {
        self.0.borrow_mut().remove(&id);
    }
}
