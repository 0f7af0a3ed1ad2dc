//! What generated accessors do, and the views and ids that they give.

use super::convert::{Access, FromVal};
use super::{Entity, Id, Instances, View};
use crate::dictionary::tables::AttributeId;
use crate::eval::Val;
use crate::{Instance, Result};

impl<'m> Instance<'m> {
    /// The typed view of this instance, if it is of that entity or of a subtype.
    pub fn downcast<V: View<'m>>(self) -> Option<V> {
        V::from_instance(self)
    }

    /// What a generated accessor of an explicit, derived or single inverse attribute does.
    #[doc(hidden)]
    pub fn read<T: FromVal<'m>>(self, attribute: AttributeId) -> Result<T> {
        let access = Access::new(self.model);
        let value = self.evaluate(&access, attribute);
        T::from_val(&access, &value)
            .filter(|_| !access.has_failed())
            .ok_or_else(|| self.access_error(&access, attribute, &value))
    }

    /// What a generated accessor of an inverse set or bag does.
    #[doc(hidden)]
    pub fn inverse<V: View<'m>>(self, attribute: AttributeId) -> Instances<'m, V> {
        let positions = self
            .position()
            .map(|position| self.model.cx().inverse_users(position, attribute));
        Instances::new(self.model, positions.unwrap_or_default())
    }
}

impl<'m, V: View<'m>> FromVal<'m> for V {
    fn from_val(cx: &Access<'m>, value: &Val) -> Option<Self> {
        Instance::from_val(cx.model, value).and_then(V::from_instance)
    }
}

impl<'m, E: Entity> FromVal<'m> for Id<E> {
    fn from_val(cx: &Access<'m>, value: &Val) -> Option<Self> {
        E::View::from_val(cx, value)
            .filter(|view| !view.as_instance().is_computed())
            .map(View::instance_id)
    }
}
