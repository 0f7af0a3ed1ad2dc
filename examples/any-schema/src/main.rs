//! Trims the names in a model of any schema, checks it and saves it, with no generated code.
//!
//! `cargo run --package any-schema -- IFC2X3_TC1.exp house.ifc trimmed.ifc`

use std::error::Error;

use ifc_express_runtime::{ReadOptions, UntypedModel};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, schema, input, output] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        return Err("expected the schema, the model to read and the file to write".into());
    };
    let schema = ifc_express_codegen::load(&[schema])?;
    let mut model = UntypedModel::open_as(schema, input, &ReadOptions::new())?;

    let mut trimmed = Vec::new();
    for instance in model.instances() {
        if let Ok(name) = instance.attribute("name")
            && let Some(text) = name.as_str().filter(|text| text.trim() != *text)
        {
            trimmed.push((instance.id(), text.trim().to_owned()));
        }
    }
    println!(
        "{}: {} names to trim in {} instances",
        schema.name(),
        trimmed.len(),
        model.len()
    );
    for (id, name) in trimmed {
        model.set_attribute(id, "name", name)?;
    }

    println!("{} findings", model.validate().findings().len());
    Ok(model.save(output)?)
}
