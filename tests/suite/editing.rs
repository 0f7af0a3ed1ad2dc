//! Changing a loaded model, and saving it.

use std::fs;

use ifc_express_runtime::{ErrorKind, Result, Value};
use ifc_express_tests::site::*;

use crate::setup::{Folder, assert_contains, data_of, model};

const DATA: &str = "#1=POINT((0.,1.));#2=WALL('a',$,2.,.BARE.,(#1));#3=WALL('b',$,2.,.BARE.,());#4=STOREY((#2));#9=MYSTERY(#3,1.#INF);";

#[test]
fn inverses_follow_an_edit() -> Result<()> {
    let mut model: Model = model(DATA);
    let storeys = |model: &Model| [2, 3].map(|id| model.get(Id::<Wall>::new(id)).unwrap().stands_in().len());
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
    assert_eq!(data_of(&model), DATA.replace("'a'", "'z'").replace("'b',$,2.", "'b',$,7.5"));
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
    assert_contains(model.insert(Point::new(vec![Distance::new(f64::NAN)])).unwrap_err(), "NaN");
    assert_contains(model.insert(Storey::new(vec![Id::new(77)])).unwrap_err(), "#77");
    assert!(model.set_attribute(2_u64, "height", f64::INFINITY).is_err());
    assert!(model.set_attribute(2_u64, "surface", Value::Enumeration("A.);#5=X(.B".into())).is_err());
    assert!(model.set_attribute(2_u64, "top", 1.0).is_err());
    assert_eq!(data_of(&model), DATA);
}

#[test]
fn chosen_instances_are_copied_with_what_they_refer_to() -> Result<()> {
    let copy = model::<Schema>(DATA).extract([4_u64])?;
    assert_eq!(data_of(&copy), "#1=POINT((0.,1.));#2=WALL('a',$,2.,.BARE.,(#1));#4=STOREY((#2));");
    Ok(())
}

#[test]
fn saving_replaces_a_file_whole_or_not_at_all() -> Result<()> {
    let (folder, mut model) = (Folder::new().with("site.stp", "old"), model::<Schema>(DATA));
    model.header_mut().author = vec!["Zoë".into()];
    model.save(folder.path("site.stp"))?;
    assert_eq!(Model::open(folder.path("site.stp"))?.header().author, ["Zoë"]);

    let saved = folder.read("site.stp");
    let failed = ifc_express_runtime::__private::command::replace_file(&folder.path("site.stp"), &mut |file| {
        std::io::Write::write_all(file, b"half").and(Err(std::io::ErrorKind::StorageFull.into()))
    });
    assert!(failed.is_err() && model.save(folder.path("absent/site.stp")).is_err());
    assert_eq!((folder.read("site.stp"), fs::read_dir(folder.path(""))?.count()), (saved, 1));
    Ok(())
}
