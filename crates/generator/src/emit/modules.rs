//! The modules of the output, and the root that joins them.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::docs::Doc;
use super::layout::{Items, parse, print};
use ifc_express_schema::resolved::TypeId;

use super::{Emitter, Traits};

/// Lints that would fault the names and shapes that a schema chose.
const FOR_TYPES: &str = "approx_constant enum_variant_names large_enum_variant \
    upper_case_acronyms wrong_self_convention";
const FOR_ENTITIES: &str =
    "approx_constant disallowed_names too_many_arguments upper_case_acronyms";
const FOR_VIEWS: &str = "enum_variant_names large_enum_variant len_without_is_empty \
    new_ret_no_self should_implement_trait type_complexity upper_case_acronyms wrong_self_convention";
const FOR_CODE: &str = "approx_constant blocks_in_conditions collapsible_if disallowed_names \
    eq_op erasing_op identity_op if_same_then_else ifs_same_cond len_without_is_empty \
    needless_ifs neg_multiply never_loop new_ret_no_self nonminimal_bool redundant_closure \
    should_implement_trait too_many_arguments upper_case_acronyms wrong_self_convention";

/// The same of rustc's own lints.
const UNUSED_CODE: &str = "#[allow(dead_code, unused_assignments, unused_imports, unused_variables, reason = \"it follows the schema\")]\n";

/// The text of a module: its root, and the modules in it.
pub(crate) struct Module {
    root: String,
    parts: Vec<Part>,
}

struct Part {
    name: &'static str,
    /// With its docs and attributes, and without the semicolon.
    declaration: String,
    body: String,
}

impl Module {
    /// A file for each part, beside `mod.rs`.
    pub fn into_files(self) -> Vec<(String, String)> {
        let declarations: String = self
            .parts
            .iter()
            .map(|part| format!("{};\n\n", part.declaration))
            .collect();
        let parts = self
            .parts
            .into_iter()
            .map(|part| (format!("{}.rs", part.name), part.body));

        [("mod.rs".to_owned(), declarations + &self.root)]
            .into_iter()
            .chain(parts)
            .collect()
    }

    /// One text for `include!`. A program uses only some of it, which is no cause for a warning.
    pub fn into_text(self) -> String {
        const UNUSED: &str = "#[allow(dead_code, unused_imports, reason = \"a program need not use all of a schema\")]\n";
        let parts = self.parts.iter().map(|part| {
            // Clippy objects to a lint that is allowed twice.
            let is_allowed = part.declaration.contains("dead_code");
            let allow = if is_allowed { "" } else { UNUSED };
            format!("{allow}{} {{\n{}}}\n\n", part.declaration, part.body)
        });

        let root = self
            .root
            .replace("\npub use ", &format!("\n{UNUSED}pub use "))
            .replace("\npub type ", &format!("\n{UNUSED}pub type "));
        parts.chain([root]).collect()
    }
}

/// None if there are no items. A part with a doc is public.
fn part(
    name: &'static str,
    doc: &str,
    lints: &str,
    imports: TokenStream,
    items: Items,
) -> Option<Part> {
    (!items.is_empty()).then(|| Part {
        name,
        declaration: declaration(name, doc, lints),
        body: items.print_after(imports),
    })
}

