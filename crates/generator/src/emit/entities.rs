//! An entity, for authoring, is an owned struct with a field for each value that a file lists.

use ifc_express_runtime::backend::ROW_LENGTH;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::docs::Doc;
use super::{Emitter, names};
use ifc_express_schema::markup::code;
use ifc_express_schema::resolved::*;

impl Emitter<'_> {
    pub(super) fn entity(&self, id: TypeId, entity: &Entity) -> TokenStream {
        let name = self.names.of_type(id);
        let position = self.type_number(id);
        let doc = self.entity_doc(id, entity);
        let mut fields = self.named_attributes(id).to_vec();
        fields.retain(|&(attribute, _)| self.schema[attribute].is_explicit());
        let lineage = entity
            .lineage
            .iter()
            .map(|&ancestor| self.names.of_type(ancestor));

        let constants =
            fields.iter().filter(|&&(attribute, _)| self.schema[attribute].owner == id).map(|(attribute, field)| {
                let doc = Doc::default().markdown(format!(
                    "The attribute `{}`, for `Model::set`.",
                    self.schema[*attribute].published_name()
                ));
                let constant = names::field_constant(field);
                let ty = self.field_type(*attribute);
                let position = self.attribute_number(*attribute);
                quote!(#doc pub const #constant: runtime::Field<Self, #ty> = runtime::Field::at(#position);)
            });

        let constants: TokenStream = constants.collect();
        if entity.is_abstract && !entity.is_property_set {
            let constants = (!constants.is_empty()).then(|| quote!(impl #name { #constants }));
            return quote! {
                #doc pub enum #name {}
                __private::entity!(#name, #position, [#(#lineage),*]);
                #constants
            };
        }

        let definitions = fields.iter().map(|(attribute, field)| {
            let doc = self.attribute_doc(*attribute, id);
            let ty = self.field_type(*attribute);
            quote!(#doc pub #field: #ty)
        });
        let field_names = fields.iter().map(|(_, field)| field).collect::<Vec<_>>();
        let rows = field_names
            .chunks(ROW_LENGTH)
            .map(|row| quote!([#(#row),*]));

        let rows = if field_names.is_empty() {
            quote!([])
        } else {
            rows.collect()
        };
        let (derived_serde, serde) = match field_names.len() {
            1..=ROW_LENGTH => (
                None,
                Some(self.if_serde(quote!(__private::serde_struct!(#name, [#(#field_names),*]);))),
            ),
            _ => (Some(self.serde_derive()), None),
        };

        let positions = fields
            .iter()
            .map(|&(attribute, _)| self.attribute_number(attribute));
        let properties = entity
            .is_property_set
            .then(|| quote!(__private::property_set!(#name, [#(#field_names = #positions),*]);));
        let (constructor, default) = self.constructor(name, &fields);
        quote! {
            #doc #[derive(Clone)] #derived_serde
            pub struct #name { #(#definitions,)* }
            __private::entity!(#name, #position, [#(#lineage),*], #rows);
            #serde
            #properties
            impl #name { #constants #constructor }
            #default
        }
    }

    fn field_type(&self, id: AttributeId) -> TokenStream {
        let by_value = self
            .schema
            .nested_set(id)
            .map(|set| self.names.of_type(set).to_token_stream());
        let ty = by_value.unwrap_or_else(|| self.owned_type(&self.schema[id].ty));
        if self.schema[id].is_optional() {
            quote!(Option<#ty>)
        } else {
            ty
        }
    }

    /// What the field starts with, unless `new` must be given it.
    fn initial_value(&self, id: AttributeId) -> Option<TokenStream> {
        let attribute = &self.schema[id];
        match (
            attribute
                .default
                .as_ref()
                .map(|value| self.default_value(value, &attribute.ty)),
            attribute.is_optional(),
        ) {
            (Some(value), true) => Some(quote!(Some(#value))),
            (Some(value), false) => Some(value),
            (None, true) => Some(quote!(None)),
            (None, false) => self
                .schema
                .nested_set(id)
                .map(|set| self.names.of_type(set))
                .map(|set| quote!(#set::new())),
        }
    }

    /// `new`, and `Default` if that takes nothing.
    fn constructor(
        &self,
        name: &Ident,
        fields: &[(AttributeId, Ident)],
    ) -> (TokenStream, Option<TokenStream>) {
        let mut parameters = Vec::new();
        let mut values = Vec::new();
        for (attribute, field) in fields {
            values.push(
                self.initial_value(*attribute)
                    .map(|value| quote!(#field: #value))
                    .unwrap_or_else(|| {
                        let ty = self.field_type(*attribute);
                        parameters.push(quote!(#field: #ty));
                        field.to_token_stream()
                    }),
            );
        }

        let constructor = quote! {
            /// Takes the required attributes. The others start with their defaults, or unset.
            #[inline]
            pub fn new(#(#parameters),*) -> Self {
                Self { #(#values),* }
            }
        };

        let default = quote! {
            impl Default for #name {
                #[inline]
                fn default() -> Self {
                    Self::new()
                }
            }
        };
        (constructor, parameters.is_empty().then_some(default))
    }

    /// The attribute as `entity` has it. Its remark stands only where it is declared, so that an edit of the remark
    /// does not change each subtype.
    pub(super) fn attribute_doc(&self, id: AttributeId, entity: TypeId) -> Doc {
        let attribute = &self.schema[id];
        let printer = Printer::new(self.schema);
        let declared = code(&format!(
            "{}.{} : {}",
            self.schema.name_of(attribute.owner),
            attribute.published_name(),
            printer.attribute_type(id)
        ));

        let more = match (&attribute.role, &attribute.default) {
            (Role::Derived(_), _) => ", derived".to_owned(),
            (Role::Inverse { entity, attribute }, _) => {
                format!(
                    ", the inverse of `{}.{}`",
                    self.schema.name_of(*entity),
                    self.schema[*attribute].name
                )
            }
            (_, Some(default)) => format!(
                ", {} by default",
                code(&printer.default_value(default, &attribute.ty))
            ),
            _ => String::new(),
        };

        let remark = if attribute.owner != entity {
            ""
        } else if attribute.doc.is_empty() {
            &self.schema[attribute.original].doc
        } else {
            &attribute.doc
        };
        Doc::with_remark(remark, format!("{declared}{more}."))
    }

    fn entity_doc(&self, id: TypeId, entity: &Entity) -> Doc {
        let schema = self.schema;
        let printer = Printer::new(self.schema);
        let name = self.names.of_type(id);
        let introduction = self.introduction(
            if entity.is_abstract {
                "abstract entity"
            } else {
                "entity"
            },
            id,
        );

        let mut doc = Doc::with_remark(
            &schema[id].head.doc,
            format!("{introduction} Its instances are read through [`view::{name}`]."),
        );
        let ancestors = entity.lineage.iter().rev().skip(1).copied();

        for (heading, links) in [
            (
                "Supertypes, whose rules hold for it too",
                self.links(ancestors).replace('\n', " "),
            ),
            ("Subtypes", self.links(entity.subtypes.iter().copied())),
        ] {
            doc = doc.markdown(if links.is_empty() {
                links
            } else {
                format!("{heading}: {links}.")
            });
        }

        let slots = schema.slots(entity).zip(1..).map(|(slot, position)| {
            let ty = if schema[slot].is_explicit() {
                printer.attribute_type(slot)
            } else {
                "derived here, and written *".to_owned()
            };
            format!("{position:>2}  {} : {ty}", schema[slot].published_name())
        });

        let slots = slots.collect::<Vec<_>>().join("\n");
        if !slots.is_empty() {
            doc = doc.markdown("# Attributes in file order").express(&slots);
        }

        let unique = &entity.unique;
        let needs_heading = schema[id].rules.is_empty() && !unique.is_empty();
        doc = doc
            .markdown(if needs_heading { "# Rules" } else { "" })
            .rules(&schema[id].rules);

        for rule in unique {
            let attributes: Vec<_> = rule
                .attributes
                .iter()
                .map(|&attribute| schema[attribute].name.as_str())
                .collect();
            doc = doc.express(&format!(
                "UNIQUE {} : {};",
                rule.label,
                attributes.join(", ")
            ));
        }

        doc
    }
}
