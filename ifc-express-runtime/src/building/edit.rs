//! The edits that know what IFC means.

use std::sync::Arc;

use super::merging::{self, Clash, Merged};
use super::named_sets::NamedSet;
use super::planned::{is_empty, refusal};
use super::removal;
use super::rescue;
use super::storing::store;
use super::structure;
use super::templates::Templates;
use crate::{GeneratedSchema, Instance, Model, PropertyValue, Result, UntypedModel, Value};

mod sealed {
    /// Only this module can make one, so no other can put a model of another schema inside a typed one.
    pub struct Key(pub(super) ());

    pub trait Editable {
        fn unlock(&mut self, key: Key) -> &mut crate::UntypedModel;
    }
}
use sealed::{Editable, Key};

impl Editable for UntypedModel {
    fn unlock(&mut self, _: Key) -> &mut UntypedModel {
        self
    }
}

impl<S: GeneratedSchema> Editable for Model<S> {
    fn unlock(&mut self, _: Key) -> &mut UntypedModel {
        self.untyped_mut()
    }
}

impl<T: Editable> EditBuilding for T {}

/// Edits of an IFC model, for [`Model`] and [`UntypedModel`] alike.
pub trait EditBuilding: Editable {
    /// Gives the model templates of property sets, beside any that it has. [`Self::set_property`] then writes the type
    /// that a template names and refuses a value that does not fit, and the agreements check sets against them.
    fn use_templates(&mut self, templates: &Templates) {
        let model = self.unlock(Key(()));
        let all = Templates::at_hand(model)
            .map_or_else(|| templates.clone(), |known| known.clone().and(templates));
        model.attachment = Some(Arc::new(all));
    }

    /// Makes objects parts of a whole, as storeys are of a building. Each leaves the whole or the container that it had.
    ///
    /// # Errors
    /// If one of them is no object, or the whole is within one of the parts. Nothing has changed then.
    fn aggregate(
        &mut self,
        whole: impl Into<u64>,
        parts: impl IntoIterator<Item = impl Into<u64>>,
    ) -> Result<()> {
        structure::aggregate(
            self.unlock(Key(())),
            whole.into(),
            &parts.into_iter().map(Into::into).collect::<Vec<_>>(),
        )
    }

    /// Puts elements into a storey, a space or another spatial element. Each leaves the container that it had.
    ///
    /// # Errors
    /// If the container is no spatial element, or one of the elements is one or is no product. Nothing has changed then.
    fn contain(
        &mut self,
        container: impl Into<u64>,
        elements: impl IntoIterator<Item = impl Into<u64>>,
    ) -> Result<()> {
        structure::contain(
            self.unlock(Key(())),
            container.into(),
            &elements.into_iter().map(Into::into).collect::<Vec<_>>(),
        )
    }
    /// Sets a property of one element, or a quantity if the set is one of quantities. A set that others share is copied
    /// first, and a set that the element lacks is added.
    ///
    /// A value takes the type that its template names; see [`Self::use_templates`]. Without a template, a value with no
    /// type takes that of the value that it replaces, or else `IfcLabel`, `IfcReal` and so on.
    ///
    /// # Errors
    /// If `element` is no object or type, or no property can hold the value. Nothing has changed then.
    fn set_property(
        &mut self,
        element: impl Into<u64>,
        set: &str,
        name: &str,
        value: impl Into<PropertyValue>,
    ) -> Result<()> {
        set_one(
            self.unlock(Key(())),
            element.into(),
            set,
            (name, &value.into()),
            false,
        )
    }

    /// As [`Self::set_property`], but a set that is added is one of quantities. A new quantity is of the kind that the
    /// value's type says, as in `Value::typed("IfcAreaMeasure", 2.5)`.
    ///
    /// # Errors
    /// As for [`Self::set_property`].
    fn set_quantity(
        &mut self,
        element: impl Into<u64>,
        set: &str,
        name: &str,
        value: impl Into<Value>,
    ) -> Result<()> {
        set_one(
            self.unlock(Key(())),
            element.into(),
            set,
            (name, &PropertyValue::Simple(value.into())),
            true,
        )
    }

