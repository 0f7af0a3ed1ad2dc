//! The rules and expressions of a schema, by the numbers that its tables give them.

use super::context::Code;
use super::{Cx, Val};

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
