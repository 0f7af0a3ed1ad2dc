//! Builds an IFC 2.0 person with no name, and is told which rule that breaks.

use ifc_resources_generated::ifc20::{IfcPerson, Model, runtime::Result};

fn main() -> Result<()> {
    let mut model = Model::new();
    model.insert(IfcPerson {
        prefix_titles: Some("Dr".into()),
        ..IfcPerson::new()
    })?;
    for finding in model.validate().findings() {
        println!("{finding}");
    }
    Ok(())
}
