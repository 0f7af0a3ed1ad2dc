//! The schemas that this process has loaded. Each is kept for good, so the same one is never loaded twice.

use std::sync::{Arc, Mutex, PoisonError};

use crate::interpret::{self, Interpreted};
use crate::lower::Choices;
use crate::schema::SchemaSet;
use crate::stack::on_large_stack;

static LOADED: Mutex<Vec<(&'static SchemaSet, Choices, Interpreted)>> = Mutex::new(Vec::new());

pub(crate) fn load(set: &Arc<SchemaSet>, choices: Choices) -> Interpreted {
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    let is_same = |other: &SchemaSet| {
        other.modules.iter().map(|module| &module.name).eq(set.modules.iter().map(|module| &module.name))
            && other.sources.iter().map(|source| &source.text).eq(set.sources.iter().map(|source| &source.text))
    };
    if let Some(&(.., interpreted)) = loaded.iter().find(|(other, chosen, _)| *chosen == choices && is_same(other)) {
        return interpreted;
    }
    let set: &'static Arc<SchemaSet> = Box::leak(Box::new(set.clone()));
    let interpreted = on_large_stack(|| interpret::load(set, &choices));
    loaded.push((set, choices, interpreted));
    interpreted
}
