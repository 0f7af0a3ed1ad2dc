//! What makes generated code a crate: its manifest, its root, and its runtime.

use std::path::{Path, PathBuf};

use ifc_express_runtime::tooling::SOURCE;

use crate::Files;
use crate::workspace;
use ifc_express_schema::Error;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const PACKAGE_FIELDS: &str = concat!(
    "edition = \"2024\"\nrust-version = \"",
    env!("CARGO_PKG_RUST_VERSION"),
    "\""
);

/// The manifest of the runtime, from its library on, where no workspace stands behind it.
const RUNTIME_MANIFEST: &str = r#"license = "MIT OR Apache-2.0"

[lib]
name = "ifc_express_runtime"
doctest = false
test = false

[features]
jiff = ["dep:jiff"]
serde = ["dep:serde"]
uuid = ["dep:uuid"]
zip = ["dep:flate2", "dep:zip"]

[dependencies]
encoding_rs = "0.8"
flate2 = { version = "1", default-features = false, features = ["zlib-rs"], optional = true }
foldhash = "0.2"
itoa = "1"
jiff = { version = "1", default-features = false, features = ["std"], optional = true }
memchr = "2"
oxilangtag = "0.1"
oxiri = "0.3"
serde = { version = "1", features = ["derive"], optional = true }
simdutf8 = "0.1"
uuid = { version = "1", features = ["v4"], optional = true }
zip = { version = "9", default-features = false, features = ["deflate-flate2-zlib-rs", "deflate64"], optional = true }
zmij = "1"

[lints.rust]
unexpected_cfgs = { level = "warn", check-cfg = ['cfg(feature, values("__source"))'] }
"#;

/// Where a generated crate gets `ifc-express-runtime` from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Runtime {
    /// A copy of its source, in the crate's folder `runtime`.
    #[default]
    Copy,
    /// A folder; a relative one starts from the generated crate.
    Path(PathBuf),
    /// A git repository.
    Git(String),
    /// A version on crates.io.
    Version(String),
}

/// TOML's basic strings take JSON's escapes.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text)
        .to_string()
        .replace('\u{7F}', "\\u007F")
}

pub(crate) fn check_crate_name(name: &str) -> Result<(), Error> {
    let is_allowed =
        |character: char| character.is_ascii_alphanumeric() || matches!(character, '-' | '_');
    if name.starts_with(|first: char| first.is_ascii_alphabetic()) && name.chars().all(is_allowed) {
        return Ok(());
    }
    Err(Error::usage(format!(
        "{name:?} cannot name a crate: use letters, digits, `-` and `_`, and start with a letter"
    )))
}

/// Adds the runtime's source under `runtime`.
fn add_runtime(files: &mut Files, package: &str, needs_building: bool) {
    let mut manifest = format!(
        "[package]\nname = \"{package}\"\nversion = \"{VERSION}\"\n{PACKAGE_FIELDS}\n{RUNTIME_MANIFEST}"
    );
    if !needs_building {
        manifest += "# This copy lacks the layer of IFC, which alone calls a few functions.\ndead_code = \"allow\"\n";
    }
    files.add("runtime/Cargo.toml", &manifest);
    files.add("runtime/LICENSE-MIT", include_str!("../LICENSE-MIT"));
    files.add("runtime/LICENSE-APACHE", include_str!("../LICENSE-APACHE"));

    // Nothing else in the runtime imports the layer of IFC, so a crate for STEP does without its files.
    for (path, text) in SOURCE
        .iter()
        .filter(|(path, _)| needs_building || !path.starts_with("src/building/"))
    {
        let text = if needs_building {
            text.to_string()
        } else {
            text.replace("pub mod building;", "")
        };
        files.add(format!("runtime/{path}"), &text);
    }
}

fn package_table(name: &str) -> String {
    format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\n{PACKAGE_FIELDS}\n")
}

pub(crate) struct Library<'a> {
    pub name: &'a str,
    pub schema_name: &'a str,
    pub runtime: &'a Runtime,
    pub has_guids: bool,
    pub needs_building: bool,
    /// The lines of Markdown that show the crate in use.
    pub example: String,
    pub folder: &'a Path,
}

impl Library<'_> {
    /// All but the generated module.
    pub fn files(&self) -> Files {
        let (
            mut files,
            Self {
                name, schema_name, ..
            },
        ) = (Files::default(), self);
        let source = match self.runtime {
            // Two generated crates in one program each have their copy, so the packages need two names.
            Runtime::Copy => {
                add_runtime(&mut files, &format!("{name}-runtime"), self.needs_building);
                format!("package = \"{name}-runtime\", path = \"runtime\"")
            }
            Runtime::Path(path) => format!("path = {}", quoted(&path.to_string_lossy())),
            Runtime::Git(url) => format!("git = {}", quoted(url)),
            Runtime::Version(version) => format!("version = {}", quoted(version)),
        };

        let features = if self.has_guids {
            ", features = [\"uuid\"]"
        } else {
            ""
        };
        let workspace = if workspace::must_stand_alone(self.folder) {
            "\n# Remove this table to make the crate a member of the workspace around it.\n[workspace]\n"
        } else {
            ""
        };

        let manifest = format!(
            "{}\n[features]\ndefault = [\"zip\"]\n{}\n[dependencies]\nifc-express-runtime = {{ {source}, default-features = false{features} }}\n{workspace}",
            package_table(name),
            ["jiff", "serde", "zip"]
                .map(|feature| format!("{feature} = [\"ifc-express-runtime/{feature}\"]\n"))
                .concat(),
        );

        files.add("Cargo.toml", &manifest);
        let example: String = self
            .example
            .lines()
            .map(|line| format!("//! {line}").trim_end().to_owned() + "\n")
            .collect();
        let root = format!(
            "//! Reads, writes and checks models of the EXPRESS schema `{schema_name}`. Start from [`Model`].\n{example}\n\
             #[rustfmt::skip]\nmod generated;\n\npub use generated::*;\n"
        );
        files.add("src/lib.rs", &root);
        files
    }
}
