//! The modules of the output, and the root that joins them.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::docs::Doc;
use super::layout::{Items, number, parse, print};
use ifc_express_schema::resolved::TypeId;

use super::rules::Rules;
use super::{Emitter, tables};

/// Lints that would fault the names and shapes that a schema chose.
const FOR_TYPES: &str = "approx_constant enum_variant_names large_enum_variant \
    upper_case_acronyms wrong_self_convention";
const FOR_ENTITIES: &str =
    "approx_constant disallowed_names too_many_arguments upper_case_acronyms";
const FOR_VIEWS: &str = "enum_variant_names large_enum_variant len_without_is_empty \
    new_ret_no_self should_implement_trait type_complexity upper_case_acronyms wrong_self_convention";
const FOR_RULES: &str = "approx_constant blocks_in_conditions cloned_ref_to_slice_refs \
    collapsible_else_if collapsible_if disallowed_names eq_op erasing_op identity_op \
    if_same_then_else ifs_same_cond let_and_return needless_ifs needless_return neg_multiply \
    never_loop nonminimal_bool redundant_closure too_many_arguments wrong_self_convention";
const FOR_HANDLES: &str = "len_without_is_empty new_ret_no_self should_implement_trait \
    upper_case_acronyms wrong_self_convention";

const ATTR: &str = "/// The position of each attribute in the tables.\n\
    #[allow(dead_code, reason = \"not every attribute is read\")]\nmod attr";

const HANDLES: &str = "/// The entities and types as rules see them, with the accessors that rules call.\n\
    #[allow(dead_code, reason = \"some serve only functions that nothing calls\")]\n";

const RULES: &str = "/// The rules and derived attributes of each entity and type, and then the functions.\n\
    #[allow(unused_assignments, unused_variables, reason = \"it follows the schema\")]\n";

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
        let mut rules = Rules::new(self);
        let functions = self
            .public_functions()
            .map(|(id, result)| self.function(id, result, &mut rules))
            .collect();
        let (entities, types): (Vec<_>, Vec<_>) = self
            .included_types()
            .partition(|&id| self.schema.entity(id).is_some());
        let owned = |ids: &[_]| ids.iter().map(|&id| self.owned_form(id)).collect();
        let all = quote!(
            use super::*;
        );
        let views = self.included_types().map(|id| self.view_form(id)).collect();

        let subtypes = entities
            .iter()
            .filter_map(|&id| self.subtype_enum(id))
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
                .chain(self.private_parts(rules))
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

    fn private_parts(&self, rules: Rules) -> impl Iterator<Item = Part> {
        let names = &self.attribute_numbers;
        let positions = (0..names.len()).map(number);
        let numbers = Items::from_iter([quote! {
            #(pub const #names: u16 = #positions;)*
        }]);
        let rules = rules.finish(self.subset.is_whole());

        let attr = (!names.is_empty()).then(|| {
            quote!(
                #[allow(unused_imports, reason = "no rule need read an attribute")]
                pub(super) use super::attr;
            )
        });
        let handles = quote!(#attr pub use super::runtime::__private::handles::*;);

        let tables = Items::from_iter([tables::emit(&self.plan)]);
        let parts = [
            part("attr", "", "", TokenStream::new(), numbers).map(|part| Part {
                declaration: ATTR.to_owned(),
                ..part
            }),
            Some(Part {
                declaration: HANDLES.to_owned() + &declaration("handles", "", FOR_HANDLES),
                name: "handles",
                body: rules.handles.print_after(handles),
            }),
            part(
                "rules",
                "",
                FOR_RULES,
                quote!(
                    use super::handles::*;
                ),
                rules.rules,
            )
            .map(|part| Part {
                declaration: RULES.to_owned() + &part.declaration,
                ..part
            }),
            part(
                "tables",
                "",
                "",
                quote!(
                    use super::runtime;
                    use runtime::__private::tables::*;
                ),
                tables,
            ),
        ];
        parts.into_iter().flatten()
    }
}
