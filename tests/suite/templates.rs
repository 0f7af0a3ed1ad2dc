//! Property sets from templates: as generated structs, and as a check on `set_property`.

use ifc_express_runtime::building::{EditBuilding, Element, Templates};
use ifc_express_runtime::{PropertyValue, Result, Value};
use ifc_express_tests::house::{Model, OfficeFire};

use crate::setup::{assert_refused, fixture};

const WALL: u64 = 21;
const STOREY: u64 = 5;

fn house() -> Model {
    Model::open(fixture("house").with_extension("ifc")).unwrap()
}

fn rated() -> OfficeFire {
    OfficeFire {
        rating: Some("F90".into()),
        ..OfficeFire::default()
    }
}

#[test]
fn an_attached_set_is_read_back() -> Result<()> {
    let mut model = house();
    model.attach(WALL, &rated())?;

    let wall = Element::from(model.instance(WALL).unwrap());
    assert_eq!(wall.property_set::<OfficeFire>()?, Some(rated()));
    assert_eq!(model.validate().to_string(), "The model is valid.\n");
    Ok(())
}

#[test]
fn a_set_is_refused_where_it_does_not_apply() {
    assert_refused(house().attach(STOREY, &rated()), "IfcWall");
}

#[test]
fn a_value_takes_the_type_of_its_template_or_is_refused() -> Result<()> {
    let mut model = house();
    model.use_templates(&Templates::open(
        fixture("templates").with_extension("ifc"),
    )?);
    model.set_property(WALL, "Office_Fire", "Gap", 7.0)?;

    let gap = Element::from(model.instance(WALL).unwrap()).property("Office_Fire", "Gap");
    assert_eq!(
        gap,
        Some(PropertyValue::Simple(Value::typed("IfcLengthMeasure", 7.0)))
    );
    assert_refused(
        model.set_property(WALL, "Office_Fire", "Gap", "wide"),
        "IfcLengthMeasure",
    );
    assert_refused(
        model.set_property(WALL, "Office_Fire", "Gapp", 7.0),
        "it has Rating, Gap",
    );
    Ok(())
}
