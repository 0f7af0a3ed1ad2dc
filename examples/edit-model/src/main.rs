//! Lists who is in an IFC 2.0 model, renames the first person, and saves all of it.
//!
//! `cargo run --package edit-model -- sample.ifc edited.ifc`

use std::error::Error;

use ifc_resources_generated::ifc20::{IfcClassification, IfcOrganization, IfcPerson, Model, View};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, input, output] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        return Err("expected the model to read and the file to write".into());
    };
    let mut model = Model::open(input)?;
    for person in model.all::<IfcPerson>() {
        println!(
            "person {} {}",
            person.instance_id(),
            person.family_name()?.unwrap_or_default()
        );
    }

    for organization in model.all::<IfcOrganization>() {
        println!(
            "organization {} {}",
            organization.instance_id(),
            organization.name()?
        );
    }

    for classification in model.all::<IfcClassification>() {
        println!(
            "classification {} {}",
            classification.instance_id(),
            classification.source()?
        );
    }

    // A view borrows the model, and an id does not.
    let first = model
        .all::<IfcPerson>()
        .next()
        .ok_or("the model has no person")?
        .instance_id();
    model.set(first, IfcPerson::FAMILY_NAME, "Lovelace".to_owned())?;

    // The instances that this schema does not know are saved too.
    model.save(output)?;
    Ok(())
}
