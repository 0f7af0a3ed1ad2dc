//! IDS, selectors and schedules on the small house. The official cases are in `xtask conformance`.

use std::fs;

use serde_json::Value;

use crate::setup::{Folder, Ran, assert_contains, fixture};

fn walls_ids() -> String {
    fs::read_to_string(fixture("walls").with_extension("ids")).unwrap()
}

fn house() -> String {
    fs::read_to_string(fixture("house").with_extension("ifc")).unwrap()
}

fn folder() -> Folder {
    Folder::new()
        .with_fixture("house")
        .with("house.ifc", house())
}

fn check(ids: impl AsRef<[u8]>, options: &str) -> Ran {
    folder().with("walls.ids", ids).run(&format!(
        "ids walls.ids house.ifc --schema house.exp {options}"
    ))
}

fn picks(selector: &str) -> Vec<u64> {
    let folder = folder();
    let ran = crate::setup::run(
        folder
            .command("properties house.ifc --schema house.exp --format json --where")
            .arg(selector),
    );
    ran.out
        .lines()
        .map(|row| {
            serde_json::from_str::<Value>(row).unwrap()["instance"]
                .as_u64()
                .unwrap()
        })
        .collect()
}

#[test]
fn a_failure_names_the_element_and_what_was_found() {
    let ran = check(walls_ids(), "--format json");
    let report: Value = serde_json::from_str(&ran.out).unwrap();
    let [rated, named] = [0, 1].map(|index| &report["specifications"][index]);

    assert_eq!(
        (
            ran.status,
            &rated["passed"],
            &named["failed"][0]["instance"]
        ),
        (1, &true.into(), &20.into())
    );
    assert_contains(&named["failed"][0]["reasons"][0], "=North");
}

#[test]
fn an_ids_that_windows_saved_reads_as_a_clean_one() {
    let text = format!(
        "\u{feff}{}",
        walls_ids().replace('\n', "\r\n").replace("UTF-8", "UTF-16")
    );
    let saved: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(check(saved, "").out, check(walls_ids(), "").out);
}

#[test]
fn entities_are_not_expanded_and_deep_nesting_is_refused() {
    let with_entity = walls_ids().replace("<ids ", "<!DOCTYPE ids [<!ENTITY a \"aa\">]><ids ");
    let nested = format!(
        "<ids>{}{}</ids>",
        "<a>".repeat(100_000),
        "</a>".repeat(100_000)
    );
    for ids in [with_entity, nested] {
        let ran = check(ids, "");
        assert_eq!((ran.status, ran.out.as_str()), (1, ""));
        assert_contains(ran.err, "walls.ids");
    }
}

#[test]
fn a_specification_that_can_never_apply_is_named_with_its_line() {
    let ran = check(walls_ids().replacen("IFCWALL", "IFCWAL", 1), "");
    assert_contains(&ran.err, "walls.ids:7");
    assert_contains(&ran.err, "IFCWAL");
}

#[test]
fn text_stays_text_in_the_page() {
    let page = check(
        walls_ids().replace("Walls are rated", "&lt;script&gt;alert(1)"),
        "--format html",
    )
    .out;
    assert_contains(&page, "&lt;script&gt;alert(1)");
    assert!(!page.contains("<script"));
}

#[test]
fn a_selector_picks_by_meaning() {
    let cases: [(&str, &[u64]); 8] = [
        ("IfcWall", &[20, 21]),
        ("IfcElement, ! IfcWall", &[22]),
        ("IfcWall, Name=South + IfcOpeningElement", &[21, 22]),
        (
            "IfcWall, Common.Width>300, Common.Rating=/F\\d+/",
            &[20, 21],
        ),
        ("IfcElement, Common.Width=NULL", &[22]),
        ("IfcElement, material=Brick, type=\"Brick wall\"", &[20, 21]),
        ("IfcWall, location=Upper", &[21]),
        ("0000000000000000000020", &[20]),
    ];

    for (selector, expected) in cases {
        assert_eq!(picks(selector), expected, "{selector}");
    }
}

#[test]
fn a_slip_in_a_selector_gets_the_nearest_name() {
    let ran = folder().run("remove house.ifc --schema house.exp --where IfcWal -o out.ifc");
    assert_eq!(ran.status, 2);
    assert_contains(ran.err, "`IfcWall`");
}

#[test]
fn csv_quotes_by_type_and_takes_a_decimal_mark() {
    let folder = folder().with("house.ifc", house().replace("F30", "007"));
    let ran = folder.run("properties house.ifc --schema house.exp --where Name=South --columns Common.Rating,Amounts.Side --decimal-mark ,");
    assert_eq!(ran.out.lines().nth(1), Some("\"007\";7,5"));
}

#[test]
fn a_workbook_has_text_as_text_and_a_frozen_header_with_filters() {
    let folder = folder().with("house.ifc", house().replace("F30", "007"));
    assert_eq!(
        folder
            .run("properties house.ifc --schema house.exp -o walls.xlsx")
            .status,
        0
    );

    let mut workbook =
        zip::ZipArchive::new(fs::File::open(folder.path("walls.xlsx")).unwrap()).unwrap();
    let mut part = |name| std::io::read_to_string(workbook.by_name(name).unwrap()).unwrap();
    let (texts, sheet) = (
        part("xl/sharedStrings.xml"),
        part("xl/worksheets/sheet1.xml"),
    );
    for text in ["<t>007</t>", "<t>=North</t>", "mm"] {
        assert_contains(&texts, text);
    }
    for markup in ["<v>7.5</v>", "state=\"frozen\"", "<autoFilter"] {
        assert_contains(&sheet, markup);
    }
}
