//! A merge keeps everything where it was and at its size, and puts together what was cut apart.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ifc_express_runtime::building::{Element, undecided_numbers};
use ifc_express_runtime::{ReadOptions, UntypedModel};

use super::setup::Setup;
use crate::corpus::HOUSE;
use crate::peers::{IfcOpenShell, Shapes};
use crate::project::{root, succeed};

pub(super) fn check(setup: &Setup) -> Result<String> {
    for name in ["IFC2X3_TC1", "IFC4_ADD2_TC1", "IFC4X3_ADD2"] {
        let undecided = undecided_numbers(ifc_express_codegen::load(&[setup.corpus.schema(name)])?);
        ensure!(
            undecided.is_empty(),
            "nothing says how these numbers of {name} follow a change of unit: {undecided:?}"
        );
    }

    let folder = tempfile::tempdir()?;
    let objects = cut_and_merge(setup, folder.path())?;
    let mut line = format!("the house's {objects} objects have their tree after a cut and a merge");
    if let Some(peer) = &setup.peer {
        let elements = merge_across_units(setup, peer, folder.path())?;
        line += &format!(
            "; IfcOpenShell finds {elements} elements in their place across units and maps"
        );
    }
    Ok(line)
}

fn merge(setup: &Setup, models: &[PathBuf], out: &Path) -> Result<()> {
    succeed(setup.command("merge").args(models).arg("-o").arg(out)).map(drop)
}

fn cut_and_merge(setup: &Setup, folder: &Path) -> Result<usize> {
    let schema = ifc_express_codegen::load(&[setup.corpus.schema("IFC4_ADD2_TC1")])?;
    let tree_of = |path: &Path| -> Result<BTreeMap<_, _>> {
        let model = UntypedModel::open_as(schema, path, &ReadOptions::new())?;
        let products = model.instances_of("IfcProduct")?.map(Element::from);
        Ok(products
            .map(|product| {
                (
                    product.global_id(),
                    product.parent().and_then(Element::global_id),
                )
            })
            .collect())
    };

    let house = setup.corpus.path(HOUSE);
    let parts = ["extract", "remove"].map(|cut| folder.join(format!("{cut}.ifc")));
    for (cut, part) in ["extract", "remove"].iter().zip(&parts) {
        succeed(
            setup
                .command(cut)
                .arg(&house)
                .args(["--where", "IfcBuildingStorey, Name=Dachgeschoss", "-o"])
                .arg(part),
        )?;
    }

    let [merged, again] = ["merged.ifc", "again.ifc"].map(|name| folder.join(name));
    merge(setup, &parts, &merged)?;
    merge(setup, &parts, &again)?;
    ensure!(
        fs::read(&merged)? == fs::read(&again)?,
        "two runs of one merge differ"
    );

    let (before, after) = (tree_of(&house)?, tree_of(&merged)?);
    let changed: Vec<_> = after
        .iter()
        .filter(|&(id, parent)| before.get(id) != Some(parent))
        .collect();
    ensure!(
        before.len() == after.len() && changed.is_empty(),
        "the tree differs at {changed:?}"
    );
    Ok(after.len())
}

fn merge_across_units(setup: &Setup, peer: &IfcOpenShell, folder: &Path) -> Result<usize> {
    let sample = |name: &str| setup.corpus.path(&format!("../faults/merge/{name}.ifc"));
    let in_feet = root().join("xtask/models/feet-on-a-turned-map.ifc");
    let pairs = [
        [sample("map_origin_a"), sample("map_origin_b")],
        [sample("plain_a"), sample("map_scale_mm")],
        [sample("plain_a"), sample("bent_bar_degrees")],
        [sample("map_origin_a"), in_feet.clone()],
        [in_feet.clone(), sample("map_scale_mm")],
        [sample("map_scale_mm"), setup.corpus.path(HOUSE)],
        [in_feet, root().join("xtask/models/ifc4.ifc")],
    ];

    let mut compared = 0;
    let out = folder.join("across.ifc");
    for pair in pairs {
        merge(setup, &pair, &out)?;
        let [first, before, after] =
            [&pair[0], &pair[1], &out].map(|model| peer.ask::<Shapes>("shapes", model));
        let (first, before, after) = (first?, before?, after?);
        let has_own_map = first.values().any(|shape| shape.on_map.is_some());

        for (global_id, old) in before
            .iter()
            .filter(|(global_id, _)| !first.contains_key(*global_id))
        {
            let new = after
                .get(global_id)
                .with_context(|| format!("{pair:?}: {global_id} has no shape"))?;
            let is_in_place = match old.on_map.zip(new.on_map).filter(|_| has_own_map) {
                Some((old, new)) => old
                    .iter()
                    .zip(new)
                    .all(|(old, new)| (old - new).abs() < 1e-4),
                None => new.has_box_of(old) && old.on_map.is_none_or(|_| old.on_map == new.on_map),
            };
            ensure!(
                is_in_place && new.has_size_of(old),
                "{pair:?}: {global_id} is {new:?}; expected {old:?}"
            );
            compared += 1;
        }
    }
    Ok(compared)
}
