//! The functions in Rust that users' rules and the agreements can call. Only the compiler and its output use this module.

mod call;
mod geometry;
mod precision;
mod profiles;
mod sets;
mod values;

use call::Call;

use crate::eval::{Cx, Val};

pub struct Function {
    /// In lower case.
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub gives: Gives,
    run: fn(&Call) -> Option<Val>,
}

/// The type of a result, for the type checker.
#[derive(Clone, Copy)]
pub enum Gives {
    Truth,
    Real,
    Text,
    List,
    Anything,
}

macro_rules! functions {
    ($($module:ident::$name:ident($($parameter:ident),*) -> $gives:ident;)*) => {
        pub static FUNCTIONS: &[Function] = &[$(Function {
            name: stringify!($name),
            parameters: &[$(stringify!($parameter)),*],
            gives: Gives::$gives,
            run: $module::$name,
        }),*];

        $(pub fn $name(cx: &Cx, arguments: &[&Val]) -> Val {
            run($module::$name, cx, arguments)
        })*
    };
}

// `docs/own-rules.md` describes each.
functions! {
    sets::property(element, set, name) -> Anything;
    sets::quantity(element, set, name) -> Anything;
    sets::type_object(element) -> Anything;
    sets::materials(element) -> List;
    sets::classifications(element) -> List;
    sets::container(element) -> Anything;
    sets::storey(element) -> Anything;
    sets::template_fault(set, restrictions) -> Text;
    values::found(value) -> Truth;
    values::is_a(instance, entities) -> Truth;
    values::is_exactly(instance, entities) -> Truth;
    values::type_name(value) -> Text;
    values::instances_of(entities) -> List;
    values::has_attribute(instance, name) -> Truth;
    values::follow(start, path) -> List;
    values::follow_repeatedly(start, path) -> List;
    values::value_at(start, path) -> Anything;
    values::text_at(start, path) -> Text;
    values::upper_case(text) -> Text;
    values::is_global_id(text) -> Truth;
    values::referred_to(start) -> List;
    values::unreached_from(roots, inverses, dead_ends) -> List;
    values::header_schema() -> Text;
    values::header_description() -> Text;
    precision::least_precision() -> Real;
    precision::greatest_precision() -> Real;
    geometry::separate_pieces(face_set) -> Text;
    geometry::warp(face, least_precision) -> Text;
    geometry::leak(shell) -> Text;
    geometry::repeated_point(curve, greatest_precision) -> Text;
    geometry::empty_step(curve, greatest_precision) -> Text;
    geometry::straight_arc(curve, greatest_precision) -> Text;
    profiles::self_intersection(profile) -> Text;
}

impl Function {
    pub fn call(&self, cx: &Cx, arguments: &[&Val]) -> Val {
        run(self.run, cx, arguments)
    }
}

fn run(function: fn(&Call) -> Option<Val>, cx: &Cx, arguments: &[&Val]) -> Val {
    // The result may rest on more than the values of the arguments, so it serves no look-alike instance.
    cx.note_outside_read();
    cx.spend(4);
    Call::new(cx, arguments)
        .and_then(|call| function(&call))
        .unwrap_or_default()
}
