//! Asking about and editing elements, on a small model whose answers can be seen by eye. Real ones are in `xtask conformance`.

use ifc_express_runtime::building::{EditBuilding, Element, Units, extract};
use ifc_express_runtime::{Instance, PropertySet, ReadOptions, Result, UntypedModel, Value};
use ifc_resources_generated::ifc151::PsetManufactureInformation;
use serde_json::json;

use crate::setup::{Folder, assert_contains, brief, fixture};

fn text() -> String {
    std::fs::read_to_string(fixture("house").with_extension("ifc")).unwrap()
}

fn read(text: &str) -> UntypedModel {
    let schema = ifc_express_codegen::load(&[fixture("house")]).unwrap();
    UntypedModel::from_reader_as(schema, text.as_bytes(), &ReadOptions::new()).unwrap()
}

fn element(model: &UntypedModel, id: u64) -> Element<'_> {
    model.instance(id).unwrap().into()
}

fn property(model: &UntypedModel, id: u64, set: &str, name: &str) -> String {
    element(model, id).property(set, name).unwrap().to_string()
}

fn folder() -> Folder {
    Folder::new()
        .with_fixture("house")
        .with("house.ifc", text())
}

#[test]
fn an_element_knows_its_type_material_place_and_properties() -> Result<()> {
    let model = read(&text());
    let wall = Element::with_global_id(&model, "0000000000000000000021").unwrap();
    assert_eq!(
        (
            wall.type_object().and_then(Element::name).unwrap(),
            wall.material_names()
        ),
        ("Brick wall".into(), vec!["Brick".into()])
    );

    assert_eq!(
        element(&model, 22)
            .ancestors()
            .map(|it| it.id())
            .collect::<Vec<_>>(),
        [21, 5, 3]
    );

    assert_eq!(Element::project(&model).unwrap().children().len(), 2);
    assert_eq!(wall.placement()?.unwrap().origin, [0.0, 500.0, 3000.0]);
    assert_eq!(
        ["Width", "Rating"].map(|name| property(&model, 21, "Common", name)),
        ["350", "F30"]
    );
    assert_eq!(
        wall.properties_in_si(&Units::of(&model)?)?["Common"]["Width"].to_string(),
        "0.35"
    );
    assert_eq!(wall.quantities()["Amounts"]["Side"].to_string(), "7.5");
    Ok(())
}

#[test]
fn a_placement_in_a_circle_is_an_error() {
    let model = read(&text().replace("#13=IFCLOCALPLACEMENT($", "#13=IFCLOCALPLACEMENT(#16"));
    assert_contains(
        element(&model, 21).placement().unwrap_err(),
        "relative to itself",
    );
}

#[test]
fn setting_a_property_changes_no_other_element() -> Result<()> {
    let mut model = read(&text());
    model.set_property(20_u64, "Common", "Width", 100.0)?;
    model.set_property(20_u64, "Common", "Rating", "F90")?;
    model.set_quantity(
        20_u64,
        "Amounts",
        "Side",
        Value::typed("IfcAreaMeasure", 2.0),
    )?;

    assert_eq!(
        [20, 21].map(|id| property(&model, id, "Common", "Width")),
        ["100", "350"]
    );
    assert_eq!(
        [20, 21].map(|id| property(&model, id, "Common", "Rating")),
        ["F90", "F30"]
    );

    assert_eq!(
        element(&model, 20).properties_in_si(&Units::of(&model)?)?["Common"]["Width"].to_string(),
        "0.1"
    );
    assert_contains(
        model.set_property(50_u64, "A", "B", 1.0).unwrap_err(),
        "can have no properties",
    );
    assert_eq!(brief(&model.validate()), [""; 0]);
    Ok(())
}

#[test]
fn a_bundled_set_is_attached_as_an_ordinary_one() -> Result<()> {
    let mut model = read(&text());
    let set = PsetManufactureInformation::from_properties(&[ifc_express_runtime::Property::new(
        "ModelLabel",
        "B-52",
    )])?;
    model.attach(21_u64, &set)?;
    assert_eq!(
        property(&model, 21, "Pset_ManufactureInformation", "ModelLabel"),
        "B-52"
    );

    assert_eq!(
        (
            element(&model, 21).property_set()?,
            brief(&model.validate())
        ),
        (Some(set), vec![])
    );
    Ok(())
}

