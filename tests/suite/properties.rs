//! Seeded property tests: any value survives a file, and no damage to an input causes a panic.

use ifc_express_codegen::{Config, Diff, Graph, Schema};
use ifc_express_runtime::{ReadOptions, UntypedModel, Value};
use ifc_express_tests::site;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::setup::{file, fixture, loaded, seeded, text_of};

fn value() -> impl Strategy<Value = Value> {
    let pieces = vec(
        select(
            &[
                "'", "\\", r"\X2\", r"\S\", "\n", "\0", "é", "😀", ";", "/*", ",", ")", "a",
            ][..],
        ),
        0..6,
    );

    let simple = prop_oneof![
        select(vec![Value::Unset, Value::Derived, Value::Reference(1)]),
        any::<i64>().prop_map(Value::Integer),
        any::<u64>()
            .prop_map(f64::from_bits)
            .prop_filter("finite", |real| real.is_finite())
            .prop_map(Value::Real),
        (any::<i64>(), 0..20).prop_map(|(digits, places)| Value::Real(
            (digits >> (2 * places)) as f64 / 10_f64.powi(places)
        )),
        any::<String>().prop_map(Value::String),
        pieces.prop_map(|pieces| Value::String(pieces.concat())),
        vec(any::<bool>(), 0..20).prop_map(|bits| Value::Binary(bits.into_iter().collect())),
        "[A-Z_][A-Z0-9_]{0,5}".prop_map(Value::Enumeration),
    ];

    simple.prop_recursive(4, 30, 5, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..5).prop_map(Value::List),
            inner.prop_map(|value| Value::typed("T", value))
        ]
    })
}

/// Each edit removes a few bytes and puts in a token, or a piece from elsewhere.
fn damage(
    tokens: &'static str,
) -> impl Strategy<Value = Vec<(Index, usize, Result<&'static str, Index>)>> {
    let insertion = prop_oneof![
        select(tokens.split(' ').collect::<Vec<_>>()).prop_map(Ok),
        any::<Index>().prop_map(Err)
    ];
    vec((any::<Index>(), 0..6_usize, insertion), 1..4)
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_value_survives_writing_and_reading(values in vec(value(), 4)) {
        let mut model = UntypedModel::new(loaded("TYPE t = SELECT (note); END_TYPE; ENTITY note; a, b, c, d : t; END_ENTITY;"));
        model.insert_values("note", &[const { Value::Unset }; 4]).unwrap();
        let id = model.insert_values("note", &values).unwrap();
        let text = text_of(&model);
        let read = UntypedModel::from_reader(text.as_bytes(), &ReadOptions::new().strict(true)).unwrap();
        // Debug tells -0.0 from 0.0.
        prop_assert_eq!(format!("{:?}", read.instance(id).unwrap().values()), format!("{values:?}"));
        prop_assert_eq!(text_of(&read), text);
    }

    #[test]
    fn a_damaged_model_is_refused_or_survives_a_rewrite(edits in damage(r"' ( ) , ; # $ * . /* */ \X2\ \S\ = é 1 E ENDSEC; #1= ")) {
        let data = "#1=POINT((0.,1.E3));\n#2=WALL('n\\X\\E9',$,2.5,.CLAD.,(#1));#3=(DOOR(#2,.T.)ELEMENT('d',$)HIRED('2030-01-31'));\n\
            #4=STOREY((#2,#3));#5=NOTE(EXTENT(4.),#5,\"0F\",(1,$));";
        let mut bytes = file("SITE", data).into_bytes();
        for (at, removed, insertion) in edits {
            let inserted = insertion.map_or_else(|from| bytes[from.index(bytes.len())..].iter().take(9).copied().collect(), |token| token.as_bytes().to_vec());
            let at = at.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + removed), inserted);
        }

        let Ok(model) = site::Model::from_bytes(&bytes) else { return Ok(()) };
        prop_assert_eq!(model.validate().instances(), model.len());
        for instance in model.instances() {
            for attribute in instance.attributes() {
                drop(instance.attribute(attribute.name()));
            }
        }

        let again = site::Model::from_bytes(text_of(&model)).unwrap();
        prop_assert!(model.instances().all(|instance| again.instance(instance.id()).is_some()));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_damaged_schema_is_refused_with_a_place_or_is_generated(
        name in select(&["extensible", "inheritance", "language", "selects", "site"][..]),
        edits in damage("( ) ; ' ? SELF é (* END_ENTITY; OF 1 \\ . [ GENERIC RETURN; ESCAPE; "),
    ) {
        let text = std::fs::read_to_string(fixture(name)).unwrap();
        let mut words: Vec<_> = text.split_inclusive(|character: char| !character.is_alphanumeric() && character != '_').collect();
        for (at, removed, insertion) in edits {
            let at = at.index(words.len());
            let inserted = insertion.unwrap_or_else(|from| words[from.index(words.len())]);
            words.splice(at..words.len().min(at + removed % 2), [inserted]);
        }

        match Schema::parse("s.exp", &words.concat()) {
            Err(error) => prop_assert!(error.to_string().contains("s.exp:")),
            Ok(schema) => {
                prop_assert!(Config::new().module(&schema).is_ok()  && Graph::whole(&schema).to_dot().starts_with("digraph"));
                prop_assert!(Diff::between(&Schema::parse("s.exp", &text).unwrap(), &schema).changes().iter().all(|change| !change.reason().is_empty()));
            }
        }
    }
}
