//! `rewrite` loses nothing, and changes nothing the second time.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use ifc_express_runtime::{ReadOptions, UntypedModel};

use super::setup::Setup;
use crate::project::exit_with;

pub(super) fn rewrite(setup: &Setup, model: &Path, out: &Path) -> Result<()> {
    exit_with(
        &[0, 1],
        setup.command("rewrite").arg(model).arg("-o").arg(out),
    )
    .map(drop)
}

pub(super) fn check(setup: &Setup) -> Result<String> {
    let mut models: Vec<_> = setup
        .corpus
        .rows()?
        .into_iter()
        .map(|row| (row.file, row.instances))
        .collect();
    models.push((setup.corpus.path(LEGACY_MODEL), LEGACY_INSTANCES));

    for (model, instances) in &models {
        check_model(setup, model, *instances).with_context(|| model.display().to_string())?;
    }

    Ok(format!(
        "{} models come back with every value equal",
        models.len()
    ))
}

fn check_model(setup: &Setup, model: &Path, instances: usize) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [first, second] = ["first.ifc", "second.ifc"].map(|name| folder.path().join(name));
    rewrite(setup, model, &first)?;
    rewrite(setup, &first, &second)?;
    ensure!(
        fs::read(&first)? == fs::read(&second)?,
        "a second rewrite differs from the first"
    );
    let before = UntypedModel::open(model, &ReadOptions::new())?;
    let after = UntypedModel::open(&first, &ReadOptions::new())?;

    ensure!(
        [before.len(), after.len()] == [instances; 2],
        "{} instances read and {} written; expected {instances}",
        before.len(),
        after.len()
    );
    ensure!(
        before.header() == after.header(),
        "the header changes: {:?}",
        after.header()
    );

    for (old, new) in before.instances().zip(after.instances()) {
        ensure!(
            (old.id(), old.entity_name(), old.values())
                == (new.id(), new.entity_name(), new.values()),
            "{old} comes back as {new}"
        );
    }
    Ok(())
}

pub(super) const LEGACY_MODEL: &str = "models/legacy/blis_ifc20_buildings.ifc";
pub(super) const LEGACY_INSTANCES: usize = 2869;
