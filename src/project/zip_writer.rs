//! A zip file, after PKWARE's APPNOTE 4.3.7, 4.3.12 and 4.3.16. The zip crate's writer would add 100 kB to the download.

use crate::Result;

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

impl ZipWriter {
    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        /// Version 2.0, UTF-8 names, deflate, and the first of January 1980.
        const FIXED: [u8; 10] = [20, 0, 0, 8, 8, 0, 0, 0, 0x21, 0];
        let packed = miniz_oxide::deflate::compress_to_vec(bytes, 2);
        let sizes = [
            crc32fast::hash(bytes).to_le_bytes(),
            long(packed.len())?,
            long(bytes.len())?,
        ];
        let header = [
            &FIXED[..],
            sizes.as_flattened(),
            &short(name.len())?,
            &[0; 2],
        ]
        .concat();
        let offset = long(self.body.len())?;
        self.directory.extend(
            [
                &b"PK\x01\x02\x14\0"[..],
                &header,
                &[0; 10],
                &offset,
                name.as_bytes(),
            ]
            .concat(),
        );
        self.body
            .extend([&b"PK\x03\x04"[..], &header, name.as_bytes()].concat());
        self.body.extend(packed);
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