/// `lints` are those of clippy's that it allows.
fn declaration(name: &str, doc: &str, lints: &str) -> String {
    let module = format_ident!("{name}");
    let visibility = (!doc.is_empty()).then(|| quote!(pub));
    let doc = Doc::default().markdown(doc);
    let lints = lints
        .split_whitespace()
        .map(|lint| format_ident!("{lint}"))
        .collect::<Vec<_>>();
    let allow = (!lints.is_empty())
        .then(|| quote!(#[allow(#(clippy::#lints,)* reason = "it follows the schema")]));
    print(&parse(quote!(#doc #allow #visibility mod #module;)))
        .trim_end_matches([';', '\n'])
        .to_owned()
}

impl Emitter<'_> {
    /// The whole API.
    pub fn module(&self) -> Module {
        let functions = self
            .public_functions()
            .map(|(id, result)| self.function(id, result))
            .collect();
        let (entities, types): (Vec<_>, Vec<_>) = self
            .included_types()
            .partition(|&id| self.schema.entity(id).is_some());
        let owned = |ids: &[_]| ids.iter().map(|&id| self.owned_form(id)).collect();
        let all = quote!(
            use super::*;
        );
        let views = self
            .included_types()
            .map(|id| self.view_form(id, Traits::ByMacro))
            .collect();

        let subtypes = entities
            .iter()
            .filter_map(|&id| self.subtype_enum(id, Traits::ByMacro))
            .collect();
        let api = [
            part("types", "", FOR_TYPES, all.clone(), owned(&types)),
            part("entities", "", FOR_ENTITIES, all.clone(), owned(&entities)),
            part(
                "property_sets",
                "",
                "enum_variant_names upper_case_acronyms",
                all.clone(),
                self.property_sets(),
            ),
            part(
                "view",
                "The instances of a model, with an accessor for each attribute.",
                FOR_VIEWS,
                all.clone(),
                views,
            ),
            part(
                "subtypes",
                "For each supertype, an enum to `match` on its direct subtypes.",
                "enum_variant_names upper_case_acronyms",
                all.clone(),
                subtypes,
            ),
            part(
                "functions",
                "The functions of the schema.",
                "disallowed_names too_many_arguments type_complexity",
                all,
                functions,
            ),
        ];

        Module {
            root: self.root(&api, &entities),
            parts: api
                .into_iter()
                .flatten()
                .chain(self.private_parts())
                .collect(),
        }
    }

    /// What stands outside all parts. The first three of `api` are private, and it exports their items.
    fn root(&self, api: &[Option<Part>], entities: &[TypeId]) -> String {
        let exported = api[..3]
            .iter()
            .flatten()
            .map(|part| format_ident!("{}", part.name));
        let private = api.iter().any(Option::is_some).then(|| {
            quote!(
                use ifc_express_runtime::__private;
            )
        });

        let has_properties = entities.iter().any(|&id| {
            self.schema
                .entity(id)
                .is_some_and(|entity| entity.is_property_set)
        });
        let properties = has_properties.then(|| {
            quote!(
                pub use ifc_express_runtime::PropertySet as _;
            )
        });

        let doc = Doc::default().markdown(format!(
            "The schema `{}`, as the type that ties these types to their [`Model`].",
            self.schema.name()
        ));
        let remarks = self
            .schema
            .modules
            .iter()
            .filter(|module| !module.doc.is_empty());

        let doc = remarks.fold(doc, |doc, module| {
            doc.markdown(format!("# `{}`", module.name))
                .remark(&module.doc)
        });
        let root = quote! {
            #[allow(unused_imports, reason = "a schema need not have each kind of thing")]
            use positions::{attr, id, routine};
            use tables::SCHEMA;
            #private
            pub use ifc_express_runtime as runtime;
            pub use ifc_express_runtime::{Binary, Id, Logical, View};
            #properties
            #(pub use #exported::*;)*
            /// A model of this schema: open it, read and edit it, check it, save it.
            pub type Model = runtime::Model<Schema>;
            #doc
            #[derive(Debug)]
            pub enum Schema {}
            impl runtime::GeneratedSchema for Schema {
                fn schema() -> &'static runtime::Schema {
                    &SCHEMA
                }
            }
        };

        print(&parse(root))
    }

    fn sieve_part(&self) -> Part {
        let imports = quote! {
            use super::id;
            use super::runtime::__private::sieves::*;
        };
        let mut part = private_part(
            "sieves",
            "Quick checks of structure. They change no finding, so a debug build saves the time to compile them.",
            "disallowed_names match_single_binding single_match",
            self.sieves().print_after(imports),
        );
        part.declaration = part
            .declaration
            .replace("\nmod ", "\n#[cfg(not(debug_assertions))]\nmod ");
        part
    }

    fn private_parts(&self) -> Vec<Part> {
        let code = self.rule_code();
        let description = Items::from_iter([self.description(&code.paths)]);
        let for_code = quote!(
            use super::rules::*;
        );
        let for_tables = quote!(
            use super::runtime::__private::description::*;
        );
        // The other modules of code import all of `rules`, and so they get these too.
        let for_rules = quote! {
            pub use super::runtime::__private::compiled::*;
            pub(super) use super::{algorithms, attr, call, constant, id, routine};
        };
        vec![
            private_part(
                "rules",
                "The entities and types as rules see them, each with its WHERE rules and derived attributes.",
                FOR_CODE,
                code.rules.print_after(for_rules),
            ),
            private_part(
                "algorithms",
                "The functions, procedures and global rules, and the bounds that are expressions.",
                FOR_CODE,
                code.algorithms.print_after(for_code.clone()),
            ),
            private_part(
                "call",
                "The way to each function and procedure. It counts towards the limits, and may know the result already.",
                FOR_CODE,
                code.calls.print_after(for_code.clone()),
            ),
            private_part(
                "constant",
                "The constants.",
                FOR_CODE,
                code.constants.print_after(for_code),
            ),
            private_part(
                "tables",
                "The schema as data, for the runtime to read, write and check models by.",
                "",
                description.print_after(quote! {
                    #for_tables
                    use super::{algorithms, attr, id, routine, rules, runtime};
                    use ::std::sync::LazyLock;
                }),
            ),
            self.sieve_part(),
            private_part(
                "positions",
                "Names for the places in the tables.",
                "",
                self.positions().print_after(for_tables.clone()),
            ),
            private_part(
                "lines",
                "Where each declaration stands in its file, for findings to name the line.",
                "",
                self.lines().print_after(quote! {
                    #for_tables
                    use super::{id, routine};
                    use Lines::*;
                }),
            ),
        ]
    }
}

fn private_part(name: &'static str, doc: &str, lints: &str, body: String) -> Part {
    Part {
        name,
        declaration: format!("/// {doc}\n{UNUSED_CODE}{}", declaration(name, "", lints)),
        body,
    }
}
