//! Changing a loaded model, and saving it.

use std::fs;

use ifc_express_runtime::{ErrorKind, ReadOptions, Result, UntypedModel, Value};
use ifc_express_tests::site::*;

use crate::setup::{Folder, assert_contains, brief, data_of, file, model};

const DATA: &str = "#1=POINT((0.,1.));#2=WALL('a',$,2.,.BARE.,(#1));#3=WALL('b',$,2.,.BARE.,());#4=STOREY((#2));#9=MYSTERY(#3,1.#INF);";

#[test]
fn inverses_follow_an_edit() -> Result<()> {
    let mut model: Model = model(DATA);
    let storeys =
        |model: &Model| [2, 3].map(|id| model.get(Id::<Wall>::new(id)).unwrap().stands_in().len());
    assert_eq!(storeys(&model), [1, 0]);
    model.set(Id::<Storey>::new(4), Storey::ELEMENTS, vec![Id::new(3)])?;
    assert_eq!(storeys(&model), [0, 1]);
    let second = model.insert(Storey::new(vec![Id::new(3)]))?;
    assert_eq!((second.number(), storeys(&model)), (10, [0, 2]));
    model.remove(second)?;
    assert_eq!((storeys(&model), model.all::<Storey>().len()), ([0, 1], 1));
    Ok(())
}

#[test]
fn an_edit_changes_only_its_value() -> Result<()> {
    let mut model: Model = model(DATA);
    model.set(Id::<Wall>::new(2), Element::NAME, Label::new("z")?)?;
    model.set_attribute(3_u64, "height", 7.5)?;
    assert_eq!(
        data_of(&model),
        DATA.replace("'a'", "'z'").replace("'b',$,2.", "'b',$,7.5")
    );
    Ok(())
}

#[test]
fn an_instance_in_use_is_not_removed() -> Result<()> {
    let mut model: Model = model(DATA);
    let error = model.remove(3_u64).unwrap_err();
    assert_eq!(
        (error.kind(), error.users(), error.message()),
        (ErrorKind::InUse, &[9][..], "#3 is used by #9 MYSTERY")
    );
    [9_u64, 3].into_iter().try_for_each(|id| model.remove(id))?;
    assert_eq!(model.len(), 3);
    Ok(())
}

#[test]
fn what_a_file_cannot_hold_is_refused_and_changes_nothing() {
    let mut model: Model = model(DATA);
    assert_contains(
        model
            .insert(Point::new(vec![Distance::new(f64::NAN)]))
            .unwrap_err(),
        "NaN",
    );

    assert_contains(
        model.insert(Storey::new(vec![Id::new(77)])).unwrap_err(),
        "#77",
    );
    let list = |elements: [Value; 2]| Value::List(elements.into());
    let new_point = Value::typed("point", Value::List(vec![list([1.0.into(), 2.0.into()])]));

    for (attribute, value, cause) in [
        ("height", f64::INFINITY.into(), "cannot hold the real inf"),
        (
            "surface",
            Value::Enumeration("A.);#5=X(.B".into()),
            "cannot hold the name",
        ),
        ("top", 1.0.into(), "no such explicit attribute"),
        (
            "height",
            Value::typed("furlong", 1.0),
            "the schema has no type FURLONG",
        ),
        (
            "corners",
            list([new_point, Value::Reference(99)]),
            "no instance #99",
        ),
    ] {
        assert_contains(
            model.set_attribute(2_u64, attribute, value).unwrap_err(),
            cause,
        );
    }

    let huge = [
        Value::Reference(2),
        Value::Unset,
        Value::Unset,
        list([1e30.into(), Value::Unset]),
    ];
    assert_contains(
        model.insert_values("note", &huge).unwrap_err(),
        "past the range of a 64-bit integer",
    );
    assert_eq!(data_of(&model), DATA);
}

#[test]
fn chosen_instances_are_copied_with_what_they_refer_to() -> Result<()> {
    let copy = model::<Schema>(DATA).extract([4_u64])?;
    assert_eq!(
        data_of(&copy),
        "#1=POINT((0.,1.));#2=WALL('a',$,2.,.BARE.,(#1));#4=STOREY((#2));"
    );
    Ok(())
}

#[test]
fn saving_replaces_a_file_whole_or_not_at_all() -> Result<()> {
    let folder = Folder::new().with("site.stp", "old");
    let mut model = model::<Schema>(DATA);
    model.header_mut().author = vec!["Zoë".into()];
    model.save(folder.path("site.stp"))?;
    assert_eq!(
        Model::open(folder.path("site.stp"))?.header().author,
        ["Zoë"]
    );

    let saved = folder.read("site.stp");
    let failed =
        ifc_express_runtime::tooling::replace_file(&folder.path("site.stp"), &mut |file| {
            std::io::Write::write_all(file, b"half")
                .and(Err(std::io::ErrorKind::StorageFull.into()))
        });
    assert_eq!(failed.unwrap_err().kind(), std::io::ErrorKind::StorageFull);
    let absent = model.save(folder.path("absent/site.stp")).unwrap_err();
    assert_eq!(
        absent.io_error().map(std::io::Error::kind),
        Some(std::io::ErrorKind::NotFound)
    );
    assert!(std::error::Error::source(&absent).is_some());
    assert_eq!(
        (
            folder.read("site.stp"),
            fs::read_dir(folder.path(""))?.count()
        ),
        (saved, 1)
    );
    Ok(())
}

