//! `ifc-express summary`.

use std::collections::HashMap;
use std::path::PathBuf;

use ifc_express_requirements::Overview;
use ifc_express_runtime::UntypedModel;
use serde_json::json;

use super::access::Access;
use super::failure::Result;
use super::models::{Opened, Reading};
use super::terminal::{self, STRONG, harmless};

/// Print a model's header, its units, storeys and place, and the count of each entity
#[derive(clap::Args)]
#[command(
    after_help = "It needs no schema; one only lends its spelling to the names.\n\nExample:\n  ifc-express summary house.ifczip"
)]
pub(super) struct Summary {
    /// An IFC or STEP file, zipped or not, or `-` for standard input
    model: PathBuf,
    /// How to print it
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

impl Summary {
    pub fn run(self, access: Access) -> Result {
        let (Opened { model, outcome, .. }, schema) =
            self.reading.open_as_text(&self.model, access)?;

        let declared = schema.iter().flat_map(|schema| &schema.set.types);
        let spellings: HashMap<_, _> = declared
            .map(|ty| (ty.head.name.to_ascii_uppercase(), ty.head.name.as_str()))
            .collect();
        let spelt = |name: &str| {
            name.split('+')
                .map(|part| spellings.get(part).copied().unwrap_or(part))
                .collect::<Vec<_>>()
                .join("+")
        };
        let mut counts: Vec<_> = model
            .entity_counts()
            .into_iter()
            .map(|(name, count)| (spelt(&name), count))
            .collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));

        let overview = Overview::of(&model);
        let text = match self.format {
            Format::Text => as_text(&model, &overview, &counts),
            Format::Json => as_json(&self.model.to_string_lossy(), &model, &overview, &counts),
        };

        // The process ends here; freeing the model would only take time.
        std::mem::forget(model);
        terminal::print(&text).map(|()| outcome)
    }
}

fn as_text(model: &UntypedModel, overview: &Overview, counts: &[(String, usize)]) -> String {
    let header = model.header();
    let units: Vec<_> = overview
        .units
        .iter()
        .map(|(kind, symbol)| format!("{kind} {symbol}"))
        .collect();
    let storeys = overview.storeys.iter().map(|storey| {
        let elevation = storey.elevation.map(|elevation| format!(" at {elevation}"));
        format!(
            "{}{}",
            storey.name.as_deref().unwrap_or("(no name)"),
            elevation.unwrap_or_default()
        )
    });
    let georeference = overview.georeference.as_ref().map(|map| {
        let [east, north, height] = map.origin;
        let system = map.system.as_deref().unwrap_or("an unnamed system");
        format!(
            "E {east}, N {north}, H {height} in {system}; turned by {}°, scale {}",
            map.rotation, map.scale
        )
    });

    let fields = [
        ("Schema", header.schema_identifiers.join(", ")),
        ("Description", header.description.join("; ")),
        ("Name", header.name.clone()),
        ("Time stamp", header.time_stamp.clone()),
        ("Author", header.author.join(", ")),
        ("Organization", header.organization.join(", ")),
        ("Preprocessor", header.preprocessor_version.clone()),
        ("Originating system", header.originating_system.clone()),
        ("Authorization", header.authorization.clone()),
        ("Instances", model.len().to_string()),
        ("Units", units.join(", ")),
        ("Storeys", storeys.collect::<Vec<_>>().join("; ")),
        ("Georeference", georeference.unwrap_or_default()),
        (
            "Site",
            overview
                .site
                .map(|[north, east]| format!("latitude {north:.6}°, longitude {east:.6}°"))
                .unwrap_or_default(),
        ),
    ];

    let mut text = String::new();
    for (label, value) in fields.iter().filter(|(_, value)| !value.trim().is_empty()) {
        text += &format!(
            "{STRONG}{:<20}{STRONG:#}{}\n",
            format!("{label}:"),
            harmless(value)
        );
    }
    text += if counts.is_empty() { "" } else { "\n" };
    for (name, count) in counts {
        text += &format!("{count:>10}  {}\n", harmless(name));
    }
    text
}

/// The names of the fields are a promise to users.
fn as_json(
    file: &str,
    model: &UntypedModel,
    overview: &Overview,
    counts: &[(String, usize)],
) -> String {
    let header = model.header();
    let storeys = overview
        .storeys
        .iter()
        .map(|it| json!({"instance": it.instance, "name": it.name, "elevation": it.elevation}));
    let georeference = overview.georeference.as_ref().map(|map| {
        let [eastings, northings, height] = map.origin;
        json!({"system": map.system, "eastings": eastings, "northings": northings, "height": height, "rotation": map.rotation, "scale": map.scale})
    });

    let whole = json!({
        "file": file,
        "schema": header.schema_name(),
        "header": {
            "schemas": header.schema_identifiers,
            "description": header.description,
            "name": header.name,
            "time_stamp": header.time_stamp,
            "author": header.author,
            "organization": header.organization,
            "preprocessor": header.preprocessor_version,
            "originating_system": header.originating_system,
            "authorization": header.authorization,
        },
        "instances": model.len(),
        "units": overview.units.iter().cloned().collect::<serde_json::Value>(),
        "storeys": storeys.collect::<Vec<_>>(),
        "georeference": georeference,
        "site": overview.site.map(|[latitude, longitude]| json!({"latitude": latitude, "longitude": longitude})),
        "entities": counts.iter().cloned().collect::<serde_json::Value>(),
    });
    format!("{whole}\n")
}
