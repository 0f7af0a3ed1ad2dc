//! What a change calls each kind of declaration.

use ifc_express_schema::resolved::*;

pub(super) fn type_subject(schema: &SchemaSet, id: TypeId) -> &'static str {
    if schema.entity(id).is_some() {
        "entity"
    } else {
        "type"
    }
}

pub(super) fn algorithm_subject(algorithm: &Algorithm) -> &'static str {
    match algorithm.kind {
        AlgorithmKind::Function(_) => "function",
        AlgorithmKind::Procedure => "procedure",
        AlgorithmKind::GlobalRule { .. } => "rule",
    }
}
