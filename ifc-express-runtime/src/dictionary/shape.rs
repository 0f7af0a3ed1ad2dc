//! The attributes and rules of one kind of instance, with inheritance worked out.

use super::Reading;
use super::tables::{Attribute, AttributeId, Rule, TypeId};
use crate::Value;
use crate::bits::BitSet;

#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// The entity's name; for a complex instance, the names of its leaves joined by `+`.
    pub name: String,
    /// Supertypes first, in the order in which a file lists their attributes.
    pub entities: Vec<TypeId>,
    /// The entities that are a supertype of none of the others.
    pub leaves: Vec<TypeId>,
    /// The entities, and the selects over them.
    pub types: BitSet,
    /// Those that a file lists come first, in that order.
    pub fields: Vec<Column>,
    pub slots: usize,
    /// A bit for each of the first 64 slots whose attribute a subtype declares again.
    pub redeclared_slots: u64,
    /// The position in `fields` of each attribute of the schema.
    pub(super) positions: Box<[u16]>,
    pub rules: Vec<(TypeId, &'static Rule)>,
    /// The inverse attributes that some count of users would break.
    pub counted_inverses: Vec<AttributeId>,
    /// What is wrong with any instance of this shape.
    pub faults: Vec<String>,
    pub is_complex: bool,
    pub is_checked: bool,
    pub is_opaque: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// Where the attribute was first declared.
    pub original: AttributeId,
    /// The declaration that decides how it is read.
    pub current: AttributeId,
    pub attribute: &'static Attribute,
    /// The position among the values of a record.
    pub slot: u32,
    /// None unless it is explicit.
    pub reading: Option<Reading>,
    /// The explicit redeclarations, each of which the value must also fit.
    pub narrowings: Vec<AttributeId>,
}

pub(super) const NO_FIELD: u16 = u16::MAX;
pub(crate) const NO_SLOT: u32 = u32::MAX;

impl Shape {
    #[inline]
    pub fn is(&self, id: TypeId) -> bool {
        self.types.contains(id.into())
    }

    #[inline]
    pub fn position(&self, attribute: AttributeId) -> Option<usize> {
        self.positions
            .get(usize::from(attribute))
            .filter(|&&position| position != NO_FIELD)
            .map(|&position| position.into())
    }

    #[inline(always)]
    pub fn field(&self, attribute: AttributeId) -> Option<&Column> {
        self.position(attribute)
            .map(|position| &self.fields[position])
    }

    /// What a file lists for an instance with nothing set.
    pub fn blank_values(&self) -> Vec<Value> {
        let blank = |field: &Column| {
            if field.attribute.is_explicit() {
                Value::Unset
            } else {
                Value::Derived
            }
        };
        self.fields[..self.slots].iter().map(blank).collect()
    }

    /// The attribute whose value stands at this position in a record.
    pub fn in_slot(&self, slot: usize) -> Option<&Column> {
        self.fields[..self.slots]
            .iter()
            .find(|field| field.slot as usize == slot)
    }
}
