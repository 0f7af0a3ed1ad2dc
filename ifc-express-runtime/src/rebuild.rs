//! What a migration needs beyond the public API: instances by the numbers of their attributes, functions that are
//! called from outside, and a model that is put together under given ids.

use std::borrow::Cow;

use crate::dictionary::tables::{AttributeId, TypeId};
use crate::dictionary::{NO_SLOT, Shape};
use crate::eval::{Cx, Val};
use crate::model::Ownership;
pub use crate::model::has_identity;
use crate::{Instance, Result, Schema, UntypedModel, Value, limits};

/// What all instances with one [`kind_of`] have in common.
pub struct Layout {
    pub leaves: Vec<TypeId>,
    /// Each explicit attribute by its last declaration, with its position among [`Instance::values`].
    pub columns: Vec<(AttributeId, usize)>,
    pub value_count: usize,
}

/// None if the schema does not describe the instance.
pub fn layout_of(instance: Instance) -> Option<Layout> {
    let shape = instance.shape().filter(|shape| !shape.is_opaque)?;
    let stored = shape.fields[..shape.slots]
        .iter()
        .filter(|column| column.attribute.is_explicit() && column.slot != NO_SLOT);
    let columns = stored
        .map(|column| (column.current, column.slot as usize))
        .collect();
    Some(Layout {
        leaves: shape.leaves.clone(),
        columns,
        value_count: shape.slots,
    })
}

/// A small number for the instance's entity, or for its combination of entities.
pub fn kind_of(instance: Instance) -> usize {
    instance
        .model
        .data
        .store
        .record(position_of(instance) as u32)
        .kind
        .into()
}

/// A number that grows with the instance's place in the file.
pub fn position_of(instance: Instance) -> usize {
    instance.position().unwrap_or_default() as usize
}

/// The model, read by this schema.
pub fn read_by<'m>(model: &'m UntypedModel, schema: &'static Schema) -> Cow<'m, UntypedModel> {
    if std::ptr::eq(model.schema, schema) {
        return Cow::Borrowed(model);
    }
    Cow::Owned(model.with_schema(schema))
}

/// Removes these instances from the model and from its aggregates, but not what they refer to. Gives all that went.
pub fn remove_and_unlist(model: &mut UntypedModel, ids: &[u64]) -> Result<Vec<u64>> {
    model.remove_owned(
        ids,
        &Ownership {
            stands_alone: &|_| true,
            annotations: &[],
        },
    )
}

/// The highest id that the model declares or refers to.
pub fn highest_id(model: &UntypedModel) -> u64 {
    model.highest_id()
}

pub struct Evaluator<'m>(Cx<'m>);

impl<'m> Evaluator<'m> {
    pub fn new(model: &'m UntypedModel) -> Self {
        Self(model.cx())
    }

    /// The result has the name of its defined type around each value that has one.
    pub fn call(
        &self,
        function: &dyn Fn(&Cx, &[Val]) -> Val,
        argument: &Value,
    ) -> Result<Value, String> {
        self.0.start(limits::GLOBAL_RULE_STEPS);
        let result = self.export(&function(&self.0, &[self.0.import(argument)]));
        self.0
            .take_failure()
            .map_or(Ok(result), |failure| Err(failure.reason))
    }

    fn export(&self, value: &Val) -> Value {
        let cx = &self.0;
        let plain = match (value, cx.sequence(value)) {
            _ if !cx.spend(1) => Value::Unset,
            (Val::Entity(built), _) => Value::typed(
                &built.shape.name,
                built
                    .values
                    .iter()
                    .map(|value| self.export(value))
                    .collect::<Value>(),
            ),
            (_, Some(sequence)) => sequence
                .iter()
                .map(|element| self.export(&element))
                .collect(),
            _ => cx.export(value),
        };

        match cx.defined_type(value) {
            Some(id) => Value::typed(cx.schema.declaration(id).name, plain),
            None => plain,
        }
    }
}

/// An entity, or a combination of entities, to write instances of.
#[derive(Clone, Copy)]
pub struct Form(&'static Shape);

impl Form {
    pub fn of(schema: &'static Schema, entities: Vec<TypeId>) -> Self {
        Self(schema.dictionary.combined_shape(entities))
    }

    pub fn name(self) -> &'static str {
        &self.0.name
    }

    /// Whether it is this entity or a subtype, or a member of this select.
    pub fn is(self, id: TypeId) -> bool {
        self.0.is(id)
    }

    /// The last declaration of each attribute for which an instance has a value.
    pub fn columns(self) -> impl Iterator<Item = AttributeId> {
        self.0.fields[..self.0.slots]
            .iter()
            .map(|column| column.current)
    }
}

/// A model whose instances may refer to those that are still to come.
pub struct Builder(UntypedModel);

impl Builder {
    /// With the header of `source`, but for the name of the schema.
    pub fn new(schema: &'static Schema, source: &UntypedModel) -> Self {
        let mut model = UntypedModel::new(schema);
        model.header = source.header.clone();
        model.header.schema_identifiers = vec![schema.name().to_owned()];
        Self(model)
    }

    /// `values` are one for each of [`Form::columns`].
    pub fn add(&mut self, id: u64, form: Form, values: &[Value]) -> Result<()> {
        let segment = self.0.data.store.open_segment();
        let (kind, cells) = self.0.encode_instance(segment, form.0, values)?;
        self.0.data.insert_unindexed(id, kind, segment, &cells);
        Ok(())
    }

    pub fn add_unchanged(&mut self, instance: Instance) -> Result<()> {
        let source = &instance.model.data.store;
        let record = source.record(position_of(instance) as u32);
        let segment = self.0.data.store.open_segment();
        let (kind, cells) = self
            .0
            .data
            .store
            .copy_values(segment, source, record, &|id| id)?;
        self.0
            .data
            .insert_unindexed(record.id, kind, segment, &cells);
        Ok(())
    }

    pub fn finish(self) -> UntypedModel {
        self.0
    }
}
