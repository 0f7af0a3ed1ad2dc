//! Models as people really have them. The expected values follow ISO 10303-21.

use ifc_express_runtime::{ErrorKind, ReadOptions, Result, Severity, UntypedModel, Value};
use ifc_express_tests::site;

use crate::setup::{
    Folder, assert_contains, assert_refused, brief, data_of, file, text_of, zipped,
};

fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<UntypedModel> {
    UntypedModel::from_reader(bytes.as_ref(), options)
}

fn read(bytes: impl AsRef<[u8]>) -> UntypedModel {
    read_with(bytes, &ReadOptions::new()).unwrap()
}

fn severities(model: &UntypedModel) -> Vec<Severity> {
    model
        .read_findings()
        .iter()
        .map(|finding| finding.severity())
        .collect()
}

/// The value that a token reads as, and what is said of it. The next instance must survive.
fn token(text: &str) -> (Value, Vec<Severity>) {
    let model = read(file("S", &format!("#1=A({text},7);\n#2=B();")));
    let values = model.instance(1).unwrap().values();
    assert_eq!(
        (model.len(), values.get(1)),
        (2, Some(&Value::Integer(7))),
        "{text}"
    );

    assert_eq!(
        read(text_of(&model)).instance(1).unwrap().values(),
        values,
        "{text} does not survive writing"
    );
    (values[0].clone(), severities(&model))
}

fn with_bytes(string: &[u8]) -> Vec<u8> {
    let text = file("S", "#1=A('@','@');");
    text.split('@')
        .map(str::as_bytes)
        .collect::<Vec<_>>()
        .join(string)
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let clean = file("S", "#1=A('x',\n1);\n#2=B(.T.);");
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{clean}")
            .encode_utf16()
            .flat_map(order)
            .collect::<Vec<_>>()
    };

    let texts = [
        format!("\u{FEFF}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(',', "\t,\u{C}"),
        clean.trim_end().to_owned(),
        format!("{clean}\u{1A}"),
        format!("{clean}\0\0\0"),
        clean.to_lowercase().replace("'s'", "'S'"),
        clean
            .replace("=", "/* ; */=/**/")
            .replace("1);", "1 /* ' */ ) ;"),
    ];

    for bytes in texts
        .map(String::into_bytes)
        .into_iter()
        .chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)])
    {
        let model = read(&bytes);
        assert_eq!(
            (
                text_of(&model),
                model.instance(2).unwrap().line(),
                severities(&model)
            ),
            (text_of(&read(&clean)), Some(4), vec![])
        );
    }

    assert_eq!(
        data_of(&read(clean.replace('\n', ""))),
        "#1=A('x',1);#2=B(.T.);"
    );
}

#[test]
fn raw_bytes_are_read_as_a_code_page_with_one_warning() {
    let model = read(with_bytes(b"\xE9\x80"));
    assert_eq!(
        (
            model.instance(1).unwrap().values()[1].as_str(),
            severities(&model)
        ),
        (Some("é€"), vec![Severity::Warning])
    );

    assert_contains(&model.read_findings()[0], "Windows-1252");
    // The second byte of the first is that of a backslash.
    for (encoding, bytes, text) in [
        ("shift_jis", &b"\x95\x5C"[..], "表"),
        ("gbk", b"\xC7\xBD", "墙"),
        ("windows-1251", b"\xE4\xEE\xEC", "дом"),
    ] {
        let model = read_with(
            with_bytes(bytes),
            &ReadOptions::new().encoding(encoding.parse().unwrap()),
        )
        .unwrap();
        assert_eq!(model.instance(1).unwrap().values()[1].as_str(), Some(text));
    }
}

