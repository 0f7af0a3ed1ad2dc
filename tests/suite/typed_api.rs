//! Reading and authoring through generated types.

use ifc_express_runtime::{AttributeKind, ErrorKind, Result, Value};
use ifc_express_tests::site::*;
use ifc_express_tests::subset;

use crate::setup::{assert_contains, brief, data_of, model};

const DATA: &str = "#1=POINT((0.,1.5));#2=WALL('north',$,2.5,.CLAD.,(#1));#3=DOOR('front',$,#2,.T.);\n\
    #4=(ELEMENT('screen',$)HIRED('2030-01-31')WALL(3.,.BARE.,()));#5=STOREY((#2,#3));#6=NOTE(EXTENT(4.),#7,$,(1,$));#7=NOTE(#3,$,$,$);";

fn ids<'m>(views: impl Iterator<Item = impl View<'m>>) -> Vec<u64> {
    views.map(|view| view.instance_id().number()).collect()
}

#[test]
fn instances_come_with_or_without_subtypes() {
    let model: Model = model(DATA);
    assert_eq!(ids(model.all::<Element>()), [2, 3, 4]);
    assert_eq!(ids(model.all::<Wall>()), [2, 4]);
    assert_eq!(ids(model.all_exactly::<Wall>()), [2]);
    assert_eq!(
        [3, 99].map(|id| model.get(Id::<Wall>::new(id)).unwrap_err().kind()),
        [ErrorKind::WrongType, ErrorKind::NotFound]
    );
}

#[test]
fn explicit_derived_and_inverse_attributes_have_accessors() -> Result<()> {
    let model: Model = model(DATA);
    let wall = model.get(Id::<Wall>::new(2))?;
    assert_eq!(
        (
            wall.name()?.as_str(),
            *wall.height()?,
            wall.surface()?,
            wall.id()?
        ),
        ("north", 2.5, Finish::Clad, None)
    );

    assert_eq!(
        (wall.corners()?[0].dimensions()?, ids(wall.stands_in())),
        (2, vec![5])
    );
    assert_eq!(
        wall.top()?.coordinates()?,
        [0.0, 0.0, 2.5].map(Distance::new)
    );

    assert_eq!(
        functions::tallest(&model, vec![Id::new(2), Id::new(4)])?
            .name()?
            .as_str(),
        "screen"
    );
    assert_eq!(
        functions::tallest(&model, vec![]).unwrap_err().kind(),
        ErrorKind::Missing
    );
    Ok(())
}

#[test]
fn views_cast_and_match() -> Result<()> {
    let model: Model = model(DATA);
    let door = model.get(Id::<Door>::new(3))?;
    assert!(
        matches!(door.upcast::<Element>().subtype(), subtypes::Element::Door(same) if same == door)
    );
    assert_eq!(door.upcast::<Element>().downcast::<Wall>(), None);
    assert_eq!(
        model
            .get(Id::<Wall>::new(4))?
            .downcast::<Hired>()
            .unwrap()
            .due()?
            .decode()?
            .day(),
        31
    );

    let note = model.get(Id::<Note>::new(6))?;
    assert_eq!(
        (note.about()?, note.grid()?),
        (
            view::Anything::Extent(Extent::new(4.0)?),
            Some(vec![Some(1), None])
        )
    );

    assert_eq!(
        note.next()?.unwrap().about()?,
        view::Anything::Element(door.upcast::<Element>())
    );
    Ok(())
}

#[test]
fn a_faulty_value_is_an_error_that_names_instance_and_attribute() {
    let model: Model = model("#1=WALL($,$,'high',.GILDED.,(#9));#2=WALL('short');");
    let [wall, short] = [1, 2].map(|id| model.get(Id::<Wall>::new(id)).unwrap());
    assert_eq!(
        wall.name().unwrap_err().to_string(),
        "line 2: #1 wall.name: it has no value"
    );
    assert_contains(
        wall.height().unwrap_err(),
        "#1 wall.height: 'high' is no extent",
    );
    assert_contains(wall.surface().unwrap_err(), "GILDED");
    assert_contains(wall.corners().unwrap_err(), "#9");
    assert_eq!(short.height().unwrap_err().kind(), ErrorKind::Missing);
}

