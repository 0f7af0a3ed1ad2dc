//! Compiles each fixture into this one crate, as a user's build script would.

use ifc_express_codegen::runtime::building::Templates;
use ifc_express_codegen::{Config, Error, Format};

fn main() -> Result<(), Error> {
    for name in [
        "after",
        "before",
        "declared",
        "empty",
        "extensible",
        "flow",
        "graphs",
        "inheritance",
        "language",
        "names",
        "remarks",
        "selects",
        "typed",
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
    let templates = Templates::open("fixtures/templates.ifc").expect("the fixture has templates");
    Config::new()
        .property_sets(templates.iter())
        .compile(&["fixtures/house.exp"])?;

    Config::new()
        .only(["wanted"])
        .compile(&["fixtures/subset.exp"])
}
