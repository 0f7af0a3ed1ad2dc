//! An optimised rule means what the plain one does, on random graphs with circles, faulty values and violations.

use std::collections::BTreeSet;

use ifc_express_codegen::Config;
use ifc_express_runtime::{FindingKind, Report};
use ifc_express_tests::graphs::Schema;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::setup::{brief, model, model_of, seeded, source_of};

const NODES: usize = 7;

fn references(ids: &[usize]) -> String {
    ids.iter()
        .collect::<BTreeSet<_>>()
        .iter()
        .map(|id| format!("#{id}"))
        .collect::<Vec<_>>()
        .join(",")
}

/// The id after the nodes is of no instance. Half of the graphs have no circle, since each edge leads down.
fn graph() -> impl Strategy<Value = String> {
    let target = || prop_oneof![30 => 1..=NODES, 1 => Just(NODES + 1)];
    let size = || prop_oneof![20 => Just("1"), 10 => Just("2"), 1 => Just("$"), 1 => Just("'x'"), 1 => Just("1.#INF")];
    let nodes = vec((vec(target(), 0..3), size()), NODES);
    let views = vec((vec(target(), 0..3), 20..22), 0..3);
    (nodes, views, vec((target(), target()), 0..7), any::<bool>()).prop_map(
        |(nodes, views, usages, has_circles)| {
            let mut data = "#20=SHEET(1);#21=SHEET(2);".to_owned();
            for ((mut parts, size), id) in nodes.into_iter().zip(1..) {
                parts.retain(|&part| has_circles || part > id);
                data += &format!("#{id}=NODE(({}),{size});", references(&parts));
            }
            for ((shown, sheet), id) in views.into_iter().zip(30..) {
                data += &format!("#{id}=VIEW(({}),#{sheet});", references(&shown));
            }
            data.extend(
                usages
                    .into_iter()
                    .zip(40..)
                    .map(|((whole, part), id)| format!("#{id}=USAGE(#{whole},#{part});")),
            );
            data
        },
    )
}

/// On a circle the plain `is_on` never ends, and the search does.
fn without_endless_rule(report: &Report, is_endless: bool) -> Vec<String> {
    brief(report)
        .into_iter()
        .filter(|finding| !is_endless || !finding.ends_with("on_each_sheet"))
        .collect()
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn optimised_and_plain_rules_agree(data in graph()) {
        let plain = model_of(Config::new().plain_rules().load(&source_of::<Schema>().0).unwrap(), &data).validate();
        let is_endless = plain.findings().iter().any(|it| it.kind() == FindingKind::Undecided && it.detail().contains("recursion"));
        let optimised = model::<Schema>(&data).validate();
        prop_assert_eq!(without_endless_rule(&optimised, is_endless), without_endless_rule(&plain, is_endless));
    }
}

#[test]
fn instances_that_look_alike_share_no_result_that_tells_them_apart() {
    let data = "#1=SHEET(1);#2=SHEET(1);#3=SHEET(1);#4=VIEW((),#1);#5=PAIR(#2,#3);#6=PAIR(#1,#2);#7=PAIR(#3,#3);";
    assert_eq!(
        brief(&model::<Schema>(data).validate()),
        ["where #6 pair.is_seen", "where #7 pair.is_two"]
    );
}

/// Plain evaluation would walk two to the fortieth paths, and end at the limit.
#[test]
fn each_idiom_is_one_search() {
    let mut data = "#900=SHEET(1);#901=SHEET(2);#902=VIEW((#1,#2),#900);".to_owned();
    for id in 1..=80_usize {
        let [left, right] = [1, 2].map(|offset| id.next_multiple_of(2) + offset);
        let parts = if right <= 80 {
            vec![left, right]
        } else {
            Vec::new()
        };
        data += &format!("#{id}=NODE(({}),1);", references(&parts));
        data.extend(
            parts
                .iter()
                .map(|part| format!("#{}=USAGE(#{id},#{part});", 1000 * id + part)),
        );
    }

    let report = model::<Schema>(&data).validate();
    let names: BTreeSet<_> = report
        .findings()
        .iter()
        .map(|finding| (finding.kind(), finding.name()))
        .collect();
    assert_eq!(
        names,
        [
            (FindingKind::Where, "node.has_few_users"),
            (FindingKind::Where, "node.has_few_wholes")
        ]
        .into()
    );
}
