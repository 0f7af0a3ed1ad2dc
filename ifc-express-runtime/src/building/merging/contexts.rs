//! Joining the representation contexts that both models have.

use super::joining::{NewIds, give_way};
use crate::building::names::{all, value};
use crate::{Instance, Result, UntypedModel};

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
    share_precision(model)?;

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

        let twin = twin.id();
        give_way(model, id, twin)?;
    }
    Ok(())
}

fn has_same_purpose(one: Instance, other: Instance) -> bool {
    one.entity_name() == other.entity_name()
        && PURPOSE
            .iter()
            .all(|name| value(one, name) == value(other, name))
}

/// IFC wants one precision in all contexts, below 1. It is the coarsest, since shapes may not close within a finer one.
fn share_precision(model: &mut UntypedModel) -> Result<()> {
    let precision_of =
        |context: Instance| Some((context.id(), value(context, "Precision").as_f64()?));
    let stated: Vec<_> = all(model, CONTEXT).filter_map(precision_of).collect();
    let allowed = stated
        .iter()
        .map(|&(_, precision)| precision)
        .filter(|&precision| precision < 1.0);
    let Some(coarsest) = allowed.reduce(f64::max) else {
        return Ok(());
    };

    for (context, _) in stated
        .into_iter()
        .filter(|&(_, precision)| precision != coarsest)
    {
        model.set_attribute(context, "Precision", coarsest)?;
    }
    Ok(())
}
