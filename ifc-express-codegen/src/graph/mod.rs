//! A schema as boxes and lines, in the manner of EXPRESS-G (ISO 10303-11, annex D).

mod dot;
mod mermaid;
#[cfg(feature = "svg")]
mod placement;
#[cfg(feature = "svg")]
mod svg;

use std::collections::{BTreeMap, BTreeSet};

use ifc_express_rules::options::named;
use ifc_express_schema::Error;
use ifc_express_schema::Schema;
use ifc_express_schema::resolved::*;

/// A picture of a schema, or of a part of it.
///
/// ```
/// use ifc_express_codegen::{Graph, Schema};
///
/// let schema = Schema::open(&["../examples/doors.exp"])?;
/// assert!(Graph::around(&schema, "door")?.to_dot().starts_with("digraph"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    title: String,
    boxes: Vec<Node>,
    lines: Vec<Line>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Node {
    label: String,
    shape: Shape,
    is_focus: bool,
    /// It stands beside its one user, and others of its name beside theirs.
    is_repeat: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Entity,
    Defined,
    Select,
    Enumeration,
    Simple,
}

impl Shape {
    /// EXPRESS-G has no colours; these only help the eye.
    fn fill(self) -> &'static str {
        ["#dbe9f7", "#f3f3e8", "#fdebd3", "#e2f2dc", "#f4f4f4"][self as usize]
    }
}

const FOCUS_FILL: &str = "#ffe680";

#[derive(Clone, Debug, PartialEq, Eq)]
struct Line {
    from: usize,
    to: usize,
    style: Style,
    /// The attributes between the same two boxes share a line, and each has a row.
    labels: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Style {
    Subtype,
    Plain,
    Optional,
}

impl Graph {
    /// Every entity and type.
    pub fn whole(schema: &Schema) -> Self {
        Builder::new(&schema.set, None).of_all(schema.name(), schema.set.type_ids())
    }

    /// What one `SCHEMA` of the set declares, or the neighbourhood of one entity or type: its supertypes with their
    /// attributes, its subtypes, and what refers to it.
    ///
    /// # Errors
    /// If nothing has that name.
    pub fn around(schema: &Schema, name: &str) -> Result<Self, Error> {
        let set = &*schema.set;
        if let (Some(module), None) = (
            set.modules
                .iter()
                .position(|module| module.name.eq_ignore_ascii_case(name)),
            set.types_named(name).next(),
        ) {
            let declared = set.type_ids().filter(|&id| set[id].head.module.0 == module);
            return Ok(Builder {
                page: Some(ModuleId(module)),
                ..Builder::new(set, None)
            }
            .of_all(&set.modules[module].name, declared));
        }

        let focus = named(set, name)?[0];
        let mut builder = Builder::new(set, Some(focus));
        builder.named_box(focus);

        for &id in set
            .entity(focus)
            .map_or(&[focus][..], |entity| &entity.lineage)
        {
            builder.add_supertypes(id, |_| true);
            builder.add_parts(id, |_| true, id == focus);
        }

        for id in set
            .type_ids()
            .filter(|&id| id != focus && !set.is_kind_of(focus, id))
        {
            builder.add_supertypes(id, |supertype| supertype == focus);
            builder.add_parts(id, |ty| ty.named() == Some(focus), false);
        }
        Ok(builder.finish(set.name_of(focus)))
    }
}

struct Builder<'a> {
    schema: &'a SchemaSet,
    focus: Option<TypeId>,
    boxes: Vec<Node>,
    /// The one schema that is drawn, if not all are.
    page: Option<ModuleId>,
    positions: BTreeMap<TypeId, usize>,
    /// A simple type, or one from off the page, has a box beside each user. One for all would tie the picture in knots.
    repeats: BTreeMap<(TypeId, String, Style), usize>,
    lines: BTreeMap<(usize, usize, Style), Vec<String>>,
    inverses: BTreeSet<AttributeId>,
}

impl<'a> Builder<'a> {
    fn new(schema: &'a SchemaSet, focus: Option<TypeId>) -> Self {
        Self {
            schema,
            focus,
            boxes: Vec::new(),
            page: None,
            positions: BTreeMap::new(),
            repeats: BTreeMap::new(),
            lines: BTreeMap::new(),
            inverses: BTreeSet::new(),
        }
    }

    fn of_all(mut self, title: &str, ids: impl Iterator<Item = TypeId>) -> Graph {
        for id in ids {
            self.named_box(id);
            self.add_supertypes(id, |_| true);
            self.add_parts(id, |_| true, true);
        }
        self.finish(title)
    }

    fn named_box(&mut self, id: TypeId) -> usize {
        let node = self.node(id);
        let next = self.boxes.len();
        let position = *self.positions.entry(id).or_insert(next);
        self.boxes.extend((position == next).then_some(node));
        position
    }

    /// The box at the far end of a line from `user`. An entity that refers to itself is drawn again.
    fn box_for(&mut self, user: TypeId, ty: &Type, style: Style) -> usize {
        let node = match ty.named() {
            Some(id)
                if id != user
                    && self
                        .page
                        .is_none_or(|page| page == self.schema[id].head.module) =>
            {
                return self.named_box(id);
            }
            Some(id) => Node {
                is_repeat: true,
                ..self.node(id)
            },
            None => Node {
                label: Printer::new(self.schema).ty(ty.innermost()),
                shape: Shape::Simple,
                is_focus: false,
                is_repeat: true,
            },
        };

        let next = self.boxes.len();
        let position = *self
            .repeats
            .entry((user, node.label.clone(), style))
            .or_insert(next);
        self.boxes.extend((position == next).then_some(node));
        position
    }

