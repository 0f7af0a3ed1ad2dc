//! The schemas that this process has loaded. Each is kept for good, so the same one is never loaded twice.

use std::sync::{Arc, Mutex, PoisonError};

use crate::interpret::{self, Interpreted};
use crate::lower::Choices;
use crate::options::Options;
use ifc_express_schema::resolved::SchemaSet;
use ifc_express_schema::stack::on_large_stack;
use ifc_express_schema::{Error, Schema};

static LOADED: Mutex<Vec<(&'static SchemaSet, Choices, Interpreted)>> = Mutex::new(Vec::new());

pub fn load(schema: &Schema, options: &Options) -> Result<Interpreted, Error> {
    let set = &schema.set;
    let choices = options.choices(set)?;
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    let is_same = |other: &SchemaSet| {
        other
            .modules
            .iter()
            .map(|module| &module.name)
            .eq(set.modules.iter().map(|module| &module.name))
            && other
                .sources
                .iter()
                .map(|source| &source.text)
                .eq(set.sources.iter().map(|source| &source.text))
    };

    if let Some(&(.., interpreted)) = loaded
        .iter()
        .find(|(other, chosen, _)| *chosen == choices && is_same(other))
    {
        return Ok(interpreted);
    }

    let set: &'static Arc<SchemaSet> = Box::leak(Box::new(set.clone()));
    let interpreted = on_large_stack(|| interpret::load(set, &choices));
    loaded.push((set, choices, interpreted));
    Ok(interpreted)
}