    /// Stores a set, such as a bundled `PsetAsset`, as an ordinary `IfcPropertySet` of the element.
    /// [`Element::property_set`](super::Element::property_set) reads it back. The ids in it are those of this model.
    ///
    /// # Errors
    /// As for [`Self::set_property`], and if the set's template does not apply to the element.
    fn attach<P: NamedSet>(&mut self, element: impl Into<u64>, set: &P) -> Result<()> {
        let model = self.unlock(Key(()));
        let element = element.into();
        let template = P::template();

        let owner = Instance::stored(model, model.position_to_edit(element)?);
        if let Some(reason) = template.misfit(owner) {
            return Err(refusal(format!(
                "#{element} {}: {reason}",
                owner.entity_name()
            )));
        }

        let properties = set.to_stored();
        let given = properties
            .iter()
            .filter(|property| !is_empty(&property.value));
        let values: Vec<_> = given
            .map(|property| (property.name.as_str(), &property.value))
            .collect();
        store(
            model,
            element,
            &template.name,
            &values,
            template.holds_quantities(),
            Some(&template),
        )
    }

    /// Removes elements with their contents, parts and openings, with all that only they use, and with the
    /// relationships that are left empty. Gives the ids of all that went. Types, and the doors in a wall, stay.
    ///
    /// For a schema other than IFC it is [`UntypedModel::remove_deep`].
    ///
    /// # Errors
    /// As for [`UntypedModel::remove_deep`], and if the project is one of them or cannot do without one.
    fn remove_elements(
        &mut self,
        elements: impl IntoIterator<Item = impl Into<u64>>,
    ) -> Result<Vec<u64>> {
        removal::remove(
            self.unlock(Key(())),
            elements.into_iter().map(Into::into).collect(),
        )
    }

    /// As [`Self::remove_elements`], but their contents and parts move up to the nearest spatial element that stays.
    ///
    /// # Errors
    /// As for [`Self::remove_elements`], and if there is no such spatial element. Nothing has changed then.
    fn remove_keeping_contents(
        &mut self,
        elements: impl IntoIterator<Item = impl Into<u64>>,
    ) -> Result<Vec<u64>> {
        let model = self.unlock(Key(()));
        let ids: Vec<_> = elements.into_iter().map(Into::into).collect();

        let mut changed = model.clone();
        rescue::move_contents_up(&mut changed, &ids)?;
        let removed = removal::remove(&mut changed, ids)?;
        *model = changed;
        Ok(removed)
    }

    /// Adds all of another model of the same schema, and says what had to be renamed to stay unique.
    ///
    /// In IFC its project's contents go under this model's project, in this model's units and at their own place on
    /// the map. Spatial elements of one GlobalId become one, and so do equal contexts.
    ///
    /// # Errors
    /// If the schemas or the reference systems differ, the definition of a unit is faulty, or a value cannot be
    /// converted. Nothing has changed then.
    fn merge(&mut self, other: &UntypedModel) -> Result<Vec<Clash>> {
        Ok(self.merge_and_report(other)?.clashes)
    }

    /// As [`Self::merge`], and also says which spatial elements were joined and where the two disagreed about them.
    ///
    /// # Errors
    /// As for [`Self::merge`].
    fn merge_and_report(&mut self, other: &UntypedModel) -> Result<Merged> {
        merging::merge(self.unlock(Key(())), other)
    }
}

fn set_one(
    model: &mut UntypedModel,
    element: u64,
    set: &str,
    property: (&str, &PropertyValue),
    wants_quantities: bool,
) -> Result<()> {
    let templates = Templates::at_hand(model).cloned().unwrap_or_default();
    let Some(template) = templates.get(set) else {
        return store(model, element, set, &[property], wants_quantities, None);
    };

    if template.member(property.0).is_none() {
        let known: Vec<_> = template
            .members
            .iter()
            .map(|member| member.name.as_str())
            .collect();
        return Err(refusal(format!(
            "{set} has no property {:?}; it has {}",
            property.0,
            known.join(", ")
        )));
    }
    store(
        model,
        element,
        set,
        &[property],
        template.holds_quantities(),
        Some(template),
    )
}
