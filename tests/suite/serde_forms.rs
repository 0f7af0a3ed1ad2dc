//! Generated structs and enumerations read and write what serde's derive would.

use ifc_express_tests::{names, site};
use serde::de::DeserializeOwned;
use serde::de::value::{Error, U32Deserializer};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Wall {
    name: site::Label,
    id: Option<site::Guid>,
    height: site::Extent,
    surface: Finish,
    corners: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
enum Finish {
    Bare,
    Plastered,
    Clad,
}

fn rewritten<T: Serialize + DeserializeOwned>(json: &str) -> Result<String, String> {
    serde_json::from_str::<T>(json)
        .and_then(|value| serde_json::to_string(&value))
        .map_err(|error| error.to_string())
}

#[test]
fn a_struct_takes_and_refuses_what_a_derived_one_does() {
    for (json, is_taken) in [
        (
            r#"{"name":"w","id":null,"height":2.0,"surface":"Bare","corners":[7]}"#,
            true,
        ),
        (
            r#"{"corners":[],"unknown":{"a":[1]},"surface":"Clad","height":2.0,"name":"w"}"#,
            true,
        ),
        (r#"["w",null,2.0,{"Plastered":null},[1,2]]"#, true),
        (r#"{"name":"w","surface":"Bare","corners":[]}"#, false),
        (r#"{"name":"w","name":"v"}"#, false),
        (
            r#"{"name":"w","height":2.0,"surface":"Tiled","corners":[]}"#,
            false,
        ),
        (r#"{"name":"w","height":"high"}"#, false),
        ("7", false),
    ] {
        let expected = rewritten::<Wall>(json);
        assert_eq!(expected.is_ok(), is_taken, "{json}");
        assert_eq!(rewritten::<site::Wall>(json), expected);
    }

    assert!(
        rewritten::<site::Wall>(r#"["w",null]"#)
            .unwrap_err()
            .starts_with("invalid length 2")
    );
}

#[test]
fn a_struct_of_several_rows_keeps_the_order_of_its_fields() {
    let value = names::Self_ {
        r#fn: Some(1),
        as_instance_: Some(names::Result_::Ok.into()),
        ..names::Self_::new(names::Option_::new(5))
    };
    let mut model = names::Model::new();
    let id = model.insert(value.clone()).unwrap();

    assert_eq!(
        names::View::to_struct(model.get(id).unwrap()).unwrap(),
        value
    );
    assert!(
        format!("{value:?}").ends_with("as_instance_: Some(Result_(Ok)) }"),
        "{value:?}"
    );
}

#[test]
fn a_compact_format_names_an_item_by_its_number() {
    let read = |number| site::Finish::deserialize(U32Deserializer::<Error>::new(number)).ok();
    assert_eq!(
        [read(0), read(2), read(3)],
        [Some(site::Finish::Bare), Some(site::Finish::Clad), None]
    );
}

#[test]
fn a_field_that_is_a_keyword_keeps_its_plain_name() {
    assert_eq!(
        rewritten::<names::Lease>(r#"{"type":5}"#).as_deref(),
        Ok(r#"{"type":5,"ref":null}"#)
    );
    let wide = serde_json::to_value(names::Box::new(names::Option_::new(5))).unwrap();
    assert_eq!(wide["type"], 5);
    assert_eq!(rewritten::<names::TwoWords>("{}").as_deref(), Ok("{}"));
}
