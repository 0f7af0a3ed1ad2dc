//! What users stored with a release opens whole. The files in `released` were written by it, or accepted by it.

use std::collections::HashSet;

use ifc_express_codegen::{Config, Schema};
use ifc_express_runtime::GeneratedSchema;

use crate::setup::{brief, command_in, file, model_of, root, run};

fn run_in_release(arguments: &str) -> crate::setup::Ran {
    run(command_in(&root().join("tests/released/0.1.0")).args(arguments.split(' ')))
}

fn stored(name: &str) -> String {
    std::fs::read_to_string(root().join("tests/released/0.1.0").join(name)).unwrap()
}

#[test]
fn a_model_that_it_wrote_is_written_again_as_it_is() {
    assert_eq!(
        run_in_release("rewrite model.stp -o -").out,
        stored("model.stp")
    );
}

#[test]
fn its_waivers_and_annotations_give_the_report_that_it_gave() {
    let ran = run_in_release(
        "validate --schema annotated.exp --waivers waivers.txt --format json model.stp",
    );
    let [now, then] = [ran.out, stored("report.json")]
        .map(|text| serde_json::from_str::<serde_json::Value>(&text).unwrap());
    let essence = |report: &serde_json::Value| {
        let findings = report["findings"].as_array().unwrap().iter();
        let findings: Vec<_> = findings
            .map(|it| ["severity", "kind", "instance", "entity", "line"].map(|key| it[key].clone()))
            .collect();
        (
            ["file", "schema", "instances", "unchecked", "waived"].map(|key| report[key].clone()),
            findings,
        )
    };
    assert_eq!((essence(&now), ran.err.as_str()), (essence(&then), ""));
}

/// A crate that names the runtime by its version or its repository gets a newer one under its old code.
#[test]
fn code_that_it_generated_gives_the_findings_of_today() {
    let data = "#1=POINT((1.,2.,3.,4.));#2=TEXT((3.,'x'),-2,#1);#3=LIST_OF_POINTS((#1,#2,#9),.PLAIN.,$,-2.,#1);";
    let old = model_of(ifc_express_tests::typed_by_b39e8fa::Schema::schema(), data);
    let source = Schema::open(&[root().join("tests/released/b39e8fa/typed.exp")]).unwrap();
    let loaded = model_of(Config::new().load(&source).unwrap(), data);

    assert!(
        brief(&old.validate())
            .iter()
            .any(|finding| finding.starts_with("where"))
    );
    assert_eq!(old.validate(), loaded.validate());
}

/// That release derived these traits, and today's macros write them.
#[test]
fn views_and_subtypes_print_and_compare_as_they_did() {
    macro_rules! observed {
        ($module:ident) => {{
            use ifc_express_tests::$module::{Model, Point};
            let data = "#1=POINT((1.,2.));#2=TEXT((3.,4.),2,#1);#3=POINT((1.,2.));";
            let model = Model::from_bytes(file("TYPED", data)).unwrap();
            let views: Vec<_> = model.all::<Point>().collect();
            let subtypes: Vec<_> = views.iter().map(|view| view.subtype()).collect();
            let distinct: HashSet<_> = views.iter().chain(&views).collect();
            let equal = subtypes.iter().map(|subtype| *subtype == subtypes[0]);
            (
                format!("{subtypes:?} {subtypes:#?}"),
                distinct.len(),
                equal.collect::<Vec<_>>(),
            )
        }};
    }
    let (printed, distinct, equal) = observed!(typed);
    assert_eq!((distinct, &equal[..]), (3, &[true, false, false][..]));
    assert_eq!(printed, observed!(typed_by_b39e8fa).0);
}
