//! Odd files that are valid, and faulty ones whose finding must stand in the right place.

use std::io::Write;

use ifc_express_runtime::{ErrorKind, ReadOptions, Severity, UntypedModel};
use ifc_express_tests::site::Model;

use crate::setup::{
    Folder, assert_contains, brief, data_of, file, loaded, model, model_of, text_of,
};

const DATA: &str = r"#1=POINT((1.25E-9,-20.));#2=WALL('a''\X2\00E9\X0\',$,2.5,.BARE.,(#1));#30=NOTE(LABEL('x'),#30,$,(1,$));";

fn read(text: impl AsRef<[u8]>, options: &ReadOptions) -> Model {
    Model::from_reader(text.as_ref(), options).unwrap()
}

fn warnings(text: &str) -> Vec<String> {
    let report = read(text, &ReadOptions::new()).validate();
    assert!(
        report
            .findings()
            .iter()
            .all(|finding| finding.severity() == Severity::Warning),
        "{report}"
    );

    report
        .findings()
        .iter()
        .map(|finding| finding.name().to_owned())
        .collect()
}

#[test]
fn a_file_that_is_folded_at_any_column_reads_as_the_unfolded_one() {
    let plain = file("SITE", DATA).replace('\n', "");
    for (width, line_end) in (1..=80).zip(["\n", "\r\n"].into_iter().cycle()) {
        let folded = read(
            plain
                .as_bytes()
                .chunks(width)
                .collect::<Vec<_>>()
                .join(line_end.as_bytes()),
            &ReadOptions::new(),
        );
        assert_eq!(
            (text_of(&folded), brief(&folded.validate())),
            (text_of(&read(&plain, &ReadOptions::new())), vec![]),
            "{width}"
        );
    }
}

#[test]
fn print_directives_between_tokens_are_skipped() {
    assert_eq!(
        data_of(&model::<ifc_express_tests::site::Schema>(
            r"\N\#1=POINT(\F\(1.,\N\2.));"
        )),
        "#1=POINT((1.,2.));"
    );
}

#[test]
fn gzip_is_read_within_the_limit() {
    let packed = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    assert_eq!(
        data_of(&read(packed(&file("SITE", DATA)), &ReadOptions::new())),
        DATA
    );
    let large = packed(&file("SITE", &" ".repeat(5000)));

    assert_eq!(
        Model::from_reader(&large[..], &ReadOptions::new().size_limit(1000))
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
}

#[test]
fn deflate64_is_read() {
    // With no match of the greatest length, a stream is the same in both methods, and only their number differs.
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive
        .start_file(
            "m.ifc",
            zip::write::SimpleFileOptions::default().compression_level(Some(1)),
        )
        .unwrap();

    archive.write_all(file("SITE", DATA).as_bytes()).unwrap();
    let mut bytes = archive.finish().unwrap().into_inner();
    let directory = bytes
        .windows(4)
        .position(|window| window == b"PK\x01\x02")
        .unwrap();
    assert_eq!([bytes[8], bytes[directory + 10]], [8, 8]);
    (bytes[8], bytes[directory + 10]) = (9, 9);
    assert_eq!(data_of(&read(bytes, &ReadOptions::new())), DATA);
}

#[test]
fn an_open_string_is_blamed_where_it_opens() {
    let data = "#1=WALL('6 ft'',$,2.,.BARE.,());\n#2=POINT((0.,0.));\n#3=WALL('b',$,2.,.BARE.,());";
    let model = read(file("SITE", data), &ReadOptions::new());
    let [finding] = model.read_findings() else {
        panic!("{:?}", model.read_findings())
    };
    assert_eq!((finding.line(), model.len()), (Some(2), 3));
    assert_contains(finding, "an apostrophe inside a string is written twice");
}

#[test]
fn a_faulty_header_entity_is_one_error_and_keeps_its_place() {
    let text = file("SITE", "")
        .replace("FILE_NAME('',", "\nFILE_NAME('Ann's',")
        .replace("FILE_SCHEMA", "\nFILE_SCHEMA");
    let model = read(text, &ReadOptions::new());
    assert_eq!(brief(&model.validate()), ["syntax"]);
    let written = text_of(&model);
    assert!(
        ["FILE_DESCRIPTION", "Ann's", "FILE_SCHEMA"]
            .map(|part| written.find(part).unwrap())
            .is_sorted()
    );
}

#[test]
fn new_findings_about_the_header_and_the_form_are_warnings() {
    let sound = file("SITE", "");
    let odd = sound.replace("'2;1'", "'two'").replace(
        "FILE_NAME('','',",
        &format!("FILE_NAME('{}','noon',", "n".repeat(257)),
    );
    assert_eq!(
        warnings(&odd),
        [
            "FILE_DESCRIPTION.implementation_level",
            "FILE_NAME.name",
            "FILE_NAME.time_stamp"
        ]
    );

    let schema = "FILE_SCHEMA(('SITE'));";
    assert_eq!(
        warnings(
            &sound
                .replace(schema, "")
                .replace("FILE_NAME", &format!("{schema}FILE_NAME"))
        ),
        ["Header.Order"]
    );

    assert_eq!(
        warnings(&file("SITE", "#1=(HIRED('2020-01-01')ELEMENT('x',$));")),
        ["Syntax.OrderOfParts"]
    );
    assert_eq!(
        warnings(&file("SITE", "#1=!MINE(1);")),
        ["UserDefinedEntity.MINE"]
    );
}

#[test]
fn a_byte_order_mark_is_a_finding_only_when_strict() {
    let text = format!("\u{FEFF}{}", file("SITE", ""));
    let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into_bytes(), wide] {
        assert_eq!(read(&bytes, &ReadOptions::new()).validate().findings(), []);
        assert_eq!(
            Model::from_reader(&bytes[..], &ReadOptions::new().strict(true))
                .unwrap_err()
                .kind(),
            ErrorKind::Strict
        );
    }
}

