//! The walls of an IFC4 model, in SI: `IFC4_SCHEMA=/path/to/IFC4.exp cargo run --package take-off -- house.ifc`

mod ifc4 {
    ifc_express_runtime::include_schema!("ifc4");
}

use ifc_express_runtime::building::{Element, Units};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = ifc4::Model::open(std::env::args_os().nth(1).ok_or("expected a model")?)?;
    let units = Units::of(&model)?;
    for wall in model.all::<ifc4::IfcWall>() {
        let element = Element::of(wall);
        let storey = element.storey().and_then(Element::name).unwrap_or_default();
        println!(
            "{} on {storey}, of {}",
            wall.global_id()?,
            element.material_names().join(", ")
        );
        for (set, values) in element
            .properties_in_si(&units)?
            .iter()
            .chain(&element.quantities_in_si(&units)?)
        {
            for (name, value) in values {
                println!("  {set}.{name} = {value}");
            }
        }
    }
    Ok(())
}
