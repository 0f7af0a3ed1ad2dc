//! `ifc-express summary`.

use std::collections::HashMap;
use std::path::PathBuf;

use super::access::Access;
use super::failure::Result;
use super::models::{Opened, Reading};
use super::terminal::{self, STRONG, harmless};

/// Print a model's header and the count of each entity
#[derive(clap::Args)]
#[command(
    after_help = "It needs no schema; one only lends its spelling to the names.\n\nExample:\n  ifc-express summary house.ifczip"
)]
pub(super) struct Summary {
    /// An IFC or STEP file, zipped or not, or `-` for standard input
    model: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Summary {
    pub fn run(self, access: Access) -> Result {
        let (Opened { model, outcome }, schema) = self.reading.open_as_text(&self.model, access)?;
        let header = model.header();
        let fields = [
            ("Schema", header.schema_identifiers.join(", ")),
            ("Description", header.description.join("; ")),
            ("Name", header.name.clone()),
            ("Time stamp", header.time_stamp.clone()),
            ("Author", header.author.join(", ")),
            ("Organization", header.organization.join(", ")),
            ("Preprocessor", header.preprocessor_version.clone()),
            ("Originating system", header.originating_system.clone()),
            ("Authorization", header.authorization.clone()),
            ("Instances", model.len().to_string()),
        ];
        let given = fields.iter().filter(|(_, value)| !value.trim().is_empty());
        let mut text: String = given
            .map(|(label, value)| format!("{STRONG}{:<20}{STRONG:#}{}\n", format!("{label}:"), harmless(value)))
            .collect();
        let declared = schema.iter().flat_map(|schema| &schema.set.types);
        let spellings: HashMap<_, _> =
            declared.map(|ty| (ty.head.name.to_ascii_uppercase(), ty.head.name.as_str())).collect();
        let mut counts: Vec<_> = model.entity_counts().into_iter().collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        text += if counts.is_empty() { "" } else { "\n" };
        for (name, count) in counts {
            let parts: Vec<_> = name.split('+').map(|part| spellings.get(part).copied().unwrap_or(part)).collect();
            text += &format!("{count:>10}  {}\n", harmless(&parts.join("+")));
        }
        // The process ends here; freeing the model would only take time.
        std::mem::forget(model);
        terminal::print(&text).map(|()| outcome)
    }
}
