//! A text for each declaration, to pin: what it demands of data, and the Rust that users meet.
//!
//! It depends on no remark and on no layout, and on another declaration only as far as its own API does.

mod express;
mod impls;

use std::collections::{BTreeMap, HashSet};

use ifc_express_schema::resolved::{ConstantId, Head, SchemaSet};
use ifc_express_schema::surface::Declared;

use super::Emitter;
use super::layout::print;
use super::rules::Owner;
use express::Express;

/// Windows has no file whose name is one of these, whatever its extension.
const DEVICES: [&str; 4] = ["aux", "con", "nul", "prn"];
const NUMBERED_DEVICES: [&str; 2] = ["com", "lpt"];

impl Emitter<'_> {
    /// The stem of each declaration's file, and its text.
    pub fn snapshots(&self) -> Vec<(String, String)> {
        let mut apis: BTreeMap<_, _> = self
            .outlines()
            .map(|(declared, _, outline)| {
                let owner = match declared {
                    Declared::Type(id) => Owner::Type(id),
                    Declared::Function(id) => Owner::Algorithm(id),
                };
                (owner, api_text(outline))
            })
            .collect();
        let express = Express::new(self.schema, self.formats);
        let snapshot = |(owner, stem)| {
            let api = apis.remove(&owner).map(|api| format!("\n{api}"));
            (stem, express.declaration(owner) + &api.unwrap_or_default())
        };
        self.file_stems().into_iter().map(snapshot).collect()
    }

    /// As [`Self::snapshots`], with the code of each declaration that has any. That is no API.
    pub fn rule_snapshots(&self) -> Vec<(String, String)> {
        let mut bodies = self.rule_bodies();
        let snapshot = |(owner, stem)| Some((stem, bodies.remove(&owner)?));
        self.file_stems().into_iter().filter_map(snapshot).collect()
    }

    /// Its name in the schema. Where that is not enough, what declares it stands before it.
    fn file_stems(&self) -> Vec<(Owner, String)> {
        let schema = self.schema;
        let types = self
            .included_types()
            .map(|id| (Owner::Type(id), &schema[id].head));
        let algorithms = schema
            .algorithm_ids()
            .map(|id| (Owner::Algorithm(id), &schema[id].head));
        let constants = (0..schema.constants.len())
            .map(ConstantId)
            .map(|id| (Owner::Constant(id), &schema[id].head));
        let mut heads: Vec<_> = types.chain(algorithms).chain(constants).collect();
        heads.sort_by_key(|(_, head)| (head.module, head.span));

        // Some file systems ignore case.
        let mut taken = HashSet::new();
        let stem = |(owner, head): (Owner, &Head)| {
            let mut stem = path_of(schema, head);
            while is_device(&stem) || !taken.insert(stem.to_ascii_lowercase()) {
                stem = format!("{}-{stem}", schema[head.module].name);
            }
            (owner, stem)
        };
        heads.into_iter().map(stem).collect()
    }
}

/// Such as `outer-inner` for a function inside a function.
fn path_of(schema: &SchemaSet, head: &Head) -> String {
    let outwards = std::iter::successors(Some(head), |head| Some(&schema[head.parent?].head));
    let mut names: Vec<_> = outwards.map(|head| head.name.as_str()).collect();
    names.reverse();
    names.join("-")
}

fn is_device(stem: &str) -> bool {
    let stem = stem.to_ascii_lowercase();
    let unnumbered = stem.strip_suffix(|last: char| last.is_ascii_digit());
    DEVICES.contains(&stem.as_str())
        || unnumbered.is_some_and(|name| NUMBERED_DEVICES.contains(&name))
}

fn api_text(mut outline: syn::File) -> String {
    impls::spell_out_macros(&mut outline.items);
    let mut text = String::new();
    for line in print(&outline).lines().filter(|line| !line.is_empty()) {
        // A function has had its body taken out.
        let is_item = ["impl", "pub enum", "pub struct"]
            .iter()
            .any(|start| line.trim_start().starts_with(start));
        match line.strip_suffix(" {}").filter(|_| !is_item) {
            Some(signature) => text.extend([signature, ";\n"]),
            None => text.extend([line, "\n"]),
        }
    }
    text
}
