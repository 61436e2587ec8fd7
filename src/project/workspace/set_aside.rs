//! A file whose bytes were let go to save memory, and are fetched again if they are needed after all.

use crate::{Error, Result};
use std::cell::OnceCell;

/// Gives a file's bytes as they are now.
pub type Fetch = Box<dyn Fn() -> std::io::Result<Vec<u8>> + Send>;

pub(super) struct SetAside {
    length: usize,
    checksum: u32,
    fetch: Fetch,
    fetched: OnceCell<Vec<u8>>,
}

impl SetAside {
    pub fn new(bytes: &[u8], fetch: Fetch) -> Self {
        Self {
            length: bytes.len(),
            checksum: crc32fast::hash(bytes),
            fetch,
            fetched: OnceCell::new(),
        }
    }

    /// What a logger has added to the file since is left out.
    pub fn bytes(&self, name: &str) -> Result<&[u8]> {
        if let Some(bytes) = self.fetched.get() {
            return Ok(bytes);
        }
        let mut bytes = (self.fetch)().map_err(|error| Error::read(name, "", error.to_string()))?;
        bytes.truncate(self.length);
        if crc32fast::hash(&bytes) != self.checksum {
            return Err(Error::read(name, "", "it has changed since it was read"));
        }
        Ok(self.fetched.get_or_init(|| bytes))
    }
}
