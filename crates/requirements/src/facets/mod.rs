//! The six things that IDS and selectors ask about an element. Each module says what a model holds, and judges nothing.

pub(crate) mod associations;
pub(crate) mod entity;
pub(crate) mod properties;
pub(crate) mod values;
pub(crate) mod wholes;
