//! Joining the representation contexts that both models have.

use super::{NewIds, give_way};
use crate::building::names::{all, value};
use crate::{Instance, Result, UntypedModel, Value};

const CONTEXT: &str = "IfcRepresentationContext";
const SUBCONTEXT: &str = "IfcGeometricRepresentationSubContext";

/// Two contexts that agree in these are for the same thing. Their world coordinate systems are one already.
const PURPOSE: [&str; 7] = [
    "ContextIdentifier",
    "ContextType",
    "CoordinateSpaceDimension",
    "ParentContext",
    "TargetView",
    "TargetScale",
    "UserDefinedTargetView",
];

pub(super) fn join(model: &mut UntypedModel, other: &UntypedModel, ids: &NewIds) -> Result<()> {
    // Parents go first, since two subcontexts are equal only under one parent.
    let mut added: Vec<_> = all(other, CONTEXT)
        .map(|context| (context.is_a(SUBCONTEXT), ids[&context.id()]))
        .collect();
    added.sort_unstable();
    let is_own = |context: &Instance| added.iter().all(|&(_, id)| id != context.id());

    for &(_, id) in &added {
        let Some(context) = model.instance(id) else {
            continue;
        };
        let Some(twin) = all(model, CONTEXT)
            .filter(is_own)
            .find(|&own| has_same_purpose(own, context))
        else {
            continue;
        };

        let twin_id = twin.id();
        if let Some(precision) = coarser_precision(twin, context) {
            model.set_attribute(twin_id, "Precision", precision)?;
        }
        give_way(model, id, twin_id)?;
    }
    Ok(())
}

fn has_same_purpose(one: Instance, other: Instance) -> bool {
    one.entity_name() == other.entity_name()
        && PURPOSE
            .iter()
            .all(|name| value(one, name) == value(other, name))
}

/// That of the added context, if it is the coarser one. Its shapes may not close within a finer one.
fn coarser_precision(own: Instance, added: Instance) -> Option<Value> {
    let precision = value(added, "Precision").as_f64()?;
    (precision > value(own, "Precision").as_f64()?).then(|| precision.into())
}
