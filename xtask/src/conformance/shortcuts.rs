//! No shortcut for speed changes a report.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use super::setup::Setup;
use crate::project::exit_with;

/// Without shortcuts some rules of STEP take time in the square of a model's size, and a larger one takes minutes.
const LARGEST_CAD_MODEL: u64 = 1_200_000;

pub(super) fn check(setup: &Setup) -> Result<String> {
    let mut by_schema: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in setup.corpus.rows()? {
        by_schema
            .entry(Some(row.schema))
            .or_default()
            .push(row.file);
    }
    let mut cad_models = setup.corpus.files("../cad", "stp")?;
    cad_models.retain(|model| {
        model
            .metadata()
            .is_ok_and(|metadata| metadata.len() <= LARGEST_CAD_MODEL)
    });
    by_schema.insert(None, cad_models);

    let mut compared = 0;
    let mut too_costly = 0;
    for (schema, models) in &by_schema {
        let validate = |options: &[&str]| {
            let mut command = setup.command("validate");
            command.args(["--format", "json"]).args(options);
            command.args(
                schema
                    .iter()
                    .flat_map(|schema| ["--schema".as_ref(), schema.as_os_str()]),
            );
            exit_with(&[0, 1], command.args(models))
        };

        let (quick, plain) = (validate(&[])?, validate(&["--no-shortcuts"])?);
        for ((quick, plain), model) in quick.lines().zip(plain.lines()).zip(models) {
            // Without its shortcut a published rule can run past the limit of steps, and then has no verdict.
            if quick != plain && plain.contains("past the limit") {
                too_costly += 1;
                continue;
            }
            ensure!(
                quick == plain,
                "{}:\nwith shortcuts: {quick:.2000}\nwithout: {plain:.2000}",
                model.display()
            );
            compared += 1;
        }
    }
    Ok(format!(
        "{compared} models get the same report with every shortcut off; {too_costly} cannot be decided so"
    ))
}