#[test]
fn a_storey_is_extracted_with_all_that_it_needs_and_nothing_of_another() -> Result<()> {
    let model = read(&text());
    let part = extract(&model, [5_u64])?;
    let left_out: Vec<_> = model
        .instances()
        .map(Instance::id)
        .filter(|&id| part.instance(id).is_none())
        .collect();
    assert_eq!(
        (left_out, brief(&part.validate())),
        (vec![4, 20, 23], vec![])
    );
    Ok(())
}

#[test]
fn a_wall_is_removed_with_its_opening_and_all_that_only_it_uses() -> Result<()> {
    let mut model = read(&text());
    assert_eq!(
        model.remove_elements([21_u64])?,
        [14, 15, 16, 21, 22, 24, 25, 40, 41, 42]
    );
    assert_eq!(brief(&model.validate()), [""; 0]);
    assert_contains(
        model.remove_elements([3_u64]).unwrap_err(),
        "is the project",
    );
    Ok(())
}

#[test]
fn merging_converts_units_and_replaces_identifiers_that_clash() -> Result<()> {
    let mut model = read(&text());
    let in_metres = text()
        .replace(".MILLI.", "$")
        .replace("3000.", "4.")
        .replace("'00000", "'10000")
        .replace("'1000000000000000000021'", "'0000000000000000000021'");
    let clashes = model.merge(&read(&in_metres))?;
    let [clash] = &clashes[..] else {
        panic!("{clashes:?}")
    };

    assert_eq!(
        element(&model, clash.instance).placement()?.unwrap().origin,
        [0.0, 500_000.0, 4000.0]
    );
    assert_eq!(
        property(&model, clash.instance, "Common", "Width"),
        "350000"
    );

    assert_eq!(
        (
            Element::project(&model).unwrap().children().len(),
            brief(&model.validate())
        ),
        (4, vec![])
    );
    Ok(())
}

#[test]
fn properties_are_printed_for_spreadsheets_and_for_programs() {
    let run = |more: &str| {
        folder()
            .run(&format!(
                "properties house.ifc -s house.exp --of IfcWall {more}"
            ))
            .out
    };

    let csv = "\u{FEFF}\"instance\",\"entity\",\"global_id\",\"name\",\"type\",\"container\",\"materials\",\"Amounts.Side\",\"Common.Rating\",\"Common.Width\"\r\n\
        20,\"IfcWall\",\"0000000000000000000020\",\"'=North\",\"Brick wall\",\"Ground\",\"Brick\",\"\",\"F30\",350\r\n";
    assert_contains(run(""), csv);
    let row: serde_json::Value =
        serde_json::from_str(run("--si --format json").lines().last().unwrap()).unwrap();
    let sets = json!({"Amounts": {"Side": 7.5}, "Common": {"Rating": "F30", "Width": 0.35}});
    let expected = json!({"instance": 21, "entity": "IfcWall", "global_id": "0000000000000000000021", "name": "South",
        "type": "Brick wall", "container": "Upper", "materials": ["Brick"], "sets": sets});
    assert_eq!(row, expected);
}

#[test]
fn the_commands_cut_and_join_and_leave_their_input_alone() {
    let folder = folder().with("odd.ifc", text().replace("#50=", "#49=IFCMYSTERY(#4);#50="));
    let run = |arguments: &str| folder.run(&format!("{arguments} -s house.exp -o out.ifc"));
    assert_contains(
        run("extract house.ifc --select #5").out,
        "Kept 29 of 32 instances",
    );
    assert_contains(
        run("remove house.ifc --select 0000000000000000000022 IfcMaterial").out,
        "Removed 4 of 32",
    );

    assert_contains(
        run("extract odd.ifc --select IfcWall").err,
        "left out 1 instance of IFCMYSTERY",
    );
    assert_contains(
        run("merge house.ifc house.ifc").err,
        "the GlobalId '0000000000000000000020' clashes",
    );
    assert_eq!(folder.run("validate -s house.exp out.ifc").status, 0);

    for what in ["#99", "IfcDoor", "IfcComplexProperty"] {
        let ran = run(&format!("remove house.ifc --select {what}"));
        assert_eq!(ran.status, 2);
        assert_contains(ran.err, "matches nothing");
    }
    assert_eq!(folder.read("house.ifc"), text());
}
