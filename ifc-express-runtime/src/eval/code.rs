//! The rules and expressions of a schema, by the numbers that its tables give them.

use super::{Cx, Val};

/// What a back end of the compiler makes of a schema's expressions.
pub trait Code: Sync + std::panic::RefUnwindSafe {
    /// A WHERE rule of an entity or a type. False only if it is violated.
    fn rule(&self, cx: &Cx, number: u32, this: &Val) -> bool;
    /// The paths whose values a finding of that rule shows, unless the tables have them.
    fn shown_paths(&self, _number: u32) -> Option<String> {
        None
    }

    /// A derivation or a bound.
    fn expression(&self, cx: &Cx, number: u32, this: &Val) -> Val;
    /// Runs the body of a global rule, and then one clause. False only if that is violated.
    fn global_rule(&self, cx: &Cx, number: usize, clause: usize) -> bool;

    /// Whether every shortcut is to be off. Such plain evaluation is slow, and is the judge of each shortcut in tests.
    fn is_plain(&self) -> bool {
        false
    }
}

/// The functions of a crate that was generated before rules had types.
pub struct Compiled {
    pub rules: &'static [fn(&Cx, &Val) -> bool],
    pub expressions: &'static [fn(&Cx, &Val) -> Val],
    pub global_rules: &'static [fn(&Cx, usize) -> bool],
}

impl Code for Compiled {
    fn rule(&self, cx: &Cx, number: u32, this: &Val) -> bool {
        self.rules[number as usize](cx, this)
    }

    fn expression(&self, cx: &Cx, number: u32, this: &Val) -> Val {
        self.expressions[number as usize](cx, this)
    }

    fn global_rule(&self, cx: &Cx, number: usize, clause: usize) -> bool {
        self.global_rules[number](cx, clause)
    }
}
