//! What a mapping says, once its names are resolved and its expressions compiled.

use super::syntax::Making;
use foldhash::{HashMap, HashSet};
use ifc_express_runtime::backend::{Cx, Val};
use ifc_express_schema::resolved::TypeId;

/// All the mappings of one step, those that go first in front. The names of attributes are in lower case.
#[derive(Default)]
pub(in super::super) struct Mapping {
    pub maps: Vec<Map>,
    pub conversions: Vec<(Vec<TypeId>, Formula)>,
    /// By an enumeration of the source and an item of it, in upper case.
    pub items: HashMap<(TypeId, String), String>,
    pub kept_items: Vec<KeptItem>,
    /// The attributes that can hold the name of an entity that the target lacks.
    pub name_holders: Vec<String>,
    /// The pattern of a path, and what is said of it.
    pub notes: Vec<(String, String)>,
    /// For each file.
    pub constructors: Vec<Vec<Constructor>>,
    /// The names of all attributes that any expression or function of the mappings reads.
    pub attributes_read: HashSet<String>,
}

pub(in super::super) struct Map {
    pub sources: Vec<TypeId>,
    /// None if it only adds to what another decides.
    pub outcome: Option<Outcome>,
    pub condition: Option<Formula>,
    pub clauses: Vec<Clause>,
    pub is_shipped: bool,
}

#[derive(Clone, PartialEq)]
pub(in super::super) enum Outcome {
    As(TypeId),
    /// It lives on in the values of its users.
    Absorb,
    Drop(String),
}

pub(in super::super) enum Clause {
    Assign {
        attribute: String,
        is_fill: bool,
        value: Formula,
    },
    Uses(Vec<String>),
    Lose(Vec<String>, String),
    Add(Formula),
}

pub(in super::super) struct Formula {
    pub function: Box<Function>,
    /// The attributes of `SELF` that it names.
    pub reads: Vec<String>,
    /// Its file and line.
    pub place: String,
    pub is_shipped: bool,
}

pub(super) type Function = dyn Fn(&Cx, &[Val]) -> Val + Send + Sync;

/// Where an item goes that the target lacks.
pub(in super::super) struct KeptItem {
    pub attribute: String,
    /// The item that says "see the text", in upper case.
    pub marker: String,
    pub holders: Vec<String>,
}

pub(in super::super) struct Constructor {
    pub making: Making,
    pub target: Option<TypeId>,
    pub attributes: Vec<String>,
}
