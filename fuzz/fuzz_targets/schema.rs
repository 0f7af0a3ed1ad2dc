//! Any text is refused with a message, or is generated and equal to itself.

#![no_main]

use ifc_express_codegen::{Config, Diff, Graph, Schema};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Schema::parse("fuzz.exp", &String::from_utf8_lossy(bytes)) {
        Err(error) => assert!(error.to_string().contains("fuzz.exp")),
        Ok(schema) => {
            assert!(
                schema
                    .warnings()
                    .iter()
                    .all(|warning| warning.to_string().contains("fuzz.exp"))
            );
            Config::new().module(&schema).unwrap();
            Graph::whole(&schema).to_dot();
            assert_eq!(Diff::between(&schema, &schema).changes(), []);
        }
    }
});
