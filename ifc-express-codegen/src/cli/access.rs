//! The catalogue as the command uses it: online unless told otherwise, with its notices on standard error.

use ifc_express_catalogue::{Catalogue, Notice};

use super::terminal::{self, harmless};

#[derive(clap::Args, Clone, Copy)]
pub(super) struct Access {
    /// Never download a schema. IFC_EXPRESS_OFFLINE=1 does the same
    #[arg(long, global = true)]
    offline: bool,
}

impl Access {
    pub fn catalogue(self) -> Catalogue {
        Catalogue::new()
            .online(!self.offline)
            .on_notice(|notice| match notice {
                Notice::Downloading(what) => {
                    terminal::eprint(&format!("Downloading {}\n", harmless(what)))
                }
                Notice::Diagnostic(diagnostic) => {
                    terminal::eprint(&terminal::diagnostics([diagnostic]))
                }
                Notice::Warning(message) => terminal::warning(message),
                other => terminal::warning(&format!("{other:?}")),
            })
    }
}
