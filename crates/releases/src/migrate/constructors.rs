//! The instances and typed values that a mapping makes with `NEW`, `SHARED` and `COPY OF`.

use ifc_express_runtime::ifc::Guid;
use ifc_express_runtime::rebuild::Form;
use ifc_express_runtime::{Instance, Value};

use super::mapping::{Constructor, Making};
use super::pairing::neutral_value;
use super::plans::Fate;
use super::run::Run;
use ifc_express_schema::resolved::{AttributeId, Type, TypeId};

impl<'a> Run<'a> {
    /// An entity value of an expression. Unless it is a carrier, it is of the source and has no place in the target.
    pub fn construct(
        &mut self,
        owner: Instance<'a>,
        entity: TypeId,
        values: &[Value],
        to: &Type,
    ) -> Option<Value> {
        let step = self.step;
        let (constructor, arguments) = self.constructor_in(entity, values)?;
        match (constructor.target, step.now().base(to)) {
            (Some(target), _) if step.now().entity(target).is_none() => {
                self.typed_value(owner, arguments.first()?, target, to)
            }
            (_, Type::Aggregate(aggregate)) if aggregate.size_range().0 <= 1 => Some(Value::List(
                vec![self.construct(owner, entity, values, &aggregate.element)?],
            )),
            (Some(target), to) => {
                self.new_instance(owner, constructor, step.form(&[target]), arguments, to)
            }
            (None, to) => self.copy(self.model.instance(arguments.first()?.as_reference()?)?, to),
        }
    }

    fn constructor_in<'v>(
        &self,
        entity: TypeId,
        values: &'v [Value],
    ) -> Option<(&'a Constructor, &'v [Value])> {
        let step = self.step;
        let is_carrier = step.old()[entity].head.span.file as usize >= step.from.own_files;
        let ([Value::Integer(file), Value::Integer(number), arguments @ ..], true) =
            (values, is_carrier)
        else {
            return None;
        };

        Some((
            step.mapping
                .constructors
                .get(*file as usize)?
                .get(*number as usize)?,
            arguments,
        ))
    }

    /// For the report, with the names that the mapping has for its constructors.
    pub fn without_carriers(&self, value: &Value) -> Value {
        let all = |values: &[Value]| {
            values
                .iter()
                .map(|value| self.without_carriers(value))
                .collect::<Value>()
        };
        let carried = || {
            self.constructor_in(
                *self.step.pairing.by_name.get(value.type_name()?)?,
                value.as_list()?,
            )
        };

        match (carried(), value) {
            (Some((constructor, arguments)), _) => Value::typed(
                constructor
                    .target
                    .map_or("COPY", |id| self.step.now().name_of(id)),
                all(arguments),
            ),
            (None, Value::List(elements)) => all(elements),
            (None, other) => other.clone(),
        }
    }

    fn typed_value(
        &mut self,
        owner: Instance<'a>,
        argument: &Value,
        target: TypeId,
        to: &Type,
    ) -> Option<Value> {
        let new = self.step.now();
        let plain = self.fit(owner, argument, &Type::Generic, &Type::Named(target))?;
        match *to {
            _ if plain.is_unset() => Some(plain),
            Type::Named(select) if new.is_select(select) => self
                .value_members(select)
                .contains(&target)
                .then(|| Value::typed(new.name_of(target), plain)),
            _ => self.fit(owner, &plain, &Type::Generic, to),
        }
    }

    fn add(&mut self, form: Form, values: Vec<Value>) -> u64 {
        self.output.last_id += 1;
        self.output
            .created
            .push((self.output.last_id, form, values));
        self.output.last_id
    }

    fn new_instance(
        &mut self,
        owner: Instance<'a>,
        constructor: &Constructor,
        form: Form,
        arguments: &[Value],
        to: &Type,
    ) -> Option<Value> {
        if !fits(form, to) {
            return None;
        }

        let new = self.step.now();
        let mut values = Vec::new();
        for attribute in form.columns().map(|id| AttributeId(id.into())) {
            let declared = &new[attribute];
            let position = constructor
                .attributes
                .iter()
                .position(|name| name.eq_ignore_ascii_case(&declared.name));
            let argument = position
                .and_then(|position| arguments.get(position))
                .unwrap_or(&Value::Unset);
            let fitted = self.fit(owner, argument, &Type::Generic, &declared.ty);
            if fitted.is_none() && argument.as_list() != Some(&[]) {
                self.output.left_out.push(argument.clone());
            }
            values.push(match fitted.unwrap_or(Value::Unset) {
                _ if !declared.is_explicit() => Value::Derived,
                Value::Unset if self.step.pairing.is_guid(&declared.ty) => Value::Unset,
                Value::Unset if !declared.is_optional() => neutral_value(new, attribute)?,
                value => self.as_declared_first(value, &declared.ty, &new[declared.original].ty),
            });
        }

        let key = || {
            values.iter().fold(form.name().to_owned(), |key, value| {
                format!("{key},{value}")
            })
        };
        let key = (constructor.making == Making::Shared).then(key);
        if let Some(&id) = key.as_ref().and_then(|key| self.output.shared.get(key)) {
            return Some(Value::Reference(id));
        }

        for (value, attribute) in values.iter_mut().zip(form.columns()) {
            let declared = &new[AttributeId(attribute.into())];
            if value.is_unset() && !declared.is_optional() {
                *value = self.new_guid(owner);
            }
        }

        let id = self.add(form, values);
        if let Some(key) = key {
            self.output.shared.insert(key.clone(), id);
            self.output.shared_keys.push(key);
        }
        Some(Value::Reference(id))
    }

    /// Another instance like what `original` becomes, with an identifier of its own.
    fn copy(&mut self, original: Instance<'a>, to: &Type) -> Option<Value> {
        let Fate::Becomes(plan) = self.fate(original).clone() else {
            return None;
        };
        if !fits(plan.form, to) {
            return None;
        }

        // The original accounts for its own values.
        let cases = self.output.cases.len();
        let derived = self.output.derived.len();
        let mut values = self.nested(|run| run.convert(original, &plan).ok())?;
        self.output.cases.truncate(cases);
        self.output.derived.truncate(derived);

        for (value, column) in values.iter_mut().zip(&plan.columns) {
            if self
                .step
                .pairing
                .is_guid(&self.step.now()[column.attribute].ty)
            {
                *value = self.new_guid(original);
            }
        }
        Some(Value::Reference(self.add(plan.form, values)))
    }

    /// A UUID of version 8 from the instance at hand and the next id, so that two runs give the same file.
    pub fn new_guid(&mut self, owner: Instance) -> Value {
        let header = self.model.header();
        let first = owner
            .attributes()
            .next()
            .and_then(|attribute| owner.attribute(attribute.name()).ok());
        self.output.last_id += 1;

        let seed = format!(
            "{} {} {:?} {} {} {}",
            self.output.last_id,
            owner.id(),
            first,
            header.name,
            header.time_stamp,
            self.step.target.name()
        );

        let hash = ifc_express_runtime::tooling::stable_hash(seed.bytes());
        Guid::from(hash & !(0xF << 76 | 0x3 << 62) | 0x8 << 76 | 0x2 << 62)
            .to_string()
            .into()
    }
}

fn fits(form: Form, to: &Type) -> bool {
    *to == Type::Generic || matches!(to, Type::Named(id) if form.is(id.0 as u16))
}
