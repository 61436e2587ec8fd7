//! A self-contained HTML document, for the printable report. All text is escaped on its way in.

pub struct Document(String);

pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

const STYLE: &str = "body{font:10.5pt/1.45 system-ui,sans-serif;color:#111;max-width:180mm;margin:12mm auto}\
    h1{font-size:17pt}h2{font-size:12.5pt;margin-top:1.6em;break-after:avoid}\
    svg{width:100%;height:auto;break-inside:avoid}table{border-collapse:collapse;font-size:9pt;margin:.6em 0}\
    td,th{border-bottom:1px solid #ccc;padding:2px 9px 2px 0;text-align:left;vertical-align:top}";

impl Document {
    pub fn new(title: &str) -> Self {
        let title = escape(title);
        Self(format!(
            "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\">\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\
             <title>{title}</title><style>{STYLE}</style>\n<h1>{title}</h1>\n"
        ))
    }

    pub fn heading(&mut self, text: &str) {
        self.0 += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub fn paragraph(&mut self, text: &str) {
        self.0 += &format!("<p>{}</p>\n", escape(text));
    }

    pub fn table(&mut self, header: &[String], rows: &[Vec<String>]) {
        let row = |tag: &str, cells: &[String]| {
            format!(
                "<tr>{}</tr>\n",
                cells
                    .iter()
                    .map(|cell| format!("<{tag}>{}</{tag}>", escape(cell)))
                    .collect::<String>()
            )
        };
        self.0 += &format!(
            "<table>{}{}</table>\n",
            row("th", header),
            rows.iter()
                .map(|cells| row("td", cells))
                .collect::<String>()
        );
    }

    /// A figure that our own plotting code drew, and so escaped.
    pub fn svg(&mut self, markup: &str) {
        self.0 += markup;
    }

    pub fn finish(self) -> String {
        self.0 + "</html>\n"
    }
}
