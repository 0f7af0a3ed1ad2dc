//! The edits and questions that `cargo xtask bench` times beside IfcOpenShell. It prints the seconds of each as JSON.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use ifc_express_runtime::building::{EditBuilding, Element};
use ifc_express_runtime::{Instance, ReadOptions, UntypedModel, Value};

const ROUNDS: usize = 20_000;

fn main() -> Result<()> {
    let [_, task, schema, path] = &std::env::args().collect::<Vec<_>>()[..] else {
        bail!("expected a task, a schema and a model")
    };

    let mut model = UntypedModel::open_as(
        ifc_express_codegen::load(&[schema])?,
        path,
        &ReadOptions::new(),
    )?;
    match task.as_str() {
        "open" => Ok(()),
        "churn" => churn(&mut model),
        _ => time_edits(&mut model),
    }
}

fn ids_of(model: &UntypedModel, entity: &str) -> Result<Vec<u64>> {
    Ok(model.instances_of(entity)?.map(Instance::id).collect())
}

/// Edits that leave the model as large as it was.
fn churn(model: &mut UntypedModel) -> Result<()> {
    let containment = ids_of(model, "IfcRelContainedInSpatialStructure")?[0];
    let walls = ids_of(model, "IfcWall")?;
    for round in 0..10 * ROUNDS {
        let wall =
            model.insert_named("IfcWall", [("Name", format!("Wall number {round}").into())])?;
        model.push_to(containment, "RelatedElements", Value::Reference(wall))?;
        model.set_property(
            walls[round % walls.len()],
            "Pset_WallCommon",
            "Reference",
            format!("Reference number {round}"),
        )?;
        model.remove_elements([wall])?;
    }
    Ok(())
}

/// Each time includes that of building the indexes which the task is the first to need.
fn time_edits(model: &mut UntypedModel) -> Result<()> {
    let walls = ids_of(model, "IfcWall")?;
    let global_ids: Vec<_> = model
        .instances_of("IfcRoot")?
        .filter_map(|root| Element::from(root).global_id())
        .collect();
    let mut seconds = BTreeMap::new();
    let mut time = |name, task: &dyn Fn(&mut UntypedModel) -> Result<()>| -> Result<()> {
        let start = Instant::now();
        task(model)?;
        seconds.insert(name, start.elapsed().as_secs_f64());
        Ok(())
    };

    time("read_and_insert", &|model| {
        for &wall in walls.iter().cycle().take(ROUNDS) {
            let relations = model
                .instance(wall)
                .context("a wall is gone")?
                .follow_all("IsDefinedBy")?
                .len();
            model.insert_named(
                "IfcPropertySingleValue",
                [("Name", relations.to_string().into())],
            )?;
        }
        Ok(())
    })?;

    time("look_up", &|model| {
        for global_id in global_ids.iter().cycle().take(ROUNDS) {
            Element::with_global_id(model, global_id).context("a GlobalId is not found")?;
        }
        Ok(())
    })?;
    time("read_properties", &|model| {
        for element in model.instances_of("IfcElement")?.map(Element::from) {
            black_box((element.properties(), element.quantities()));
        }
        Ok(())
    })?;

    time("delete_walls", &|model| {
        Ok(walls
            .iter()
            .try_for_each(|&wall| model.remove_elements([wall]).map(drop))?)
    })?;
    println!("{}", serde_json::to_string(&seconds)?);
    Ok(())
}
