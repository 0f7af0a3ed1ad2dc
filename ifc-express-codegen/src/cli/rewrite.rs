//! `ifc-express rewrite`.

use std::path::PathBuf;

use super::access::Access;
use super::failure::Result;
use super::models::{Opened, Output, Reading};

/// Read a model and write it again, normalised
#[derive(clap::Args)]
#[command(after_help = "\
Ids, order and values are kept, faulty ones too. It needs no schema.

Example:
  ifc-express rewrite house.ifczip -o house.ifc")]
pub(super) struct Rewrite {
    /// An IFC or STEP file, compressed or not, or `-` for standard input
    model: PathBuf,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

impl Rewrite {
    pub fn run(self, access: Access) -> Result {
        self.output.check()?;
        let (
            Opened {
                model,
                outcome,
                file,
            },
            _,
        ) = self.reading.open_as_text(&self.model, access)?;

        self.output.write(&model, &[&file])?;

        // The process ends here; freeing the model would only take time.
        std::mem::forget(model);
        Ok(outcome)
    }
}
