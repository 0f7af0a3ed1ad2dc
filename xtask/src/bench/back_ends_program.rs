//! Validates one model by a generated crate and by the same schema loaded, in turns.
//!
//! The benchmark copies this into a project of its own, beside the crates that `schemas.rs` lists. It takes the position
//! of a crate in that list, the schema's file, the model and a number of runs, and prints the seconds of each run.

use std::error::Error;
use std::time::Instant;

use ifc_express_generator::{Config, Schema};
use ifc_express_runtime::{GeneratedSchema, ReadOptions, UntypedModel};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [position, schema, path, runs] = &arguments[..] else {
        return Err("expected four arguments".into());
    };
    let compiled = include!("schemas.rs")[position.parse::<usize>()?];
    let loaded = Config::new().load(&Schema::open(&[schema])?)?;

    for _ in 0..runs.parse()? {
        let mut reports = Vec::new();
        for schema in [compiled, loaded] {
            // A model keeps what a validation has worked out, so each run reads it again.
            let model = UntypedModel::open_as(schema, path, &ReadOptions::new())?;
            let start = Instant::now();
            let report = model.validate();
            print!("{} ", start.elapsed().as_secs_f64());
            reports.push(format!("{:?}", report.findings()));
        }
        if reports[0] != reports[1] {
            return Err("the two back ends give different findings".into());
        }
        println!();
    }
    Ok(())
}