#[test]
fn escapes_are_decoded() {
    for (written, text) in [
        ("it''s", "it's"),
        (r"a\\b", r"a\b"),
        (r"\S\D", "Ä"),
        (r"\PE\\S\d\S\]", "фн"),
        (r"\X\A7\X\0A", "§\n"),
        (r"\X2\03B103B2\X0\", "αβ"),
        (r"\X2\D83DDE00\X0\", "😀"),
        (r"\X4\0001F600\X0\", "😀"),
        ("bro\nken", "broken"),
        ("/* ; #1=A(); ENDSEC;", "/* ; #1=A(); ENDSEC;"),
    ] {
        assert_eq!(token(&format!("'{written}'")), (text.into(), vec![]));
    }
}

#[test]
fn forbidden_but_plain_text_is_kept_with_a_warning() {
    for (written, text) in [
        (r"C:\Users\a.ifc", r"C:\Users\a.ifc"),
        (r"\X2\00e9\X0\", "é"),
        ("é墙", "é墙"),
    ] {
        assert_eq!(
            token(&format!("'{written}'")),
            (text.into(), vec![Severity::Warning])
        );
    }
}

#[test]
fn numbers_in_every_form() {
    for (written, number, is_standard) in [
        ("1.", 1.0, true),
        ("+1.", 1.0, true),
        ("-0.", -0.0, true),
        ("1.E-5", 1e-5, true),
        ("1.0e+005", 1e5, false),
        ("3e-04", 3e-4, false),
        (".5", 0.5, false),
    ] {
        let (value, severities) = token(written);
        assert_eq!(
            (value.as_f64().map(f64::to_bits), severities.is_empty()),
            (Some(f64::to_bits(number)), is_standard),
            "{written}"
        );
    }

    let model = site::Model::from_bytes(file("SITE", "#1=POINT((1,2));")).unwrap();
    assert_eq!(
        model
            .all::<site::Point>()
            .next()
            .unwrap()
            .coordinates()
            .unwrap(),
        [1.0, 2.0].map(site::Distance::new)
    );

    assert_eq!(
        (brief(&model.validate()), model.validate().is_valid()),
        (vec!["syntax #1".to_owned()], true)
    );
}

#[test]
fn a_faulty_value_is_an_error_on_its_instance_and_is_written_back() {
    for written in [
        "1.#INF",
        "-1.#IND",
        "nan",
        "1.E999",
        "99999999999999999999",
        r"'d\\X2\00E9\X0\.txt'",
        r"'\X2\D83D\X0\'",
    ] {
        assert_eq!(token(written).1, [Severity::Error], "{written}");
        assert_contains(
            data_of(&read(file("S", &format!("#1=A({written});")))),
            written,
        );
    }
}

#[test]
fn ids_may_be_in_any_order_and_of_any_size() {
    let model = read(file(
        "S",
        "#18446744073709551615=A(#007);#7=B(#4000000000);#4000000000=C();",
    ));
    assert_eq!(
        data_of(&model),
        "#18446744073709551615=A(#7);#7=B(#4000000000);#4000000000=C();"
    );

    assert_eq!(
        model
            .instance(7)
            .unwrap()
            .users()
            .map(|user| user.id())
            .collect::<Vec<_>>(),
        [u64::MAX]
    );
}

#[test]
fn faulty_instances_are_findings_and_are_written_back() {
    let data = "#1=POINT((0.,0.));#1=POINT((1.,1.));#2=DOOR($,$,#8,.MAYBE.,5);#3=MYSTERY(*,$);";
    let model = site::Model::from_bytes(file("SITE", data)).unwrap();
    assert_eq!(
        (data_of(&model).as_str(), model.validate().findings().len()),
        (data, 6)
    );
}

#[test]
fn an_instance_that_does_not_parse_costs_no_other() {
    for broken in [
        "#2=B(1 2);",
        "#2=B((1,2);",
        "#2=B(1)",
        "#2=B('open);",
        "#2=;",
        "#2=B(1,,2);",
    ] {
        let model = read(file("S", &format!("#1=A();\n{broken}\n#3=C('x');")));
        let [finding] = model.read_findings() else {
            panic!("{broken}: {:?}", model.read_findings())
        };
        assert_eq!(
            (finding.instance(), model.instance(3).unwrap().values()),
            (Some(2), vec!["x".into()]),
            "{broken}"
        );
        assert!(matches!(finding.line(), Some(3 | 4)));
        assert_contains(text_of(&model), broken);
    }
}

#[test]
fn an_open_string_that_is_written_back_swallows_nothing() {
    let mut model = read(file("S", "#1=A('open);\n#2=B('x');\n#3=C();\n#4=D(');');"));
    model.remove(2_u64).unwrap();
    let again = read(text_of(&model));
    assert_eq!(
        (
            again
                .instances()
                .map(|instance| instance.id())
                .collect::<Vec<_>>(),
            text_of(&again)
        ),
        (vec![1, 3, 4], text_of(&model))
    );
}

#[test]
fn a_file_cut_short_anywhere_is_an_error() {
    let whole = file("S", "#1=A('x',(1.5,#1));/* r */");
    for length in "ISO-10303-21".len()..whole.len() - 2 {
        assert_contains(
            read_with(&whole[..length], &ReadOptions::new()).unwrap_err(),
            "cut short",
        );
    }
}

#[test]
fn the_schema_in_the_header_is_matched_leniently() {
    let open = |name| site::Model::from_bytes(file(name, "#1=MYSTERY();"));
    for (name, warnings) in [("site", 0), ("SITE { 1 0 10303 214 }", 0), ("SITE_ADD2", 1)] {
        assert_eq!(
            open(name).unwrap().read_findings().len(),
            warnings,
            "{name}"
        );
    }

    let error = open("IFC4").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WrongSchema);
    assert_contains(
        error,
        "the header names the schema IFC4, not SITE, so the model was not read",
    );
}

#[test]
fn an_odd_header_is_read_with_findings_and_kept() {
    let header =
        "FILE_DESCRIPTION($,'2;1');\nFILE_NAME('n','',('me'));\nFILE_SCHEMA(('SITE'));\nEXTRA(1);";
    let model = site::Model::from_bytes(format!(
        "ISO-10303-21;/* r */HEADER;{header}ENDSEC;DATA;ENDSEC;END-ISO-10303-21;"
    ))
    .unwrap();
    assert_eq!(
        (model.header().name.as_str(), &model.header().author[..]),
        ("n", &["me".to_owned()][..])
    );

    assert_eq!(
        brief(&model.validate()),
        ["header FILE_DESCRIPTION.description", "header", "header"]
    );
    assert_contains(text_of(&model), header);
}

#[test]
fn complex_instances_sections_typed_values_and_binaries_are_written_back() {
    let data = "#1=(A(1)B()C((T(1.5),(U(V('x')),$)),*));\nENDSEC;\nDATA('second',('S'));\n#2=D(\"0\",\"23B\");";
    let model = read(file("S", data));
    assert_contains(text_of(&model), data);
    assert_eq!(
        model.instance(2).unwrap().values()[1],
        Value::Binary([true, true, true, false, true, true].into_iter().collect())
    );
}

#[test]
fn a_zip_is_read_as_the_model_inside() {
    let text = file("S", "#1=A();");
    let archive = zipped(&[
        ("readme.txt", b"hello"),
        ("__MACOSX/._m.stp", b"junk"),
        ("in/m.stp", text.as_bytes()),
    ]);
    let folder = Folder::new().with("modèle 1.stpZ", &archive);

    assert_eq!(
        data_of(&UntypedModel::open(folder.path("modèle 1.stpZ"), &ReadOptions::new()).unwrap()),
        "#1=A();"
    );
    assert_eq!(data_of(&read(&archive)), "#1=A();");
    let two = zipped(&[("a.ifc", text.as_bytes()), ("b.ifc", text.as_bytes())]);
    assert_refused(read_with(two, &ReadOptions::new()), "2 models");
}

#[test]
fn a_file_of_another_kind_is_named() {
    for (content, kind) in [
        ("", "empty"),
        ("<?xml version=\"1.0\"?><ifcXML/>", "ifcXML"),
        ("<!DOCTYPE html><html>", "an HTML page"),
        (
            "version https://git-lfs.github.com/spec/v1\n",
            "a Git LFS pointer",
        ),
        ("SCHEMA s; END_SCHEMA;", "an EXPRESS schema"),
    ] {
        assert_contains(
            read_with(content, &ReadOptions::new()).unwrap_err(),
            &format!("the file is {kind}"),
        );
    }

    assert_contains(
        UntypedModel::open(Folder::new().path(""), &ReadOptions::new()).unwrap_err(),
        "folder",
    );
}

#[test]
fn a_strict_read_refuses_any_departure() {
    let open = |data| {
        site::Model::from_reader(
            file("SITE", data).as_bytes(),
            &ReadOptions::new().strict(true),
        )
    };
    assert_eq!(open("#1=POINT((0.,1.));").unwrap().len(), 1);

    for data in [
        "#1=POINT((0.,.5));",
        "#1=point((0.,1.));",
        "#1=POINT((0.,1));",
        "#1=POINT($);",
    ] {
        assert_eq!(open(data).unwrap_err().kind(), ErrorKind::Strict, "{data}");
    }
}
