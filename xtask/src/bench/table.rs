//! The rows of the tables that the benchmarks print.

use super::measure::Cost;
use anyhow::Result;
use std::path::Path;

pub(super) enum Target {
    AtLeast(f64),
    AtMost(f64),
}

pub(super) fn describe(cost: Cost) -> String {
    let time = if cost.seconds < 1.0 {
        format!("{:.0} ms", cost.seconds * 1e3)
    } else {
        format!("{:.1} s", cost.seconds)
    };
    format!("{time}, {:.0} MB", cost.peak_bytes / 1e6)
}

pub(super) fn print_row(
    work: &str,
    ours: &str,
    beside: &str,
    ratio: f64,
    meaning: &str,
    target: Target,
) {
    let (bound, is_met) = match target {
        Target::AtLeast(least) => (format!("at least {least}"), ratio >= least),
        Target::AtMost(most) => (format!("at most {most}"), ratio <= most),
    };
    println!(
        "| {work} | {ours} | {beside} | {ratio:.2} {meaning} | {bound}{} |",
        if is_met { "" } else { ": MISSED" }
    );
}

pub(super) fn print_speedup(work: &str, ours: Cost, peer: &str, theirs: Cost, least: f64) {
    let beside = format!("{peer}: {}", describe(theirs));
    let ratio = theirs.seconds / ours.seconds;
    print_row(
        work,
        &describe(ours),
        &beside,
        ratio,
        "times as fast",
        Target::AtLeast(least),
    );
}

pub(super) fn print_duration(work: &str, ours: Cost, peer: &str, theirs: Cost, most: f64) {
    let beside = format!("{peer}: {}", describe(theirs));
    let ratio = ours.seconds / theirs.seconds;
    print_row(
        work,
        &describe(ours),
        &beside,
        ratio,
        "times as long",
        Target::AtMost(most),
    );
}

/// How much more a byte of the larger model costs, in time or in memory, whichever has grown more.
pub(super) fn growth_for_a_byte(
    [(small, before), (large, after)]: [(&Path, Cost); 2],
) -> Result<f64> {
    let growth = large.metadata()?.len() as f64 / small.metadata()?.len() as f64;
    Ok((after.seconds / before.seconds).max(after.peak_bytes / before.peak_bytes) / growth)
}

pub(super) fn print_growth(work: &str, costs: [(&Path, Cost); 2], most: f64) -> Result<()> {
    let beside = format!("a tenth of it: {}", describe(costs[0].1));
    let ratio = growth_for_a_byte(costs)?;
    print_row(
        work,
        &describe(costs[1].1),
        &beside,
        ratio,
        "times the time or memory for a byte",
        Target::AtMost(most),
    );
    Ok(())
}
