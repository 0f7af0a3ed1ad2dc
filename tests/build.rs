//! Compiles each fixture into this one crate, as a user's build script would.

use ifc_express_codegen::{Config, Error, Format};

fn main() -> Result<(), Error> {
    for name in [
        "after",
        "before",
        "declared",
        "empty",
        "extensible",
        "graphs",
        "inheritance",
        "language",
        "names",
        "remarks",
        "selects",
    ] {
        Config::new()
            .serde(true)
            .compile(&[format!("fixtures/{name}.exp")])?;
    }
    Config::new()
        .serde(true)
        .format("guid", Format::Guid)
        .format("day", Format::Date)
        .compile(&["fixtures/site.exp"])?;
    Config::new()
        .only(["wanted"])
        .compile(&["fixtures/subset.exp"])
}
