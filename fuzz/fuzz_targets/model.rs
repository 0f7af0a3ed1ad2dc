//! Any bytes are refused, or are read, checked and written so that no instance is lost.

#![no_main]

use ifc_resources_generated::ifc151::Model;
use ifc_resources_generated::ifc151::runtime::{ReadOptions, ValidateOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions::new()
        .ignore_schema_name(true)
        .size_limit(1 << 20)
        .threads(1);
    let Ok(model) = Model::from_reader(bytes, &options) else {
        return;
    };
    model.validate_with(&ValidateOptions::new().threads(1));
    let mut written = Vec::new();
    model.write(&mut written).unwrap();
    let again = Model::from_reader(written.as_slice(), &options.size_limit(1 << 30)).unwrap();
    for instance in model
        .instances()
        .filter(|instance| instance.entity_name() != "(unreadable)")
    {
        assert!(
            again.instance(instance.id()).is_some(),
            "{instance} is lost"
        );
    }
});
