//! Every message about a schema, with its excerpt.

use ifc_express_codegen::{Diagnostic, Schema};

fn diagnose(text: &str) -> String {
    let print = |all: &[Diagnostic]| {
        all.iter()
            .map(|diagnostic| format!("{diagnostic}\n\n"))
            .collect()
    };
    Schema::parse("s.exp", text)
        .and_then(Schema::strict)
        .map_or_else(
            |error| print(error.diagnostics()),
            |schema| print(schema.warnings()),
        )
}

/// Each case is the lines of one schema, all of whose mistakes must come in one run.
macro_rules! cases {
    ($($name:ident: $($line:literal)*;)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(diagnose(&["SCHEMA s;", $($line,)* "END_SCHEMA;"].join("\n")));
        }
    )*};
}

cases! {
    syntax:
        "ENTITY a; x : INTEGER END_ENTITY;"
        "TYPE b = LIST [1] OF a; END_TYPE;"
        "ENTITY c; select : b; END_ENTITY;"
        "FUNCTION f : a; IF 1 + THEN RETURN (?); END_IF; END_FUNCTION;"
        "ENTITY d; x : c; y : nowhere; END_ENTITY;"
        "ENTITY e; END_ENTTY;"
        "ENTITY größe; END_ENTITY;";
    open_remark: "(* one (* two *)";
    open_string: "CONSTANT c : STRING := 'open; END_CONSTANT;";
    literals: "CONSTANT" "a : INTEGER := 99999999999999999999;" "b : STRING := \"plain\";" "c : REAL := 1.E999;" "END_CONSTANT;";
    unknown_names:
        "TYPE colour = ENUMERATION OF (red, green); END_TYPE;"
        "ENTITY wall; height : REAL; tint : color; END_ENTITY;"
        "ENTITY door SUBTYPE OF (wal); END_ENTITY;"
        "ENTITY frame; host : wall;"
        "WHERE a : hots.height > 0; b : host.hieght > 0;"
        "c : SIZOF(host) = colour.gren; END_ENTITY;";
    twins:
        "TYPE a = ENUMERATION OF (x, X); END_TYPE;"
        "ENTITY A; END_ENTITY;"
        "ENTITY b; x, x : REAL; WHERE w : TRUE; w : TRUE; END_ENTITY;"
        "FUNCTION f (x : a) : a; LOCAL x : a; END_LOCAL; RETURN (x); END_FUNCTION;";
    cycles:
        "ENTITY a SUBTYPE OF (b); END_ENTITY;"
        "ENTITY b SUBTYPE OF (a); END_ENTITY;"
        "TYPE c = d; END_TYPE;"
        "TYPE d = c; END_TYPE;";
    calls:
        "ENTITY e; x : REAL; WHERE a : f(1, 2); b : NVL(x); c : p(x); d : e() = SELF; END_ENTITY;"
        "FUNCTION f (n : REAL) : LOGICAL; f(n); ESCAPE; RETURN (SELF); END_FUNCTION;"
        "PROCEDURE p (VAR n : REAL); p(1); RETURN (n); END_PROCEDURE;";
    attributes:
        "ENTITY a; x : REAL; DERIVE y : REAL := x; END_ENTITY;"
        "ENTITY b SUBTYPE OF (a); SELF\\a.z : REAL; SELF\\c.x : REAL; END_ENTITY;"
        "ENTITY c; INVERSE i : a FOR y; j : LIST OF a FOR x; UNIQUE u : k; END_ENTITY;";
    types:
        "ENTITY e; x : LIST [3:1] OF REAL; END_ENTITY;"
        "TYPE a = e; END_TYPE;"
        "TYPE b = SELECT BASED_ON a WITH (e); END_TYPE;"
        "TYPE c = EXTENSIBLE GENERIC_ENTITY SELECT (a); END_TYPE;";
    imports:
        "USE FROM other (wal, f);"
        "REFERENCE FROM othre;"
        "END_SCHEMA; SCHEMA other;"
        "ENTITY wall; END_ENTITY; FUNCTION f : REAL; RETURN (0); END_FUNCTION;"
        "END_SCHEMA; SCHEMA third; ENTITY door; host : wall; END_ENTITY;";
    annotations:
        "TYPE code = STRING(2); END_TYPE;"
        "ENTITY e; -- @properties"
        "a : code; -- @default 'long'"
        "b : INTEGER; -- @default 1.5"
        "c : OPTIONAL e; -- @opaque"
        "END_ENTITY; -- @default 1";
    lints:
        "REFERENCE FROM other (spare);"
        "ENTITY transformer; parts : SET OF transformer;"
        "WHERE a : 'S.TRANFORMER' IN TYPEOF(SELF);"
        "b : SIZEOF(USEDIN(SELF, 'S.' + 'TRANSFORMER.PART')) = 0;"
        "c : SIZEOF(['s.transformer', 'REAL', 'OLD.TRANSFORMER'] * TYPEOF(SELF)) = 1; END_ENTITY;"
        "FUNCTION f (n : REAL) : REAL; IF n > 0 THEN RETURN (n); END_IF; END_FUNCTION;"
        "END_SCHEMA; SCHEMA other; ENTITY spare; END_ENTITY;";
}

#[test]
fn a_schema_without_its_head_or_its_end() {
    insta::assert_snapshot!(
        [
            "ENTITY a; END_ENTITY;",
            "SCHEMA s; ENTITY a; END_ENTITY;",
            "SCHEMA s; ENTITY a; x :",
            "-- only a remark"
        ]
        .map(diagnose)
        .concat()
    );
}

#[test]
fn a_mistake_in_an_expression_is_a_warning_unless_strict() {
    let schema = Schema::parse(
        "s.exp",
        "SCHEMA s; ENTITY e; WHERE w : nothing; END_ENTITY; END_SCHEMA;",
    )
    .unwrap();
    assert!(!schema.warnings()[0].is_error());
    assert!(schema.strict().unwrap_err().diagnostics()[0].is_error());
}