#[test]
fn a_faulty_real_costs_only_its_value() {
    for (real, cause) in [
        ("-nan(ind).", "is not a value"),
        ("1.8E+308", "past the range of a 64-bit real"),
    ] {
        let model = read(
            file("SITE", &format!("#1=WALL('w',$,{real},.BARE.,());")),
            &ReadOptions::new(),
        );
        assert_contains(&model.read_findings()[0], cause);
        assert_eq!(
            model
                .instance(1)
                .unwrap()
                .attribute("name")
                .unwrap()
                .as_str(),
            Some("w")
        );
    }
}

#[test]
fn the_encoding_is_the_code_page_of_shifted_text_and_is_named_in_warnings() {
    let with = |name: &str| ReadOptions::new().encoding(name.parse().unwrap());
    let name = |model: &UntypedModel| {
        model.instance(1).unwrap().values()[0]
            .as_str()
            .unwrap()
            .to_owned()
    };

    assert_eq!(
        name(&read(
            file("SITE", r"#1=X('\S\D\S\n\S\l');"),
            &with("windows-1251")
        )),
        "Дом"
    );

    assert_eq!(
        name(&read(
            file("SITE", r"#1=X('\PA\\S\D');"),
            &with("windows-1251")
        )),
        "Ä"
    );

    let mut bytes = file("SITE", "#1=X('@@');").into_bytes();
    let at = bytes.iter().position(|&byte| byte == b'@').unwrap();
    bytes[at..at + 2].copy_from_slice(&[0x95, 0xC7]);
    let model = read(bytes, &with("shift_jis"));
    assert_eq!(name(&model), "壁");
    assert_contains(&model.read_findings()[0], "raw Shift_JIS");
}

#[test]
fn a_file_that_is_cut_short_gives_its_whole_instances_on_request() {
    let text = file("SITE", DATA);
    let cut = &text[..text.find("LABEL").unwrap()];
    assert_contains(Model::from_bytes(cut).unwrap_err(), "cut short");
    assert_eq!(read(cut, &ReadOptions::new().salvage(true)).len(), 2);
    assert_contains(
        Folder::new()
            .with("m.stp", cut)
            .run("summary --salvage m.stp")
            .out,
        "1  WALL",
    );
}

#[test]
fn forms_that_are_not_supported_are_named() {
    let scope = Model::from_bytes(file(
        "SITE",
        "#1=&SCOPE #2=POINT((0.,0.)); ENDSCOPE STOREY((#2));",
    ));
    assert_contains(scope.unwrap_err(), "`&SCOPE`");
    let schema = loaded("ENTITY cartesian_point; END_ENTITY; ENTITY direction; END_ENTITY;");
    let report = model_of(schema, "#1=CRTPNT();#2=DRCTN();").validate();

    assert_eq!(
        report
            .findings()
            .iter()
            .map(|finding| finding.name())
            .collect::<Vec<_>>(),
        ["Structure.ShortNames"]
    );
}
