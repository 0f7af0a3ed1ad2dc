//! The generator gives functions the shape of handwritten Rust, and they still mean what their EXPRESS says.

use ifc_express_codegen::{Config, Schema};
use ifc_express_runtime::Result;
use ifc_express_tests::flow::functions::*;

use crate::setup::fixture;

type Function = fn(i64) -> Result<i64>;

#[test]
fn each_function_gives_what_its_express_does() {
    let cases: [(Function, i64, i64); 15] = [
        (unset_on_one_way, 4, 4),
        (unset_on_one_way, 0, -1),
        (carried_between_turns, 4, 1 + 2 + 3),
        (used_twice, 5, 10 + 1 + 2),
        (set_before_an_escape, 10, 4),
        (set_before_an_escape, 99, 0),
        (set_in_each_branch, 1, 1011),
        (set_in_each_branch, 2, 25),
        (set_in_each_branch, 3, 2120),
        (hidden_by_a_counter, 2, (1 + 2 + 3) * 10 + 2 + 2),
        (hidden_by_a_counter, 9, 10 + 9 + 2),
        (invariant_in_a_condition, 1, 3),
        (invariant_in_a_condition, 2, 1),
        (unknown_is_not_true, 3, 7),
        (lent_as_another_type, 21, 42),
    ];
    for (position, (function, argument, expected)) in cases.into_iter().enumerate() {
        assert_eq!(function(argument).unwrap(), expected, "case {position}");
    }
}

#[test]
fn a_variable_is_declared_where_it_gets_its_value() {
    let schema = Schema::open(&[fixture("flow")]).unwrap();
    let files = Config::new().module(&schema).unwrap();
    let (_, code) = files
        .iter()
        .find(|(path, _)| *path == "algorithms.rs")
        .unwrap();
    let lines = code.lines().filter(|line| !line.starts_with("//"));
    insta::assert_snapshot!(lines.collect::<Vec<_>>().join("\n"));
}