    fn node(&self, id: TypeId) -> Node {
        let (shape, prefix) = match &self.schema[id].body {
            Body::Entity(entity) => (
                Shape::Entity,
                if entity.is_abstract { "(ABS) " } else { "" },
            ),
            Body::Defined(_) => (Shape::Defined, ""),
            Body::Select(members) => (
                Shape::Select,
                if members.is_extensible { "(EX) " } else { "" },
            ),
            Body::Enumeration(items) => (
                Shape::Enumeration,
                if items.is_extensible { "(EX) " } else { "" },
            ),
        };

        Node {
            label: format!("{prefix}{}", self.schema.name_of(id)),
            shape,
            is_focus: self.focus == Some(id),
            is_repeat: false,
        }
    }

    fn add_supertypes(&mut self, id: TypeId, is_wanted: impl Fn(TypeId) -> bool) {
        for &supertype in self
            .schema
            .entity(id)
            .into_iter()
            .flat_map(|entity| &entity.supertypes)
            .filter(|&&supertype| is_wanted(supertype))
        {
            let line = (
                self.box_for(id, &Type::Named(supertype), Style::Subtype),
                self.named_box(id),
                Style::Subtype,
            );
            self.lines.entry(line).or_default();
        }
    }

    /// The lines to its attributes, its members or its underlying type.
    fn add_parts(&mut self, id: TypeId, is_wanted: impl Fn(&Type) -> bool, is_in_full: bool) {
        let schema = self.schema;
        match &schema[id].body {
            Body::Entity(entity) => {
                for attribute in entity.own_attributes().filter(|&attribute| {
                    is_wanted(&schema[attribute].ty)
                        && (is_in_full || schema[attribute].is_explicit())
                }) {
                    match schema[attribute].role {
                        Role::Inverse { .. } => _ = self.inverses.insert(attribute),
                        _ => self.add_line(
                            id,
                            &schema[attribute].ty,
                            self.attribute_label(attribute),
                            schema[attribute].is_optional(),
                        ),
                    }
                }
            }
            Body::Defined(underlying) if is_wanted(underlying) => self.add_line(
                id,
                underlying,
                self.bounds(underlying).trim().to_owned(),
                false,
            ),
            Body::Select(members) => {
                for member in members
                    .all
                    .iter()
                    .map(|&member| Type::Named(member))
                    .filter(is_wanted)
                {
                    self.add_line(id, &member, String::new(), false);
                }
            }
            _ => {}
        }
    }

    fn add_line(&mut self, user: TypeId, ty: &Type, label: String, is_optional: bool) {
        let style = if is_optional {
            Style::Optional
        } else {
            Style::Plain
        };
        let line = (self.named_box(user), self.box_for(user, ty, style), style);
        let labels = self.lines.entry(line).or_default();
        labels.extend(Some(label).filter(|label| !label.is_empty()));
    }

    /// Such as ` L[1:?] S[0:2]`.
    fn bounds(&self, ty: &Type) -> String {
        let Type::Aggregate(aggregate) = ty else {
            return String::new();
        };
        format!(
            " {}{}{}",
            &aggregate.kind.keyword()[..1],
            Printer::new(self.schema).bounds(aggregate),
            self.bounds(&aggregate.element)
        )
    }

    fn attribute_label(&self, id: AttributeId) -> String {
        let attribute = &self.schema[id];
        let prefix = match attribute.role {
            Role::Derived(_) => "(DER) ",
            Role::Inverse { .. } => "(INV) ",
            Role::Explicit { .. } => {
                if attribute.original == id {
                    ""
                } else {
                    "(RT) "
                }
            }
        };

        format!(
            "{prefix}{}{}",
            attribute.published_name(),
            self.bounds(&attribute.ty)
        )
    }

    fn finish(mut self, title: &str) -> Graph {
        // An inverse is written on the line of the attribute that it inverts, where that is drawn.
        for id in std::mem::take(&mut self.inverses) {
            let Attribute {
                role: Role::Inverse { entity, attribute },
                owner,
                ty,
                ..
            } = &self.schema[id]
            else {
                continue;
            };

            let style = if self.schema[*attribute].is_optional() {
                Style::Optional
            } else {
                Style::Plain
            };
            let forward = self
                .positions
                .get(entity)
                .zip(self.positions.get(owner))
                .map(|(&from, &to)| (from, to, style));
            let label = self.attribute_label(id);
            match forward.and_then(|forward| self.lines.get_mut(&forward)) {
                Some(labels) => labels.push(label),
                None => self.add_line(*owner, ty, label, false),
            }
        }

        let lines = self
            .lines
            .into_iter()
            .map(|((from, to, style), labels)| Line {
                from,
                to,
                style,
                labels,
            })
            .collect();

        Graph {
            title: title.to_owned(),
            boxes: self.boxes,
            lines,
        }
    }
}