#[test]
fn an_authored_model_is_written_as_part_21_has_it() -> Result<()> {
    let mut model = Model::new();
    let point = model.insert(Point::new(vec![Distance::new(1e-7), Distance::new(3.0)]))?;
    let wall = model.insert(Wall {
        corners: vec![point],
        ..Wall::new("it's é".parse()?, Extent::new(0.1)?)
    })?;
    model.insert_complex(
        Door::new("gate".parse()?, wall),
        &[&Hired::new("gate".parse()?, "2030-01-31".parse()?)],
    )?;
    model.insert(Note::new(Quantity::from(Finish::Clad).into()))?;

    assert_eq!(
        data_of(&model),
        r"#1=POINT((1.E-7,3.));#2=WALL('it''s \X2\00E9\X0\',$,0.1,.BARE.,(#1));#3=(DOOR(#2,$)ELEMENT('gate',$)HIRED('2030-01-31'));#4=NOTE(FINISH(.CLAD.),$,$,$);"
    );
    assert_eq!(brief(&model.validate()), [""; 0]);
    Ok(())
}

#[test]
fn generic_tools_work_by_name() -> Result<()> {
    let model: Model = model(DATA);
    let wall = model.instance(2).unwrap();
    assert_eq!(
        (
            wall.entity_name().as_ref(),
            wall.is_a("ELEMENT"),
            wall.attribute("Height")?
        ),
        ("wall", true, Value::Real(2.5))
    );

    assert_eq!(
        wall.attribute("stands_in")?,
        Value::List(vec![Value::Reference(5)])
    );
    assert_eq!(
        wall.users().map(|user| user.id()).collect::<Vec<_>>(),
        [3, 5]
    );
    assert_eq!(model.instances_of("element")?.len(), 3);

    let explicit = model
        .schema()
        .entity("door")
        .unwrap()
        .attributes()
        .filter(|attribute| attribute.kind() == AttributeKind::Explicit);
    assert_eq!(
        explicit
            .map(|attribute| attribute.name())
            .collect::<Vec<_>>(),
        ["name", "id", "host", "is_open"]
    );
    Ok(())
}

#[test]
fn types_have_the_usual_traits() -> Result<()> {
    fn is_shareable<T: Send + Sync + Clone + std::fmt::Debug>() {}
    is_shareable::<(Model, Wall, view::Wall, Id<Wall>, Anything)>();
    assert_eq!(
        (
            "clad".parse::<Finish>()?,
            Finish::Clad.to_string(),
            Finish::ALL.len()
        ),
        (Finish::Clad, "CLAD".to_owned(), 3)
    );

    let wall = Wall {
        corners: vec![Id::new(7)],
        ..Wall::new("w".parse()?, Extent::new(2.0)?)
    };
    assert_eq!(
        format!("{wall:?}"),
        r#"Wall { name: Label("w"), id: None, height: Extent(2.0), surface: Bare, corners: [#7] }"#
    );
    let json = serde_json::to_string(&wall).unwrap();

    assert_eq!(
        json,
        r#"{"name":"w","id":null,"height":2.0,"surface":"Bare","corners":[7]}"#
    );
    assert_eq!(serde_json::from_str::<Wall>(&json).unwrap(), wall);
    Ok(())
}

#[test]
fn a_subset_still_reads_and_writes_a_whole_model() -> Result<()> {
    let data = "#1=NEEDED(12);#2=WANTED(#1);#3=KIND_OF_WANTED(#1,'x');#4=UNWANTED(#1);";
    let model: subset::Model = model(data);
    assert_eq!(
        (ids(model.all::<subset::Wanted>()), data_of(&model).as_str()),
        (vec![2, 3], data)
    );
    let report = model.validate();

    assert_eq!(
        (brief(&report), report.unchecked()),
        (
            vec![
                "where #2 wanted.small".to_owned(),
                "where #3 wanted.small".to_owned()
            ],
            2
        )
    );
    Ok(())
}
