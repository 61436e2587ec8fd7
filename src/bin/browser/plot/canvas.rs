//! A figure on a canvas, or as PNG.

use crate::browser::Attempt;
use icesonde::drawing::layout::{Area, height};
use icesonde::drawing::{
    Anchor, Colour, PNG_HEADER_BYTES, Paint, Print, Raster, Sheet, Surface, TYPE_FAMILY, TYPE_SIZE,
    Theme, draw_figure, in_slabs, resolution_chunk,
};
use icesonde::screen::{Figure, Point};
use js_sys::{Array, Uint8Array};
use leptos::prelude::document;
use std::f64::consts::{FRAC_PI_2, TAU};
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

const NO_CANVAS: &str = "the browser gave no canvas";
/// A PNG's pixels to one of the layout's, which in print is 420 dots to the inch.
const PNG_SCALE: f64 = 4.0;

fn new_canvas() -> Attempt<HtmlCanvasElement> {
    Ok(document().create_element("canvas")?.unchecked_into())
}

fn sized(canvas: &HtmlCanvasElement, width: u32, height: u32) -> Attempt<CanvasRenderingContext2d> {
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    Ok(canvas.get_context("2d")?.ok_or(NO_CANVAS)?.unchecked_into())
}

/// Draws in CSS pixels. It remembers what it has told the browser, since each word with it takes time.
struct Painter {
    context: CanvasRenderingContext2d,
    scale: f64,
    paint: Option<Paint>,
    alignment: &'static str,
    /// The first thing that went wrong.
    outcome: Attempt,
}

impl Painter {
    /// Gives the canvas a size in CSS pixels, with `scale` of its own pixels to each.
    fn new(canvas: &HtmlCanvasElement, size: Point, scale: f64) -> Attempt<Self> {
        let [width, height] = size.map(|side| (side * scale).round() as u32);
        let context = sized(canvas, width, height)?;
        context.set_transform(scale, 0.0, 0.0, scale, 0.0, 0.0)?;
        context.set_image_smoothing_enabled(false);
        context.set_line_join("round");
        context.set_font(&format!("{TYPE_SIZE}px {TYPE_FAMILY}"));
        context.set_text_baseline("middle");
        Ok(Self {
            context,
            scale,
            paint: None,
            alignment: "",
            outcome: Ok(()),
        })
    }

    fn note(&mut self, step: Attempt) {
        if self.outcome.is_ok() {
            self.outcome = step;
        }
    }

    fn take_up(&mut self, paint: Paint) {
        if self.paint.replace(paint) == Some(paint) {
            return;
        }
        let (Paint::Fill(colour) | Paint::Line(colour, _) | Paint::Dashes(colour, _)) = paint;
        self.context.set_global_alpha(colour.opacity);
        match paint {
            Paint::Fill(_) => self.context.set_fill_style_str(&colour.hex()),
            Paint::Line(_, width) | Paint::Dashes(_, width) => {
                self.context.set_stroke_style_str(&colour.hex());
                self.context.set_line_width(width);
            }
        }
    }

    /// Fills or strokes the path that has been traced.
    fn apply(&mut self, paint: Paint) {
        match paint {
            Paint::Fill(_) => self.context.fill(),
            Paint::Line(..) => self.context.stroke(),
            Paint::Dashes(..) => {
                let dash: Array = Paint::DASH.into_iter().map(JsValue::from).collect();
                self.note(self.context.set_line_dash(&dash));
                self.context.stroke();
                self.note(self.context.set_line_dash(&Array::new()));
            }
        }
    }

    /// As one path.
    fn draw(&mut self, pieces: &[Vec<Point>], paint: Paint) {
        self.context.begin_path();
        for (&[x, y], rest) in pieces.iter().filter_map(|piece| piece.split_first()) {
            self.context.move_to(x, y);
            rest.iter().for_each(|&[x, y]| self.context.line_to(x, y));
        }
        self.apply(paint);
    }

    fn write_upright(&self, text: &str, [x, y]: Point) -> Attempt {
        self.context.save();
        self.context.translate(x, y)?;
        self.context.rotate(-FRAC_PI_2)?;
        self.context.fill_text(text, 0.0, 0.0)?;
        self.context.restore();
        Ok(())
    }

