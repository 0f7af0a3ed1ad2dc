//! After any run of edits, refused ones included, a model is what it is once saved and opened again.

use ifc_express_runtime::{Instance, Result, UntypedModel, Value};
use ifc_express_tests::site::Model;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::setup::{data_of, file, seeded, text_of};

const START: &str = "#1=POINT((0.,1.));#2=POINT((1.#INF,0.));#3=WALL('a',$,2.,.BARE.,(#1,#2));#4=WALL('b',$,12.,.CLAD.,());\
    #5=DOOR('c',$,#3,$);#6=STOREY((#3,#5));#7=STOREY((#4,#40));#8=NOTE(#3,#8,$,$);#9=MYSTERY(#1);#10=WALL(';";
const ENTITIES: &[&str] = &["point", "wall", "door", "storey", "note", "hired"];
const ATTRIBUTES: &[&str] = &[
    "name",
    "coordinates",
    "corners",
    "host",
    "elements",
    "about",
    "next",
    "height",
];

#[derive(Clone, Debug)]
enum Edit {
    Insert(&'static str, &'static str, Value),
    Set(u64, &'static str, Value),
    Push(u64, &'static str, Value),
    Pull(u64, &'static str, Value),
    Replace(u64, u64),
    Change(u64, &'static str),
    Remove(u64),
    RemoveDeep(u64),
    Purge(Vec<u64>),
    Import(u64),
}

fn edit() -> impl Strategy<Value = Edit> {
    let id = || 1..14_u64;
    let value = || {
        let plain = select(vec![
            Value::Unset,
            "a".into(),
            "b".into(),
            3.0.into(),
            f64::NAN.into(),
            Value::typed("label", "x"),
        ]);
        let references = vec(id().prop_map(Value::Reference), 0..4).prop_map(Value::List);
        prop_oneof![plain, id().prop_map(Value::Reference), references]
    };

    let place = || (id(), select(ATTRIBUTES), value());
    prop_oneof![
        2 => (select(ENTITIES), select(ATTRIBUTES), value()).prop_map(|(entity, name, value)| Edit::Insert(entity, name, value)),
        8 => place().prop_map(|(id, name, value)| Edit::Set(id, name, value)),
        8 => place().prop_map(|(id, name, value)| Edit::Push(id, name, value)),
        8 => place().prop_map(|(id, name, value)| Edit::Pull(id, name, value)),
        2 => (id(), id()).prop_map(|(old, new)| Edit::Replace(old, new)),
        2 => (id(), select(ENTITIES)).prop_map(|(id, entity)| Edit::Change(id, entity)),
        2 => id().prop_map(Edit::Remove),
        1 => id().prop_map(Edit::RemoveDeep),
        1 => vec(id(), 3..8).prop_map(Edit::Purge),
        2 => id().prop_map(Edit::Import),
    ]
}

fn apply(model: &mut Model, edit: Edit) -> Result<()> {
    match edit {
        Edit::Insert(entity, name, value) => model.insert_named(entity, [(name, value)]).map(drop),
        Edit::Set(id, name, value) => model.set_attribute(id, name, value),
        Edit::Push(id, name, value) => model.push_to(id, name, value),
        Edit::Pull(id, name, value) => model.pull_from(id, name, value).map(drop),
        Edit::Replace(old, new) => model.replace_references(old, new).map(drop),
        Edit::Change(id, entity) => model.change_entity(id, entity).map(drop),
        Edit::Remove(id) => model.remove(id),
        Edit::RemoveDeep(id) => model.remove_deep([id]).map(drop),
        Edit::Purge(roots) => model.purge(roots).map(drop),
        Edit::Import(id) => model.import(&start(), [id]).map(drop),
    }
}

fn start() -> Model {
    Model::from_bytes(file(
        "SITE",
        &START.replace(';', ";\n").replace("';\n", "'x' 1);"),
    ))
    .unwrap()
}

/// All that the indexes and validation say. Asking builds the indexes, which the next edit must then keep right.
fn view_of(model: &UntypedModel) -> Vec<String> {
    let ids = |instances: &mut dyn Iterator<Item = Instance>| {
        format!("{:?}", instances.map(Instance::id).collect::<Vec<_>>())
    };
    let mut view: Vec<_> = ENTITIES
        .iter()
        .map(|entity| ids(&mut model.instances_of(entity).unwrap()))
        .collect();
    view.extend(
        ["a", "b"].map(|name| ids(&mut model.find("element", "name", name).unwrap().into_iter())),
    );

    for instance in model.instances() {
        view.push(format!(
            "{instance:?} {} {:?}",
            ids(&mut instance.users()),
            instance.attribute("stands_in").ok()
        ));
    }

    let mut findings: Vec<_> = model
        .validate()
        .findings()
        .iter()
        .map(|it| format!("{:?} {}", it.instance(), it.name()))
        .collect();
    findings.sort();
    [view, findings].concat()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_model_in_memory_is_the_model_on_disk(edits in vec(edit(), 1..25)) {
        let mut model = start();
        for edit in edits {
            let before = data_of(&model);
            if apply(&mut model, edit).is_err() {
                prop_assert_eq!(data_of(&model), before);
            }
            prop_assert_eq!(view_of(&model), view_of(&Model::from_bytes(text_of(&model)).unwrap()));
        }
    }
}
