//! Where a command writes a model.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use ifc_express_runtime::tooling::{Companions, replace_file};
use ifc_express_runtime::{Header, ReadOptions, UntypedModel};

use super::file::ModelFile;

use crate::cli::failure::{Failure, Result};
use crate::cli::terminal;

#[derive(clap::Args)]
pub(in crate::cli) struct Output {
    /// The file to write, or `-` for standard output. `.ifczip`, `.stpZ` and `.gz` are compressed. A model there is
    /// replaced; any other file is not
    #[arg(long, short, value_name = "OUT")]
    pub out: PathBuf,
}

impl Output {
    /// Call it before the work, so that a wrong name wastes none.
    pub fn check(&self) -> Result<()> {
        let has_content = self
            .out
            .metadata()
            .is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0);
        let cause = if !has_content || self.is_standard_output() {
            return Ok(());
        } else if Header::open(&self.out, &ReadOptions::new()).is_err() {
            "is no model"
        } else if holds_other_files(&self.out).unwrap_or(true) {
            "holds more than a model"
        } else {
            return Ok(());
        };

        Err(Failure::io(
            &self.out,
            format!("this file {cause}, so it is left alone; remove it or choose another name"),
        ))
    }

    pub fn is_standard_output(&self) -> bool {
        self.out.as_os_str() == "-"
    }

    /// `inputs` are the files that the model was made from. What their archives hold beside a model is carried over.
    pub fn write(&self, model: &UntypedModel, inputs: &[&ModelFile]) -> Result<()> {
        let mut companions: Vec<_> = inputs
            .iter()
            .filter_map(|input| Companions::of(&input.path))
            .collect();
        let is_archive = self
            .out
            .extension()
            .is_some_and(|ending| ending.to_string_lossy().to_lowercase().ends_with("zip"));
        if is_archive && !companions.is_empty() {
            return self.write_archive(model, &mut companions);
        }

        for name in companions.iter().flat_map(Companions::names) {
            terminal::warning(&format!(
                "{name} of the archive is left out; write an `.ifczip` to keep it"
            ));
        }
        if self.is_standard_output() {
            model.write(terminal::Results::open())?;
        } else {
            model.save(&self.out)?;
        }
        Ok(())
    }

    fn write_archive(&self, model: &UntypedModel, companions: &mut [Companions]) -> Result<()> {
        let mut repeated = Vec::new();
        let mut write = |file: &mut File| {
            repeated = Companions::write_with(companions, file, &|sink| model.write(sink))?;
            Ok(())
        };
        replace_file(&self.out, &mut write).map_err(|cause| Failure::io(&self.out, cause))?;

        for name in repeated {
            terminal::warning(&format!(
                "several archives hold {name}, and the first is kept"
            ));
        }
        Ok(())
    }

    /// Prints a report where it does not get into the model.
    pub fn tell(&self, text: &str) -> Result<()> {
        if self.is_standard_output() {
            terminal::eprint(text);
            return Ok(());
        }
        terminal::print(text)
    }
}

/// Whether it is a zip archive that is not plainly of one file, as the last record of an archive with no comment tells.
fn holds_other_files(path: &Path) -> io::Result<bool> {
    let mut file = File::open(path)?;
    let mut record = [0; 22];
    file.read_exact(&mut record)?;
    if !record.starts_with(b"PK") {
        return Ok(false);
    }
    file.seek(SeekFrom::End(-22))?;
    file.read_exact(&mut record)?;
    Ok(!record.starts_with(b"PK\x05\x06") || record[10..12] != [1, 0])
}
