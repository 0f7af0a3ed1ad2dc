//! Lists the walls of an IFC4 model with their properties.
//!
//! `IFC4_SCHEMA=/path/to/IFC4.exp cargo run --package list-walls -- house.ifc`

mod ifc4 {
    ifc_express_runtime::include_schema!("ifc4");
}

use std::error::Error;

use ifc4::view::IfcPropertySetDefinitionSelect as Definitions;
use ifc4::{IfcPropertySet, IfcWall, Model, View, subtypes, view};

fn main() -> Result<(), Box<dyn Error>> {
    let model = Model::open(std::env::args_os().nth(1).ok_or("expected a model")?)?;
    for wall in model.all::<IfcWall>() {
        println!("{} {} {}", wall.instance_id(), wall.global_id()?, wall.name()?.as_deref().map_or("", String::as_str));
        for relation in wall.is_defined_by() {
            let definitions = match relation.relating_property_definition()? {
                Definitions::IfcPropertySetDefinition(one) => vec![one],
                Definitions::IfcPropertySetDefinitionSet(ids) => {
                    ids.iter().map(|&id| model.get(id)).collect::<Result<_, _>>()?
                }
            };
            // The other definitions are quantities and the like.
            definitions.into_iter().filter_map(View::downcast::<IfcPropertySet>).try_for_each(print_set)?;
        }
    }
    Ok(())
}

fn print_set(set: view::IfcPropertySet) -> ifc4::runtime::Result<()> {
    println!("  {}", set.name()?.as_deref().map_or("(no name)", String::as_str));
    for property in set.has_properties()? {
        let value = match property.subtype() {
            subtypes::IfcProperty::IfcSimpleProperty(simple) => match simple.subtype() {
                subtypes::IfcSimpleProperty::IfcPropertySingleValue(single) => {
                    single.nominal_value()?.map(|value| value.to_string())
                }
                _ => Some(format!("({})", simple.as_instance().entity_name())),
            },
            _ => Some("(several properties)".to_owned()),
        };
        println!("    {} = {}", property.name()?, value.unwrap_or_default());
    }
    Ok(())
}
