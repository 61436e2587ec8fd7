//! Figures as SVG, and the printable report.

use base64::prelude::{BASE64_STANDARD, Engine};
use icesonde::drawing::{self, Print, report};
use icesonde::screen::{Axis, Block, Figure, Grid, Image, Ink, Panel, Shape, Tone};
use miniz_oxide::inflate::decompress_to_vec_zlib;

const HOSTILE: &str = "<script>a&b\"</script>";
const ESCAPED: &str = "&lt;script&gt;a&amp;b&quot;&lt;/script&gt;";

fn svg(figure: &Figure) -> String {
    drawing::svg(figure, &Print::default())
}

fn section(image: Image) -> Figure {
    let mut panel = Panel::new(Axis::exact("x", (0.0, 3.0)), Axis::exact("z", (0.0, 2.0)));
    panel.colours = Some(Axis::exact("S/m", (0.0, 1.0)));
    panel.add("", Ink::Text, Shape::Image(image), []);
    Figure::single("Section", panel)
}

/// The text stands in the title, on all three axes and in the legend.
fn labelled(text: &str) -> Figure {
    let axis = Axis::exact(text, (0.0, 1.0));
    let mut panel = Panel::new(axis.clone(), axis.clone());
    panel.colours = Some(axis);
    panel.add(text, Ink::Series(0), Shape::Dots, [[0.5, 0.5]]);
    Figure::single(text, panel)
}

fn embedded_png(svg: &str) -> Vec<u8> {
    let (_, rest) = svg.split_once("data:image/png;base64,").unwrap();
    BASE64_STANDARD
        .decode(rest.split('"').next().unwrap())
        .unwrap()
}

/// Takes the next chunk off a PNG file, checks its kind and checksum, and gives its data.
fn take_chunk<'a>(file: &mut &'a [u8], kind: &[u8; 4]) -> &'a [u8] {
    let (length, rest) = file.split_first_chunk().unwrap();
    let (checked, rest) = rest.split_at(kind.len() + u32::from_be_bytes(*length) as usize);
    let (checksum, rest) = rest.split_first_chunk().unwrap();
    assert_eq!(u32::from_be_bytes(*checksum), crc32fast::hash(checked));
    *file = rest;
    checked.strip_prefix(kind).unwrap()
}

#[test]
fn a_section_is_embedded_as_a_png_of_its_cells() {
    let png = embedded_png(&svg(&section(Image {
        width: 3,
        cells: vec![Image::EMPTY, Image::GREY, 2, 255, 255, 255],
        fading: vec![0, 0, 0, 0, 1, 3],
    })));
    // Every PNG file begins and ends with these bytes.
    let mut chunks = png
        .strip_prefix(&[137, 80, 78, 71, 13, 10, 26, 10])
        .and_then(|rest| rest.strip_suffix(b"\0\0\0\0IEND\xae\x42\x60\x82"))
        .unwrap();
    assert_eq!(
        take_chunk(&mut chunks, b"IHDR"),
        [0, 0, 0, 3, 0, 0, 0, 2, 8, 6, 0, 0, 0],
        "3 by 2, in 8-bit RGBA"
    );
    let rows = decompress_to_vec_zlib(take_chunk(&mut chunks, b"IDAT")).unwrap();
    assert!(chunks.is_empty());

    let mut pixels: Vec<[u8; 4]> = Vec::new();
    for row in rows.chunks(1 + 3 * 4) {
        assert_eq!(row[0], 0, "the row is not filtered");
        pixels.extend(
            row[1..]
                .chunks(4)
                .map(|pixel| <[u8; 4]>::try_from(pixel).unwrap()),
        );
    }
    let [empty, grey, ice, water, faded, faintest] = pixels[..] else {
        panic!("{} pixels", pixels.len());
    };
    assert_eq!(empty[3], 0);
    assert_eq!(grey, [0xa3, 0xa9, 0xad, 255]);
    assert!(ice.iter().all(|&sample| sample > 200), "pale: {ice:?}");
    assert!(
        water[0] < 60 && water[1] < 90 && water[2] > 110,
        "dark blue: {water:?}"
    );
    assert_eq!([&faded[..3], &faintest[..3]], [&water[..3]; 2]);
    assert_eq!([water[3], faded[3], faintest[3]], [255, 235, 140]);
}

#[test]
fn a_section_without_cells_is_drawn_without_an_image() {
    for width in [0, 3] {
        let drawn = svg(&section(Image {
            width,
            cells: Vec::new(),
            fading: Vec::new(),
        }));
        assert!(drawn.contains("S/m") && !drawn.contains("<image"));
    }
}

#[test]
fn a_users_text_stays_text_in_a_figure() {
    let drawn = svg(&labelled(HOSTILE));
    assert_eq!(drawn.matches(ESCAPED).count(), 4);
    assert!(!drawn.contains("<script"));
    assert_eq!(
        [
            drawn.matches("<svg").count(),
            drawn.matches("</svg>").count()
        ],
        [1, 1]
    );

    let drawn = svg(&labelled("a\0b\u{1b}c\u{ffff}"));
    assert_eq!(
        drawn.matches("a\u{fffd}b\u{fffd}c\u{fffd}").count(),
        4,
        "XML cannot hold these"
    );
}

#[test]
fn a_users_text_stays_text_in_every_block_of_the_report() {
    let text = || HOSTILE.to_string();
    let grid = Grid {
        header: vec![text()],
        rows: vec![vec![text()]],
        ..Grid::default()
    };
    let blocks_and_texts = [
        (Block::Heading(text()), 1),
        (Block::Note(Tone::Warning, text()), 1),
        (Block::List(vec![text(), text()]), 2),
        (Block::Facts(vec![(text(), text())]), 2),
        (Block::Grid(grid), 2),
        (Block::Figure(labelled(HOSTILE)), 5),
        (Block::Row(vec![Block::Heading(text())]), 1),
        (
            Block::Fold("More".into(), false, vec![Block::Heading(text())]),
            1,
        ),
    ];
    for (block, texts) in blocks_and_texts {
        let html = report(HOSTILE, std::slice::from_ref(&block));
        // The name is the document's title, and its first heading.
        assert_eq!(html.matches(ESCAPED).count(), 2 + texts, "{block:?}");
        assert!(!html.contains("<script"), "{block:?}");
    }
}

#[test]
fn a_caption_stays_text_and_within_the_figure() {
    let settings = format!("{HOSTILE} {}", "w".repeat(200));
    let print = Print::new(Print::SINGLE_COLUMN_MM, Some(settings)).unwrap();
    let drawn = drawing::svg(&labelled("Title"), &print);
    assert!(drawn.contains(ESCAPED) && !drawn.contains("<script"));
    let lines = drawn
        .split(['<', '>'])
        .filter(|text| text.starts_with("ww"));
    let lengths: Vec<usize> = lines.map(str::len).collect();
    assert!(lengths.iter().sum::<usize>() == 200 && lengths.iter().all(|&letters| letters <= 60));
}