#[cfg(unix)]
#[test]
fn saving_goes_through_a_link_to_a_file_that_is_not_there_yet() -> Result<()> {
    let folder = Folder::new();
    std::os::unix::fs::symlink("real.stp", folder.path("link.stp"))?;
    model::<Schema>(DATA).save(folder.path("link.stp"))?;
    assert!(folder.path("link.stp").is_symlink());
    assert_contains(folder.read("real.stp"), "#4=STOREY");
    Ok(())
}

#[test]
fn a_faulty_value_goes_with_its_instance_until_it_is_replaced() -> Result<()> {
    let mut model: Model = model("#1=POINT((1.#INF,0.));");
    assert_eq!(brief(&model.extract([1_u64])?.validate()), ["syntax #1"]);
    assert_eq!(model.instance(1).unwrap().validate().len(), 1);
    model.set_attribute(1_u64, "coordinates", Value::from_iter([1_i64, 2]))?;
    assert_eq!(
        (brief(&model.validate()), data_of(&model)),
        (vec![], "#1=POINT((1.,2.));".to_owned())
    );
    Ok(())
}

#[test]
fn an_id_that_two_instances_have_is_not_edited() {
    let mut model: Model = model("#1=POINT((0.,0.));#1=POINT((1.,1.));");
    assert_contains(
        model.remove(1_u64).unwrap_err(),
        "more than one instance has the id #1",
    );
    assert_contains(
        model
            .set_attribute(1_u64, "coordinates", Value::Unset)
            .unwrap_err(),
        "more than one",
    );
}

#[test]
fn the_header_is_checked_as_it_now_is() {
    let mut model: Model = model("");
    model.header_mut().schema_identifiers = vec!["OTHER".into()];
    assert_eq!(brief(&model.validate()), ["header"]);
}

#[test]
fn with_no_schema_instances_are_found_by_their_name() -> Result<()> {
    let model = UntypedModel::from_reader(file("SITE", DATA).as_bytes(), &ReadOptions::new())?;
    assert_eq!(
        model
            .instances_of("Wall")?
            .map(|wall| wall.id())
            .collect::<Vec<_>>(),
        [2, 3]
    );
    Ok(())
}

#[test]
fn aggregates_grow_and_shrink() -> Result<()> {
    let mut model: Model = model(DATA);
    let storey = Id::<Storey>::new(4);
    for _ in 0..2 {
        model.push(storey, Storey::ELEMENTS, Id::<Wall>::new(3).upcast())?;
    }
    assert_eq!(model.pull(storey, Storey::ELEMENTS, Id::new(2))?, 1);
    assert_contains(data_of(&model), "#4=STOREY((#3));");
    Ok(())
}

#[test]
fn references_and_entities_are_exchanged() -> Result<()> {
    let mut model: Model = model(DATA);
    assert_eq!(model.replace_references(2_u64, 3_u64)?, 1);
    let dropped = model.change_entity(3_u64, "hired")?;
    assert_eq!(
        dropped
            .iter()
            .map(|(name, _)| name.as_str())
            .collect::<Vec<_>>(),
        ["height", "surface", "corners"]
    );
    assert_contains(data_of(&model), "#3=HIRED('b',$,$);#4=STOREY((#3));");
    Ok(())
}

#[test]
fn a_removal_takes_what_hangs_on_it_and_a_purge_what_nothing_reaches() -> Result<()> {
    let data = "#1=POINT((0.,1.));#2=WALL('a',$,2.,.BARE.,(#1));#3=DOOR('d',$,#2,$);#4=STOREY((#2,#3));#5=WALL('b',$,2.,.BARE.,());#6=STOREY((#2,#5));";
    let mut model: Model = model(data);
    assert_eq!(model.clone().purge([4_u64])?, [5, 6]);
    assert_eq!(model.remove_deep([2_u64])?, [1, 2, 3, 4]);
    assert_eq!(
        data_of(&model),
        "#5=WALL('b',$,2.,.BARE.,());#6=STOREY((#5));"
    );
    Ok(())
}

#[test]
fn imported_instances_get_new_ids_and_are_found_by_their_keys() -> Result<()> {
    let mut target: Model = model("#7=WALL('z',$,2.,.BARE.,());");
    assert!(target.find_by(Element::NAME, "a").is_none());
    let ids = target.import(&model::<Schema>(DATA), [2_u64])?;
    assert_eq!(ids.into_iter().collect::<Vec<_>>(), [(1, 8), (2, 9)]);
    let found = target.find_by(Element::NAME, "a").unwrap();
    assert_eq!(found.as_instance().follow_all("corners")?[0].id(), 8);
    assert!(found.name()? == "a");
    let owned = target.get(Id::<Wall>::new(9))?.to_struct()?;
    assert_eq!(owned.corners, [Id::new(8)]);
    target.set_text(Id::<Wall>::new(9), Element::NAME, "y")?;

    assert_eq!(
        ["a", "y"].map(|name| target.find_by(Element::NAME, name).is_some()),
        [false, true]
    );
    let json = serde_json::to_value(target.instance(8)).unwrap();
    assert_eq!((&json["id"], &json["entity"]), (&8.into(), &"point".into()));
    Ok(())
}
