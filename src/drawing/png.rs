//! A raster as a PNG file (ISO/IEC 15948). One kind of image is ever written, which takes no image crate.

use super::raster::Raster;
use miniz_oxide::deflate::compress_to_vec_zlib;

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// Eight bits a sample; colour with opacity; deflate; the standard filters; no interlacing.
const PIXEL_FORMAT: [u8; 5] = [8, 6, 0, 0, 0];
/// Starts a row that is stored as it is. A section is runs of a few colours, which deflate packs well unfiltered.
const NO_FILTER: u8 = 0;
/// zlib's usual balance of size and time.
const COMPRESSION_LEVEL: u8 = 6;

/// A chunk is the length of its data, its kind, the data, and a checksum of the last two.
fn add_chunk(file: &mut Vec<u8>, kind: &[u8; 4], data: &[u8]) {
    file.extend((data.len() as u32).to_be_bytes());
    let start = file.len();
    file.extend(kind);
    file.extend(data);
    let checksum = crc32fast::hash(&file[start..]);
    file.extend(checksum.to_be_bytes());
}

/// The signature and the header's chunk, after which [`resolution_chunk`] may stand.
pub const PNG_HEADER_BYTES: usize = 33;

/// Tells other programs how large a picture is on paper.
pub fn resolution_chunk(pixels_per_mm: f64) -> Vec<u8> {
    const UNIT_IS_METRE: u8 = 1;
    let per_metre = ((1e3 * pixels_per_mm).round() as u32).to_be_bytes();
    let mut chunk = Vec::new();
    let data = [&per_metre[..], &per_metre, &[UNIT_IS_METRE]].concat();
    add_chunk(&mut chunk, b"pHYs", &data);
    chunk
}

pub(super) fn png(raster: &Raster) -> Vec<u8> {
    let mut header = Vec::new();
    header.extend((raster.width as u32).to_be_bytes());
    header.extend((raster.height as u32).to_be_bytes());
    header.extend(PIXEL_FORMAT);

    let mut rows = Vec::with_capacity(raster.rgba.len() + raster.height);
    for row in raster.rgba.chunks_exact(4 * raster.width) {
        rows.push(NO_FILTER);
        rows.extend(row);
    }

    let mut file = SIGNATURE.to_vec();
    add_chunk(&mut file, b"IHDR", &header);
    add_chunk(
        &mut file,
        b"IDAT",
        &compress_to_vec_zlib(&rows, COMPRESSION_LEVEL),
    );
    add_chunk(&mut file, b"IEND", &[]);
    file
}
