//! `ifc-express graph`.

use std::path::PathBuf;

use super::access::Access;
use super::failure::{Outcome, Result};
use super::terminal;

/// Draw a schema in the manner of EXPRESS-G
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ifc-express graph IFC4.exp --around IfcWall --format svg > wall.svg"
)]
pub(super) struct Graph {
    /// EXPRESS files, or folders of them, that form one set
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Draw only the neighbourhood of this entity or type, or only this schema of the set
    #[arg(long, value_name = "NAME")]
    around: Option<String>,
    /// The language of the picture
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Dot,
    Mermaid,
    Svg,
}

impl Graph {
    pub fn run(self, access: Access) -> Result {
        let schema = access.catalogue().schema(&self.files)?;
        let graph = self.around.map_or_else(
            || Ok(crate::Graph::whole(&schema)),
            |name| crate::Graph::around(&schema, &name),
        )?;
        terminal::print(&match self.format {
            Format::Dot => graph.to_dot(),
            Format::Mermaid => graph.to_mermaid(),
            Format::Svg => graph.to_svg()?,
        })?;
        Ok(Outcome::Clean)
    }
}
