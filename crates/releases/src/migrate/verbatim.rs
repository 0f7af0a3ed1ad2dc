//! The instances that need no converting, as the points and faces that most of a model is made of.
//!
//! Say that both schemas have `ENTITY loop; corners : LIST [3:?] OF point; END_ENTITY;`, and that no mapping speaks of it.
//! A loop whose corners are all still points in the target is then copied as it is stored.
//!
//! This is sound because converting would give each such value back unchanged, and report nothing. An instance with a
//! value of any other form, a faulty one above all, is converted as usual.

use ifc_express_runtime::{Instance, Value};
use ifc_express_schema::resolved::{AttributeId, Body, Type};

use super::plans::Plan;
use super::run::Run;
use super::step::Step;

/// Whether the plan only carries each attribute to one that is declared in the same way, and in the same place.
fn changes_nothing(step: &Step, plan: &Plan) -> bool {
    let is_plain = plan.maps.is_empty() && !plan.is_renamed && !plan.form.name().contains('+');
    let has_same_count =
        plan.sources.len() == plan.columns.len() && plan.sources.len() == plan.value_count;

    let is_carried = |position: usize| {
        let (source, column) = (&plan.sources[position], &plan.columns[position]);
        let is_in_place = plan.origins[position] == Some(position)
            && source.slot == position
            && !column.is_inferred;
        is_in_place && is_same_attribute(step, source.attribute, column.attribute)
    };
    is_plain && has_same_count && (0..plan.columns.len()).all(is_carried)
}

fn is_same_attribute(step: &Step, was: AttributeId, is: AttributeId) -> bool {
    let (before, after) = (&step.old()[was], &step.now()[is]);
    let is_redeclared = before.original != was || after.original != is;

    !is_redeclared
        && after.is_explicit()
        && before.is_optional() == after.is_optional()
        && is_same_type(step, &before.ty, &after.ty)
}

/// Texts, items and selects of values are left out, since they have more ways to change.
fn is_same_type(step: &Step, from: &Type, to: &Type) -> bool {
    let (old, new) = (step.old(), step.now());

    match (from, to) {
        (Type::Real, Type::Real)
        | (Type::Integer, Type::Integer)
        | (Type::Boolean, Type::Boolean) => true,
        (Type::Aggregate(from), Type::Aggregate(to)) => {
            (from.kind, from.is_unique, from.size_range())
                == (to.kind, to.is_unique, to.size_range())
                && !from.has_optional_elements
                && !to.has_optional_elements
                && is_same_type(step, &from.element, &to.element)
        }
        (&Type::Named(was), &Type::Named(is)) => match (&old[was].body, &new[is].body) {
            (Body::Entity(_) | Body::Select(_), Body::Entity(_) | Body::Select(_)) => true,
            (Body::Defined(_), Body::Defined(_)) if step.pairing.counterpart(was) == Some(is) => {
                matches!(
                    (old.base(from), new.base(to)),
                    (Type::Real, Type::Real)
                        | (Type::Integer, Type::Integer)
                        | (Type::Boolean, Type::Boolean)
                )
            }
            _ => false,
        },
        _ => false,
    }
}

impl Run<'_> {
    /// Whether the plan changes nothing, and the values of the instance have the forms that their types promise.
    pub fn can_copy(&self, instance: Instance, plan: &Plan) -> bool {
        if !plan
            .changes_nothing
            .get_or_init(|| changes_nothing(self.step, plan))
        {
            return false;
        }

        let values = instance.values();

        values.len() == plan.columns.len()
            && values.iter().zip(&plan.columns).all(|(value, column)| {
                let declared = &self.step.now()[column.attribute];
                if matches!(value, Value::Unset) {
                    declared.is_optional()
                } else {
                    self.stays(value, &declared.ty)
                }
            })
    }

    fn stays(&self, value: &Value, ty: &Type) -> bool {
        match (value, self.step.now().base(ty)) {
            (Value::Real(_), Type::Real) | (Value::Integer(_), Type::Integer) => true,
            (Value::Enumeration(letter), Type::Boolean) => letter == "T" || letter == "F",
            (&Value::Reference(id), base @ Type::Named(_)) => self.can_refer_to(id, base),
            (Value::List(elements), Type::Aggregate(list)) => elements
                .iter()
                .all(|element| self.stays(element, &list.element)),
            _ => false,
        }
    }
}
