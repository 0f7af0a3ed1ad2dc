//! Schemas that are loaded at run time, and a user's own rules on top of them.

use std::error::Error;

use ifc_express_codegen::{Config, Schema, load};
use ifc_express_runtime::{ReadOptions, UntypedModel};

use crate::setup::{Folder, assert_contains, brief, file, fixture, model_of};

const WALLS: &str =
    "#1=WALL('a',$,2.,.BARE.,());\n#2=WALL('b',$,12.,.CLAD.,());\n#3=DOOR('d',$,#2,$);";
const RULES: &str = "RULE all_clad FOR (wall);\nWHERE clad : SIZEOF(QUERY(it <* wall | is_bare(it))) = 0;\nEND_RULE;
    FUNCTION is_bare (it : wall) : BOOLEAN; RETURN (it.surface = bare); END_FUNCTION;";

#[test]
fn a_model_is_read_edited_checked_and_saved_with_no_generated_code() -> Result<(), Box<dyn Error>> {
    let folder = Folder::new().with("m.stp", file("SITE", WALLS));
    let schema = load(&[fixture("site")])?;
    assert!(
        std::ptr::eq(schema, load(&[fixture("site")])?),
        "the same text is loaded once"
    );

    let mut model = UntypedModel::open_as(schema, folder.path("m.stp"), &ReadOptions::new())?;
    assert_eq!(brief(&model.validate()), ["where #2 wall.not_too_high"]);
    let host = model.instance(3).unwrap().follow("host")?.unwrap().id();
    model.set_attribute(host, "height", 3.0)?;
    assert_eq!(
        model
            .instance(2)
            .unwrap()
            .follow("top")?
            .unwrap()
            .attribute("dimensions")?
            .as_i64(),
        Some(3)
    );
    model.save(folder.path("m.stpZ"))?;
    assert_eq!(std::fs::read(folder.path("m.stpZ"))?[..2], [0x1F, 0x8B]);
    assert!(
        UntypedModel::open_as(schema, folder.path("m.stpZ"), &ReadOptions::new())?
            .validate()
            .is_valid()
    );
    Ok(())
}

#[test]
fn own_rules_are_reported_like_any_other() -> Result<(), Box<dyn Error>> {
    let schema = Schema::open(&[fixture("site")])?.with_rules_text("office.exp", RULES)?;
    let report = model_of(Config::new().load(&schema)?, WALLS).validate();
    assert_eq!(
        brief(&report),
        ["where #2 wall.not_too_high", "global all_clad.clad"]
    );
    assert_eq!(report.findings()[1].culprits(), [1]);

    let folder = Folder::new()
        .with_fixture("site")
        .with("m.stp", file("SITE", WALLS))
        .with("office.exp", RULES);
    assert_contains(
        folder
            .run("validate --schema site.exp --rules office.exp m.stp")
            .out,
        "violated by #1 wall",
    );
    Ok(())
}

#[test]
fn own_rules_are_checked_like_any_schema() {
    let folder = Folder::new()
        .with_fixture("site")
        .with("m.stp", file("SITE", WALLS));
    let ran = folder
        .with("office.exp", RULES.replace("it.surface", "it.surfase"))
        .run("validate -s site.exp --rules office.exp m.stp");
    assert_eq!(ran.status, 1);
    for part in ["office.exp:4:", "did you mean `surface`?"] {
        assert_contains(&ran.err, part);
    }
}
