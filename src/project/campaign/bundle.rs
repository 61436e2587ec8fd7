//! One zip file with a campaign's table, and each survey's results, distribution and settings.

use super::{Row, Survey, table};
use crate::Result;
use crate::inversion::Results;
use crate::project::zip_writer::ZipWriter;
use crate::project::{results, tables};
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Bundle {
    zip: ZipWriter,
    /// In lower case, since many file systems do not tell the cases apart.
    taken: BTreeSet<String>,
}

impl Bundle {
    /// The file's own name without its folder, in characters that any system can unpack, and numbered if it repeats.
    fn entry_name(&mut self, file: &str) -> String {
        let own = file.rsplit(['/', '\\']).next().unwrap_or(file);
        let plain = own.replace(|c: char| !c.is_alphanumeric() && !" ._-()".contains(c), "_");
        let (mut name, mut number) = (plain.clone(), 1);
        while !self.taken.insert(name.to_lowercase()) {
            number += 1;
            name = format!("{plain} ({number})");
        }
        name
    }

    pub fn add(
        &mut self,
        file: &str,
        survey: &Survey,
        found: Results,
        settings: &[String],
    ) -> Result<()> {
        let name = self.entry_name(file);
        self.zip.add(
            &format!("results/{name}.csv"),
            results::table(found).csv().as_bytes(),
        )?;
        if let Some(thickness) = &survey.digest.thickness {
            let distribution = tables::distribution(&thickness.distribution, None).csv();
            self.zip.add(
                &format!("distributions/{name}.csv"),
                distribution.as_bytes(),
            )?;
        }
        self.zip.add(
            &format!("settings/{name}.txt"),
            (settings.join("\n") + "\n").as_bytes(),
        )
    }

    pub fn finish(mut self, rows: &[Row]) -> Result<Vec<u8>> {
        self.zip.add("summary.csv", table(rows).csv().as_bytes())?;
        self.zip.finish()
    }
}
