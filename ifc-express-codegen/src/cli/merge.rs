//! `ifc-express merge`.

use std::path::PathBuf;

use ifc_express_runtime::building::EditBuilding;

use super::access::Access;
use super::failure::{Failure, Result};
use super::models::{Opened, Output, Reading, warn_of_new_errors};
use super::terminal::{self, counted, harmless};

/// Make one model of several
#[derive(clap::Args)]
#[command(after_help = "\
The first model keeps its ids and its header, and in IFC its project, its units and its map. The others are
converted and moved to fit. Sites, buildings, storeys and spaces of one GlobalId become one. Any other
GlobalId that is taken is replaced and reported.

Example:
  ifc-express merge walls.ifc pipes.ifc -o all.ifc")]
pub(super) struct Merge {
    /// IFC or STEP files of one schema, compressed or not
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

impl Merge {
    pub fn run(self, access: Access) -> Result {
        self.output.check()?;
        let mut loader = self.reading.loader(access)?;
        let inputs = self
            .models
            .iter()
            .map(|path| self.reading.open_with(&mut loader, path))
            .collect::<Result<Vec<_>>>()?;
        let mut merged = inputs[0].model.clone();
        let mut clash_count = 0;
        for (Opened { model, .. }, path) in inputs.iter().zip(&self.models).skip(1) {
            let name = path.to_string_lossy();
            let report = merged
                .merge_and_report(model)
                .map_err(|error| Failure::from(error).in_file(&name))?;
            for difference in &report.differences {
                terminal::warning(&format!(
                    "{name}: {difference}; that of the first model stands"
                ));
            }

            for clash in report.clashes {
                clash_count += 1;
                terminal::warning(&format!(
                    "{name}: the {} {} clashes with an earlier one, so #{} has {}",
                    clash.attribute, clash.old, clash.instance, clash.new
                ));
            }
        }

        warn_of_new_errors(&merged, || {
            inputs.iter().map(|input| input.model.validate()).collect()
        });
        self.output.write(
            &merged,
            &inputs.iter().map(|input| &input.file).collect::<Vec<_>>(),
        )?;

        self.output.tell(&format!(
            "Merged {} with {} replaced, and wrote {} to {}\n",
            counted(inputs.len(), "model"),
            counted(clash_count, "clashing identifier"),
            counted(merged.len(), "instance"),
            harmless(&self.output.out.to_string_lossy())
        ))?;

        Ok(inputs
            .iter()
            .map(|input| input.outcome)
            .fold(inputs[0].outcome, Ord::max))
    }
}