    /// Goes by way of a canvas of its own, so that one call stretches it over the area.
    fn stretch(&self, raster: &Raster, area: Area) -> Attempt {
        let data =
            ImageData::new_with_u8_clamped_array(Clamped(&raster.rgba), raster.width as u32)?;
        let image = new_canvas()?;
        sized(&image, data.width(), data.height())?.put_image_data(&data, 0.0, 0.0)?;
        self.context
            .draw_image_with_html_canvas_element_and_dw_and_dh(
                &image,
                area.left,
                area.top,
                area.width(),
                area.height(),
            )
    }
}

impl Surface for Painter {
    fn paths(&mut self, pieces: &[Vec<Point>], paint: Paint) {
        self.take_up(paint);
        match paint {
            Paint::Fill(_) => {
                let scale = self.scale;
                for slab in pieces
                    .iter()
                    .flat_map(|piece| in_slabs(piece.clone(), scale))
                {
                    self.draw(&[slab], paint);
                }
            }
            // Faint lines go one by one, so that they are darker where many lie together.
            Paint::Line(colour, _) if colour.opacity < 1.0 => {
                pieces.chunks(1).for_each(|one| self.draw(one, paint))
            }
            _ => self.draw(pieces, paint),
        }
    }

    fn circles(&mut self, centres: &[Point], radius: f64, paint: Paint) {
        self.take_up(paint);
        for &[x, y] in centres {
            self.context.begin_path();
            self.note(self.context.arc(x, y, radius, 0.0, TAU));
            self.apply(paint);
        }
    }

    fn text(&mut self, text: &str, at: Point, anchor: Anchor, colour: Colour) {
        self.take_up(Paint::Fill(colour));
        let alignment = match anchor {
            Anchor::Start => "left",
            Anchor::Middle | Anchor::Upright => "center",
            Anchor::End => "right",
        };
        if std::mem::replace(&mut self.alignment, alignment) != alignment {
            self.context.set_text_align(alignment);
        }
        self.note(match anchor {
            Anchor::Upright => self.write_upright(text, at),
            _ => self.context.fill_text(text, at[0], at[1]),
        });
    }

    fn image(&mut self, raster: &Raster, area: Area) {
        self.context.set_global_alpha(1.0);
        self.paint = None;
        self.note(self.stretch(raster, area));
    }

    fn sharp(&self, coordinate: f64) -> f64 {
        let half_line = self.scale.round() / 2.0;
        ((coordinate * self.scale - half_line).round() + half_line) / self.scale
    }
}

/// Lays the figure out at `width` CSS pixels, with `scale` of the canvas's pixels to each.
pub fn paint(
    canvas: &HtmlCanvasElement,
    figure: &Figure,
    width: f64,
    scale: f64,
    theme: Theme,
) -> Attempt {
    let mut painter = Painter::new(canvas, [width, height(figure, width)], scale)?;
    draw_figure(&mut painter, figure, width, theme);
    painter.outcome
}

/// With its resolution, so that a word processor gives it the width that was chosen.
pub async fn png(figure: &Figure, print: &Print) -> Attempt<Blob> {
    let (canvas, sheet) = (new_canvas()?, Sheet::new(figure, print));
    let mut painter = Painter::new(&canvas, sheet.size, PNG_SCALE)?;
    sheet.draw(&mut painter);
    painter.outcome?;
    let encoded = js_sys::Promise::new(&mut |resolve, reject| {
        if let Err(error) = canvas.to_blob(&resolve) {
            drop(reject.call1(&JsValue::NULL, &error));
        }
    });
    let file: Blob = JsFuture::from(encoded).await?.dyn_into()?;
    let resolution = resolution_chunk(PNG_SCALE * Print::PIXELS_PER_MM);
    Blob::new_with_blob_sequence(&Array::of3(
        &file
            .slice_with_i32_and_i32(0, PNG_HEADER_BYTES as i32)?
            .into(),
        &Uint8Array::from(resolution.as_slice()),
        &file.slice_with_i32(PNG_HEADER_BYTES as i32)?.into(),
    ))
}
