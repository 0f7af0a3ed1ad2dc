//! The example that opens the documentation of a generated crate. It runs as a doctest of that crate.

use ifc_express_rules::lower::Choices;
use ifc_express_schema::resolved::{SchemaSet, TypeId};

use super::names::{self, Names};

/// Markdown that reads, checks and writes a model with one instance of one of the schema's own entities.
pub fn front_page(schema: &SchemaSet, choices: &Choices, crate_name: &str) -> String {
    let is_concrete = |&id: &TypeId| {
        choices.subset.contains(id) && schema.entity(id).is_some_and(|entity| !entity.is_abstract)
    };
    let familiar = ["IfcWall", "product"]
        .into_iter()
        .flat_map(|name| schema.types_named(name));
    let Some((id, entity)) = familiar
        .chain(schema.type_ids())
        .filter(is_concrete)
        .find_map(|id| Some((id, schema.entity(id)?)))
    else {
        return String::new();
    };

    let library = crate_name.replace('-', "_");
    let schema_name = schema.name().to_ascii_uppercase();
    let name = Names::new(schema).of_type(id).to_string();
    let values: Vec<_> = schema
        .slots(entity)
        .map(|slot| if schema[slot].is_explicit() { "$" } else { "*" })
        .collect();
    let instance = format!(
        "#1={}({});",
        schema.name_of(id).to_ascii_uppercase(),
        values.join(",")
    );
    let readable = names::attributes(schema, entity)
        .into_iter()
        .filter(|(id, _)| choices.subset.covers(&schema[*id].ty));
    let reading = match readable
        .into_iter()
        .find(|(id, _)| schema[*id].is_explicit())
    {
        Some((_, accessor)) => {
            format!("println!(\"{{}} has {{:?}}\", instance.instance_id(), instance.{accessor}());")
        }
        None => "println!(\"{}\", instance.instance_id());".to_owned(),
    };

    format!(
        "
```
use {library}::{{{name}, Model, View}};

// `Model::open` reads a file, compressed or not.
let text = \"ISO-10303-21; HEADER; FILE_SCHEMA(('{schema_name}')); ENDSEC;
            DATA; {instance} ENDSEC; END-ISO-10303-21;\";
let model = Model::from_bytes(text)?;

for instance in model.all::<{name}>() {{
    {reading}
}}
print!(\"{{}}\", model.validate());
model.write(std::io::stdout())?;
# Ok::<(), {library}::runtime::Error>(())
```

An entity is a struct to insert, and a type of the same name in `view` to read. `Model::set` and `Model::set_text`
change an attribute, and `Id::upcast` turns the id of a subtype into that of its supertype.
{}",
        if schema.types_named("IfcRelAggregates").next().is_some() { IFC_QUESTIONS } else { "" }
    )
}

const IFC_QUESTIONS: &str = "
[`Element::of`](runtime::building::Element::of) gives the properties, materials and storey of a view. With
[`EditBuilding`](runtime::building::EditBuilding) in scope, a model has `set_property`, `attach`, `aggregate`,
`contain` and `remove_elements`.
";
