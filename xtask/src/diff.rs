//! Comparing two bundled releases: their generated APIs as text, and the report of changes.

use anyhow::Result;
use ifc_express_codegen::{Config, Diff, Schema};
use similar::TextDiff;

use crate::project::bundled_schema;

fn listing(schema: &Schema) -> Result<String> {
    Ok(Config::new()
        .api_listing(schema)?
        .into_iter()
        .map(|(name, api)| format!("// {name}\n{api}\n"))
        .collect())
}

pub fn run(old: &str, new: &str) -> Result<()> {
    let before = bundled_schema(old)?;
    let after = bundled_schema(new)?;
    let old_api = listing(&before)?;
    let new_api = listing(&after)?;
    let lines = TextDiff::configure()
        .algorithm(similar::Algorithm::Patience)
        .diff_lines(&old_api, &new_api);

    println!(
        "{}\n{}",
        lines.unified_diff().header(old, new),
        Diff::between(&before, &after)
    );
    Ok(())
}
