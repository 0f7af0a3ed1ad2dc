//! Pictures. Those of the bundled releases are pinned by `cargo xtask codegen --check`.

use ifc_express_codegen::{Graph, Schema};

use crate::setup::{assert_contains, fixture};

fn around(name: &str) -> Graph {
    Graph::around(&Schema::open(&[fixture("site")]).unwrap(), name).unwrap()
}

#[test]
fn a_neighbourhood_in_dot() {
    insta::assert_snapshot!(around("WALL").to_dot());
}

#[test]
fn a_neighbourhood_in_mermaid() {
    insta::assert_snapshot!(around("quantity").to_mermaid());
}

#[test]
fn every_fixture_can_be_drawn_with_each_of_its_entities() {
    for name in [
        "empty",
        "extensible",
        "inheritance",
        "language",
        "names",
        "selects",
        "site",
    ] {
        let svg = Graph::whole(&Schema::open(&[fixture(name)]).unwrap())
            .to_svg()
            .unwrap();
        let text = std::fs::read_to_string(fixture(name)).unwrap();
        for entity in text
            .lines()
            .filter_map(|line| line.strip_prefix("ENTITY ")?.split([' ', ';']).next())
        {
            assert_contains(
                svg.to_lowercase().replace("(abs) ", ""),
                &format!(">{}</text>", entity.to_lowercase()),
            );
        }
        assert!(!svg.contains("NaN"), "{name}");
    }
}

#[test]
fn text_stays_text_in_each_language() {
    let text =
        "SCHEMA s; ENTITY e; x : LIST [0:LENGTH('<b>\"\\|')] OF REAL; END_ENTITY; END_SCHEMA;";
    let graph = Graph::whole(&Schema::parse("s.exp", text).unwrap());
    assert_contains(graph.to_dot(), r#"LENGTH('<b>\"\\|')"#);
    assert_contains(graph.to_mermaid(), "LENGTH(#39;#60;b#62;#34;#92;#124;#39;)");
    assert_contains(graph.to_svg().unwrap(), r"LENGTH('&lt;b&gt;&quot;\|')");
}

#[test]
fn a_picture_that_would_take_minutes_to_lay_out_is_refused() {
    let refusal = |entities: usize| {
        let chain = (1..entities).map(|n| {
            format!(
                "ENTITY e{n}; previous : e{}; first : e0; END_ENTITY;",
                n - 1
            )
        });
        let text = format!(
            "SCHEMA s; ENTITY e0; END_ENTITY; {} END_SCHEMA;",
            chain.collect::<String>()
        );
        Graph::whole(&Schema::parse("s.exp", &text).unwrap())
            .to_svg()
            .unwrap_err()
    };

    assert_contains(refusal(200), "more columns than the limit of 5000");
    assert_contains(
        refusal(600),
        "600 boxes and 1197 lines are past the limit of 500",
    );
}
