//! A zip file, after PKWARE's APPNOTE 4.3.7, 4.3.12 and 4.3.16. The zip crate's writer would add 100 kB to the download.

use crate::Result;
use miniz_oxide::deflate::core::{
    CompressorOxide, TDEFLFlush, compress_to_output, create_comp_flags_from_zip_params,
};

#[derive(Default)]
pub(super) struct ZipWriter {
    body: Vec<u8>,
    directory: Vec<u8>,
    count: usize,
}

fn long(value: usize) -> Result<[u8; 4]> {
    u32::try_from(value)
        .map(u32::to_le_bytes)
        .map_err(|_| invalid!("the project is larger than a zip file can be"))
}

fn short(value: usize) -> Result<[u8; 2]> {
    u16::try_from(value)
        .map(u16::to_le_bytes)
        .map_err(|_| invalid!("the project has too many files"))
}

/// Appends the deflated bytes, with no copy of them elsewhere.
fn deflate_onto(body: &mut Vec<u8>, bytes: &[u8]) {
    const LEVEL: i32 = 2;
    let mut compressor = CompressorOxide::new(create_comp_flags_from_zip_params(LEVEL, 0, 0));
    compress_to_output(&mut compressor, bytes, TDEFLFlush::Finish, |packed| {
        body.extend(packed);
        true
    });
}

impl ZipWriter {
    /// For files of this many bytes in all, so that the zip need not move as it grows.
    pub fn with_room(bytes: usize) -> Self {
        Self {
            body: Vec::with_capacity(bytes),
            ..Self::default()
        }
    }

    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        /// Version 2.0, UTF-8 names, deflate, and the first of January 1980.
        const FIXED: [u8; 10] = [20, 0, 0, 8, 8, 0, 0, 0, 0x21, 0];
        /// What an entry's own header and the directory's have in common.
        const HEADER_BYTES: usize = 26;
        let offset = long(self.body.len())?;
        self.body.extend(b"PK\x03\x04");
        let header_start = self.body.len();
        self.body.extend([0; HEADER_BYTES]);
        self.body.extend(name.as_bytes());
        let data_start = self.body.len();
        deflate_onto(&mut self.body, bytes);
        let sizes = [
            crc32fast::hash(bytes).to_le_bytes(),
            long(self.body.len() - data_start)?,
            long(bytes.len())?,
        ];
        let header = [
            &FIXED[..],
            sizes.as_flattened(),
            &short(name.len())?,
            &[0; 2],
        ]
        .concat();
        self.body[header_start..][..HEADER_BYTES].copy_from_slice(&header);
        let entry = [
            &b"PK\x01\x02\x14\0"[..],
            &header,
            &[0; 10],
            &offset,
            name.as_bytes(),
        ];
        self.directory.extend(entry.concat());
        self.count += 1;
        Ok(())
    }

    pub fn finish(mut self) -> Result<Vec<u8>> {
        let (count, size, offset) = (
            short(self.count)?,
            long(self.directory.len())?,
            long(self.body.len())?,
        );
        let end = [
            &b"PK\x05\x06\0\0\0\0"[..],
            &count,
            &count,
            &size,
            &offset,
            &[0; 2],
        ]
        .concat();
        self.body.extend(self.directory.into_iter().chain(end));
        Ok(self.body)
    }
}
