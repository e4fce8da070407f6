//! A4 pages that fill from the top. Positions are in points from the top left of the area within the margins,
//! which fits US Letter too.

use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str};
use qrcodegen::{QrCode, QrCodeEcc};

use super::text::{Font, encode};

const PAGE: (f32, f32) = (595.0, 842.0);
const MARGIN: f32 = 52.0;
pub(super) const WIDTH: f32 = PAGE.0 - 2.0 * MARGIN;
const HEIGHT: f32 = 700.0;
const SIZE: f32 = 9.5;
const LEADING: f32 = 12.5;

pub(super) struct Paper {
    footer: String,
    done: Vec<Content>,
    page: Content,
    used: f32,
}

impl Paper {
    pub fn new(footer: String) -> Self {
        Self { footer, done: Vec::new(), page: Content::new(), used: 0.0 }
    }

    pub fn title(&mut self, text: &str) {
        let top = self.reserve(34.0);
        self.put(0.0, top + 20.0, Font::Bold, 22.0, text);
    }

    pub fn heading(&mut self, text: &str) {
        self.keep_together(70.0);
        let top = self.reserve(34.0);
        self.put(0.0, top + 23.0, Font::Bold, 12.0, text);
        self.rule(0.0, WIDTH, top + 28.0);
    }

    pub fn paragraph(&mut self, font: Font, text: &str) {
        self.row("", 0.0, font, text);
        self.used += 3.0;
    }

    pub fn fact(&mut self, label: &str, font: Font, text: &str) {
        self.row(label, 70.0, font, text);
    }

    /// `text` in a column at `indent`, with `label` to its left.
    pub fn row(&mut self, label: &str, indent: f32, font: Font, text: &str) {
        let lines = font.wrap(text, (WIDTH - indent) / SIZE);
        let top = self.reserve(lines.len() as f32 * LEADING + 3.0) + SIZE;
        self.put(0.0, top, Font::Plain, SIZE, label);
        for (index, line) in lines.iter().enumerate() {
            show(&mut self.page, indent, top + index as f32 * LEADING, font, SIZE, line);
        }
    }

    pub fn signature_line(&mut self, who: &str) {
        let line = self.reserve(40.0) + 28.0;
        self.rule(0.0, WIDTH - 130.0, line);
        self.rule(WIDTH - 110.0, WIDTH, line);
        self.put(0.0, line + 10.0, Font::Plain, 8.5, who);
        self.put(WIDTH - 110.0, line + 10.0, Font::Plain, 8.5, "Date");
    }

    pub fn put(&mut self, x: f32, baseline: f32, font: Font, size: f32, text: &str) {
        show(&mut self.page, x, baseline, font, size, &encode(text));
    }

    /// Shares and fingerprints are far below the size that a QR code can hold.
    pub fn qr_code(&mut self, x: f32, top: f32, side: f32, text: &str) {
        let Ok(code) = QrCode::encode_text(text, QrCodeEcc::Medium) else { return };
        let cell = side / code.size() as f32;
        for row in 0..code.size() {
            for column in (0..code.size()).filter(|column| code.get_module(*column, row)) {
                let bottom = from_top(top + (row + 1) as f32 * cell);
                self.page.rect(MARGIN + x + column as f32 * cell, bottom, cell, cell);
            }
        }
        self.page.fill_nonzero();
    }

    /// Takes `height` of the page, or of a new one, and returns where it starts.
    pub fn reserve(&mut self, height: f32) -> f32 {
        self.keep_together(height);
        self.used += height;
        self.used - height
    }

    pub fn keep_together(&mut self, height: f32) {
        if self.used > 0.0 && self.used + height.min(HEIGHT - 40.0) > HEIGHT {
            self.done.push(std::mem::replace(&mut self.page, Content::new()));
            self.used = 0.0;
        }
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.done.push(self.page);
        let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
        let (catalog, tree) = (next.bump(), next.bump());
        let fonts = Font::ALL.map(|font| (Name(font.name()), next.bump()));
        for (name, id) in fonts {
            pdf.type1_font(id).base_font(name).encoding_predefined(Name(b"WinAnsiEncoding"));
        }
        let (count, mut pages) = (self.done.len(), Vec::new());
        for (mut content, number) in self.done.into_iter().zip(1..) {
            let footer = format!("{} · page {number} of {count}", self.footer);
            show(&mut content, 0.0, HEIGHT + 20.0, Font::Plain, 8.0, &encode(&footer));
            let (id, stream) = (next.bump(), next.bump());
            let mut page = pdf.page(id);
            page.parent(tree).media_box(Rect::new(0.0, 0.0, PAGE.0, PAGE.1)).contents(stream);
            page.resources().fonts().pairs(fonts);
            page.finish();
            pdf.stream(stream, &content.finish());
            pages.push(id);
        }
        pdf.pages(tree).kids(pages).count(count as i32);
        pdf.catalog(catalog).pages(tree);
        pdf.finish()
    }

    fn rule(&mut self, from: f32, to: f32, y: f32) {
        let y = from_top(y);
        self.page.set_line_width(0.5).move_to(MARGIN + from, y).line_to(MARGIN + to, y).stroke();
    }
}

fn show(page: &mut Content, x: f32, baseline: f32, font: Font, size: f32, text: &[u8]) {
    page.begin_text().set_font(Name(font.name()), size).next_line(MARGIN + x, from_top(baseline));
    page.show(Str(text)).end_text();
}

fn from_top(y: f32) -> f32 {
    PAGE.1 - MARGIN - y
}
