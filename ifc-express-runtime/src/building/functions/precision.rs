//! The distance below which two points of an instance count as one.

use foldhash::HashSet;

use super::call::Call;
use crate::Instance;
use crate::building::names::{all, target, value};
use crate::eval::{Val, real};

/// What the schema derives for a subcontext whose parent has none.
pub(super) const USUAL_PRECISION: f64 = 1e-5;

fn of_context(context: Instance) -> Option<f64> {
    match target(context, "ParentContext") {
        Some(parent) => Some(
            value(parent, "Precision")
                .as_f64()
                .unwrap_or(USUAL_PRECISION),
        ),
        None => value(context, "Precision").as_f64(),
    }
}

/// The greatest precision of the nearest representations that use the instance; none if no context gives one.
pub(super) fn stated_precision(instance: Instance) -> Option<f64> {
    let mut seen = HashSet::from_iter([instance]);
    let mut pending = vec![instance];
    let mut greatest: Option<f64> = None;

    while let Some(next) = pending.pop() {
        if next.is_a("IfcRepresentation") {
            let own = target(next, "ContextOfItems").and_then(of_context);
            greatest = greatest.into_iter().chain(own).reduce(f64::max);
        } else {
            pending.extend(next.users().filter(|&user| seen.insert(user)));
        }
    }
    greatest
}

/// What `check` finds at the precision of the instance. `bound` is the precision of the whole model at which it finds
/// most. Nearly every instance passes even that, which spares the search for its own.
pub(super) fn at_precision(
    instance: Instance,
    bound: f64,
    check: impl Fn(f64) -> Option<String>,
) -> Option<String> {
    check(bound)?;
    check(stated_precision(instance).unwrap_or(USUAL_PRECISION))
}

fn all_precisions<'m>(call: &Call<'_, 'm>) -> impl Iterator<Item = f64> + use<'m> {
    all(call.model, "IfcGeometricRepresentationContext").filter_map(of_context)
}

pub(super) fn least_precision(call: &Call) -> Option<Val> {
    Some(real(all_precisions(call).fold(USUAL_PRECISION, f64::min)))
}

pub(super) fn greatest_precision(call: &Call) -> Option<Val> {
    Some(real(all_precisions(call).fold(USUAL_PRECISION, f64::max)))
}
