//! Changing a variable in place.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

use foldhash::HashMap;

use super::operand::{Operand, ToVal};
use super::typed::{Generic, Typed, typed, unset};
use crate::dictionary::tables::AttributeId;
use crate::eval::{Step, Val, with_cx};

/// Declares methods that each leave a change to the method of `Cx` with the same name.
macro_rules! changes {
    ($(fn $name:ident($($operand:ident),*);)*) => {$(
        fn $name(&mut self $(, $operand: impl Operand)*) {
            fn run(mut this: Val $(, $operand: &dyn Operand)*) -> Val {
                with_cx(|cx| cx.$name(&mut this $(, &$operand.as_val())*));
                this
            }
            *self = typed(run(take(self) $(, &$operand)*));
        }
    )*};
}

pub trait Variable: Typed {
    changes! {
        fn push(element);
        fn add_assign(more);
        fn insert(element, position);
        fn remove(position);
        fn ensure_array(lower, upper);
    }

    /// `self.attribute := value`.
    fn set(&mut self, attribute: AttributeId, value: impl Operand) {
        self.part().attribute(attribute).set(value);
    }

    /// `self[index] := value`.
    fn set_at(&mut self, index: impl Operand, value: impl Operand) {
        self.part().at(index).set(value);
    }

    /// Starts the way to a part that is to be assigned to.
    fn part(&mut self) -> Part<'_> {
        Part {
            variable: self,
            path: Vec::new(),
        }
    }

    /// The variable as one of another type, for a `VAR` parameter. It gets its value back when the call has ended.
    fn lend<U: Typed>(&mut self) -> Lent<'_, Self, U> {
        Lent {
            value: typed(take(self)),
            owner: self,
        }
    }
}

impl<T: Typed> Variable for T {}

/// Leaves `?` behind, so that an aggregate has one owner and can change in place.
fn take<T: Typed>(variable: &mut T) -> Val {
    std::mem::replace(variable, unset()).to_val()
}

/// A variable of any type.
trait Assignable {
    fn assign(&mut self, path: &[Qualifier], value: &dyn Operand);
}

impl<T: Typed> Assignable for T {
    fn assign(&mut self, path: &[Qualifier], value: &dyn Operand) {
        *self = typed(assigned(take(self), path, value));
    }
}

fn assigned(mut whole: Val, path: &[Qualifier], value: &dyn Operand) -> Val {
    let steps: Vec<_> = path.iter().map(Qualifier::step).collect();
    with_cx(|cx| cx.assign(&mut whole, &steps, &value.as_val()));
    whole
}

/// The left side of an assignment.
pub struct Part<'v> {
    variable: &'v mut dyn Assignable,
    path: Vec<Qualifier>,
}

impl Part<'_> {
    pub fn attribute(self, attribute: AttributeId) -> Self {
        self.and(Qualifier::Attribute(attribute))
    }

    pub fn named(self, name: &'static str) -> Self {
        self.and(Qualifier::Named(name))
    }

    pub fn at(self, index: impl Operand) -> Self {
        self.and(Qualifier::Index(index.to_val()))
    }

    pub fn between(self, first: impl Operand, last: impl Operand) -> Self {
        self.and(Qualifier::Slice(first.to_val(), last.to_val()))
    }

    pub fn set(self, value: impl Operand) {
        self.variable.assign(&self.path, &value);
    }

    fn and(mut self, qualifier: Qualifier) -> Self {
        self.path.push(qualifier);
        self
    }
}

enum Qualifier {
    Attribute(AttributeId),
    Named(&'static str),
    Index(Val),
    Slice(Val, Val),
}

impl Qualifier {
    fn step(&self) -> Step<'_> {
        match self {
            Self::Attribute(attribute) => Step::Attribute(*attribute),
            Self::Named(name) => Step::Named(name),
            Self::Index(index) => Step::Index(index),
            Self::Slice(first, last) => Step::Slice(first, last),
        }
    }
}

pub struct Lent<'v, T: Typed, U: Typed> {
    owner: &'v mut T,
    value: U,
}

impl<T: Typed, U: Typed> Deref for Lent<'_, T, U> {
    type Target = U;

    fn deref(&self) -> &U {
        &self.value
    }
}

impl<T: Typed, U: Typed> DerefMut for Lent<'_, T, U> {
    fn deref_mut(&mut self) -> &mut U {
        &mut self.value
    }
}

impl<T: Typed, U: Typed> Drop for Lent<'_, T, U> {
    fn drop(&mut self) {
        *self.owner = T::of(&self.value);
    }
}

/// The variables of an algorithm that those declared inside it use too, by their names.
#[derive(Default)]
pub struct Shared(RefCell<HashMap<&'static str, Val>>);

impl Shared {
    pub fn get(&self, variable: &str) -> Generic {
        Generic(self.0.borrow().get(variable).cloned().unwrap_or_default())
    }

    pub fn set(&self, variable: &'static str, value: impl Operand) {
        self.0.borrow_mut().insert(variable, value.to_val());
    }
}
