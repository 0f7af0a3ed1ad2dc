//! The fields of a struct as tuples.
//!
//! A generated struct hands over or takes a whole row in one call. Code for each field would be far slower to compile.

use super::{Fields, FromVal, Member};

/// The most fields in a row. A struct with more has several.
pub const ROW_LENGTH: usize = 16;

/// Calls a macro for each length of tuple, with a type and a variable for each element.
macro_rules! for_each_row {
    ($implement:ident) => {
        for_each_row!($implement; A a, B b, C c, D d, E e, F f, G g, H h, I i, J j, K k, L l, M m, N n, O o, P p);
    };
    ($implement:ident;) => {};
    ($implement:ident; $first_type:ident $first:ident $(, $ty:ident $name:ident)*) => {
        $implement!($first_type $first $(, $ty $name)*);
        for_each_row!($implement; $($ty $name),*);
    };
}
#[cfg(feature = "serde")]
pub(super) use for_each_row;

/// The fields of a struct, in file order.
#[derive(Default)]
pub struct Members<'a>(pub(super) Vec<&'a dyn Member>);

impl<'a> Members<'a> {
    pub fn and(mut self, row: impl Borrowed<'a>) -> Self {
        row.add_to(&mut self);
        self
    }
}

pub trait Borrowed<'a> {
    fn add_to(self, members: &mut Members<'a>);
}

/// It has no lifetime, so that the compiler proves each type of field once, and not in every struct.
pub trait Owned: Sized {
    fn take(fields: &mut Fields) -> Option<Self>;
}

macro_rules! row {
    ($($ty:ident $name:ident),+) => {
        impl<'a, $($ty: Member),+> Borrowed<'a> for ($(&'a $ty,)+) {
            fn add_to(self, members: &mut Members<'a>) {
                let ($($name,)+) = self;
                members.0.extend_from_slice(&[$($name),+]);
            }
        }

        impl<$($ty: for<'m> FromVal<'m>),+> Owned for ($($ty,)+) {
            fn take(fields: &mut Fields) -> Option<Self> {
                Some(($(fields.take::<$ty>()?,)+))
            }
        }
    };
}

for_each_row!(row);

impl<'a> Borrowed<'a> for () {
    fn add_to(self, _: &mut Members<'a>) {}
}

impl Owned for () {
    fn take(_: &mut Fields) -> Option<Self> {
        Some(())
    }
}
