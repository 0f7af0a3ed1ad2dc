//! Every Rust name.
//!
//! A name follows from its EXPRESS name alone, so that it stays when the schema grows. Only where
//! two would be the same does one of them get a suffix.

use foldhash::{HashMap, HashSet};
use heck::ToSnakeCase;
use proc_macro2::{Ident, Span};

use ifc_express_schema::resolved::*;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while \
    yield";
/// What cannot be a raw identifier.
const PATH_KEYWORDS: &str = "Self crate self super";
/// What generated code and the runtime's macros name without a path.
const RESERVED_TYPES: &str = "Binary Default Err From Id Into Logical Model None Ok Option \
    PartialEq Result SCHEMA Schema Some String TryFrom Vec View";
/// What a view answers to already, which would hide an inherited accessor.
const RESERVED_ACCESSORS: &str = "as_instance borrow clone clone_from deref downcast eq fmt hash \
    instance_id into ne subtype to_owned to_string to_struct try_into upcast wrap";
const RESERVED_CONSTRUCTORS: &str = "check clone decode default eq from from_str into into_inner \
    new new_unchecked random to_string to_uuid try_from";
/// The functions and variables that generated rules name.
const RESERVED_IN_RULES: &str = "another_turn arguments bits call clause cx fail for_user from_to \
    from_to_by interval item_named item_of list mark once_per_entity perform population provided \
    remember remembered shared this unset";

/// What the parameters of public functions avoid. Users pin those names in listings, so this stays as it is.
const RESERVED_PARAMETERS: &str = "arguments clause cx endless_turns enter evaluate fail interval \
    item item_at mark model population provided remember remembered run this turns turns_by \
    unset";

/// The types that generated rules name, beside those of the schema.
const RESERVED_HANDLES: &str = "Aggregate At Construct Conversions Cx Declared Entity Generic \
    Handle Integer Item Kind List Once Operand Operations Order PLAIN Real Remembered Searches \
    Shared Text ToVal Truth Type Typed Val Variable";

/// The methods that generated rules call on any handle. An accessor or a rule of such a name would hide one.
const HANDLE_METHODS: &str = "abs acos add_assign after_element as_entity as_partial as_val asin \
    at at_least at_most atan bit_length blame cast conform construct contains copy cos count_types \
    count_where deref derive derive_briefly differs element_at ensure_array equals exists exp from_integer \
    gather has_none has_type hi_bound hi_index holders insert int_div is is_acyclic is_among is_between \
    is_false is_in is_named is_not_same is_same is_true join lend less_than like lo_bound \
    lo_index log log10 log2 may_be_false may_be_true may_differ may_equal modulo more_than \
    must_have_none odd of or_else overlaps part peek plain pow push query reach read read_named \
    remove roles_of set set_at sin size slice sqrt tan text_length to_bag to_list to_number \
    to_real to_set to_text to_val truth type_of used_in used_in_named value_in value_of \
    value_unique with_bounds with_element without_element wrap";

#[derive(Clone, Copy, PartialEq)]
enum Case {
    Camel,
    Snake,
}

impl Case {
    /// A word in mixed case keeps its capitals, so `IfcURIReference` stays as users know it.
    fn convert(self, name: &str) -> String {
        let capitalize = |word: &str| {
            let rest = if word.contains(char::is_lowercase) {
                word[1..].to_owned()
            } else {
                word[1..].to_ascii_lowercase()
            };
            word[..1].to_ascii_uppercase() + &rest
        };

        let converted = match self {
            Self::Camel => name
                .split('_')
                .filter(|word| !word.is_empty())
                .map(capitalize)
                .collect(),
            Self::Snake => snake_case(name),
        };

        let prefix = if converted.starts_with(char::is_alphabetic) {
            ""
        } else {
            ["N", "n"][self as usize]
        };
        prefix.to_owned() + &converted
    }

    /// With four digits that depend only on `seed`: FNV-1a, which no release of a library can change.
    fn with_suffix(self, name: &str, seed: &str) -> String {
        let hash = seed.bytes().fold(0x811C_9DC5_u32, |hash, byte| {
            (hash ^ u32::from(byte.to_ascii_lowercase())).wrapping_mul(0x0100_0193)
        });
        format!(
            "{}{}{:04x}",
            name.trim_end_matches('_'),
            ["X", "_x"][self as usize],
            (hash ^ hash >> 16) & 0xFFFF
        )
    }
}

/// What heck gives. A name of plain capitalised words takes a quicker way, since each entity names all that it inherits.
fn snake_case(name: &str) -> String {
    let letters = name.as_bytes();
    let is_word_start = |at: usize| {
        letters[at].is_ascii_uppercase() && letters.get(at + 1).is_some_and(u8::is_ascii_lowercase)
    };
    if !(0..letters.len()).all(|at| letters[at].is_ascii_lowercase() || is_word_start(at)) {
        return name.to_snake_case();
    }

    let mut snake = String::with_capacity(name.len() + 8);
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && !snake.is_empty() {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

fn is_among(word: &str, list: &str) -> bool {
    list.contains(word) && list.split(' ').any(|other| other == word)
}

fn ident(name: &str) -> Ident {
    if is_among(name, KEYWORDS) {
        Ident::new_raw(name, Span::call_site())
    } else {
        Ident::new(name, Span::call_site())
    }
}

pub(super) fn unraw(name: &Ident) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

/// The public names of one Rust namespace.
struct Namespace {
    case: Case,
    reserved: &'static str,
    /// Each Rust name, and the EXPRESS name that has it.
    taken: HashMap<String, String>,
}

impl Namespace {
    fn new(case: Case, reserved: &'static str) -> Self {
        Self {
            case,
            reserved,
            taken: HashMap::default(),
        }
    }

    fn plain(&self, name: &str) -> String {
        let converted = self.case.convert(name);
        if name.split('_').any(str::is_empty) {
            // Conversion would lose these underscores.
            self.case.with_suffix(&converted, name)
        } else if is_among(&converted, self.reserved) || is_among(&converted, PATH_KEYWORDS) {
            converted + "_"
        } else {
            converted
        }
    }

    /// `owner` tells two of one EXPRESS name apart.
    fn claim(&mut self, name: &str, owner: &str) -> Ident {
        let mut claimed = self.plain(name);
        if self
            .taken
            .get(&claimed)
            .is_some_and(|holder| holder.eq_ignore_ascii_case(name))
        {
            claimed = self.plain(&format!("{owner}_{name}"));
        }

        while self.taken.contains_key(&claimed) {
            claimed = self.case.with_suffix(&claimed, name);
        }

        self.taken.insert(claimed.clone(), name.to_owned());
        ident(&claimed)
    }

    /// Of `foo_bar` and `FooBar`, the one in the style of the other names is likelier the older, so it claims first.
    fn claim_all(mut self, names: &[(&str, &str)]) -> Vec<Ident> {
        let style = |name: &str| {
            if name.contains('_') {
                1
            } else {
                -i64::from(
                    name.chars().skip(1).any(char::is_uppercase)
                        && name.contains(char::is_lowercase),
                )
            }
        };

        let prevailing = names
            .iter()
            .map(|(name, _)| style(name))
            .sum::<i64>()
            .signum();
        let mut order: Vec<_> = (0..names.len()).collect();
        order.sort_by_key(|&position| style(names[position].0) * prevailing < 0);

        let mut claimed: Vec<_> = order
            .into_iter()
            .map(|position| (position, self.claim(names[position].0, names[position].1)))
            .collect();
        claimed.sort_by_key(|&(position, _)| position);
        claimed.into_iter().map(|(_, name)| name).collect()
    }
}

pub(crate) struct Names {
    types: HashMap<TypeId, Ident>,
    functions: HashMap<AlgorithmId, Ident>,
}

impl Names {
    pub fn new(schema: &SchemaSet) -> Self {
        fn claim<Id: Copy + Eq + std::hash::Hash>(
            schema: &SchemaSet,
            space: Namespace,
            mut heads: Vec<(Id, &Head)>,
        ) -> HashMap<Id, Ident> {
            heads.sort_by_key(|(_, head)| (head.parent, head.module, head.span));
            let owner = |head: &Head| {
                head.parent
                    .map_or(schema[head.module].name.as_str(), |parent| {
                        &schema[parent].head.name
                    })
            };

            let names: Vec<_> = heads
                .iter()
                .map(|(_, head)| (head.name.as_str(), owner(head)))
                .collect();
            heads
                .iter()
                .map(|(id, _)| *id)
                .zip(space.claim_all(&names))
                .collect()
        }

        let types = schema.type_ids().map(|id| (id, &schema[id].head)).collect();
        let functions = schema
            .algorithm_ids()
            .map(|id| (id, &schema[id].head))
            .filter(|(_, head)| head.parent.is_none())
            .collect();
        Self {
            types: claim(schema, Namespace::new(Case::Camel, RESERVED_TYPES), types),
            functions: claim(schema, Namespace::new(Case::Snake, ""), functions),
        }
    }

    pub fn of_type(&self, id: TypeId) -> &Ident {
        &self.types[&id]
    }

    /// The public name of a function that a schema itself declares.
    pub fn of_function(&self, id: AlgorithmId) -> &Ident {
        &self.functions[&id]
    }
}

/// The name of each of [`Entity::attributes`], as a field and as an accessor.
pub(crate) fn attributes(schema: &SchemaSet, entity: &Entity) -> Vec<(AttributeId, Ident)> {
    let mut inherited_first: Vec<_> = entity.attributes.iter().copied().enumerate().collect();
    inherited_first.sort_by_key(|&(_, id)| {
        entity
            .lineage
            .iter()
            .position(|&owner| owner == schema[schema[id].original].owner)
    });

    let mut space = Namespace::new(Case::Snake, RESERVED_ACCESSORS);
    let claim = |(position, id): (usize, AttributeId)| {
        (
            position,
            id,
            space.claim(
                schema[id].published_name(),
                schema.name_of(schema[schema[id].original].owner),
            ),
        )
    };

    let mut claimed: Vec<_> = inherited_first.into_iter().map(claim).collect();
    claimed.sort_by_key(|&(position, ..)| position);
    claimed
        .into_iter()
        .map(|(_, id, name)| (id, name))
        .collect()
}

/// The constant that stands for a field in `Model::set`.
pub(super) fn field_constant(field: &Ident) -> Ident {
    ident(&unraw(field).to_ascii_uppercase())
}

pub(crate) fn variants(items: &[Item]) -> Vec<Ident> {
    Namespace::new(Case::Camel, "ALL").claim_all(
        &items
            .iter()
            .map(|item| (item.name.as_str(), ""))
            .collect::<Vec<_>>(),
    )
}

/// The constructors for the fixed words of a string type, such as `top_left` for `'top-left'`.
pub(super) fn word_constructors(words: &[&str]) -> Vec<Ident> {
    let mut space = Namespace::new(Case::Snake, RESERVED_CONSTRUCTORS);
    words
        .iter()
        .map(|word| {
            space.claim(
                &word.replace(|character: char| !character.is_ascii_alphanumeric(), "_"),
                "word",
            )
        })
        .collect()
}

/// A name from a template, which may be any text, as words of EXPRESS.
fn as_words(text: &str) -> String {
    let words = text
        .split(|character: char| !character.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    Some(words.collect::<Vec<_>>().join("_"))
        .filter(|words| !words.is_empty())
        .unwrap_or_else(|| "unnamed".to_owned())
}

/// The names of property sets and of their enumerations, which stand beside the schema's types.
pub(super) struct SetNames(Namespace);

impl SetNames {
    pub fn new(schema: &SchemaSet, names: &Names) -> Self {
        let mut space = Namespace::new(Case::Camel, RESERVED_TYPES);
        space.taken.extend(
            schema
                .type_ids()
                .map(|id| (names.of_type(id).to_string(), String::new())),
        );
        Self(space)
    }

    pub fn claim(&mut self, name: &str) -> Ident {
        self.0.claim(&as_words(name), "other")
    }
}

pub(super) fn set_fields<'a>(properties: impl Iterator<Item = &'a str>) -> Vec<Ident> {
    let mut space = Namespace::new(Case::Snake, "");
    properties
        .map(|name| space.claim(&as_words(name), "other"))
        .collect()
}

pub(super) fn set_variants(items: &[String]) -> Vec<Ident> {
    let mut space = Namespace::new(Case::Camel, "ALL");
    items
        .iter()
        .map(|item| space.claim(&as_words(item), "other"))
        .collect()
}

/// The name of a crate or a module for a schema.
pub(crate) fn of_schema(schema: &SchemaSet) -> String {
    let name = schema.name().to_ascii_lowercase();
    let is_taken = is_among(&name, KEYWORDS)
        || is_among(&name, PATH_KEYWORDS)
        || is_among(&name, "alloc core std test")
        || name.starts_with('_');
    if is_taken {
        format!("schema_{name}")
    } else {
        name
    }
}

/// What generated rules call an entity or a type, whose public name is `public`.
pub(super) fn in_rules(public: &Ident) -> Ident {
    with_underscore_if_among(public, RESERVED_HANDLES)
}

/// What a handle calls an accessor, whose name on the view is `public`.
pub(super) fn handle_accessor(public: &Ident) -> Ident {
    with_underscore_if_among(public, HANDLE_METHODS)
}

/// No public name ends in an underscore, but for the few reserved words.
fn with_underscore_if_among(name: &Ident, reserved: &str) -> Ident {
    let text = name.to_string();
    if is_among(&text, reserved) {
        ident(&(text + "_"))
    } else {
        name.clone()
    }
}

pub(super) fn is_handle_method(name: &str) -> bool {
    is_among(name, HANDLE_METHODS)
}

fn is_keyword(name: &str) -> bool {
    is_among(name, KEYWORDS) || is_among(name, PATH_KEYWORDS)
}

/// `base`, or if that `is_taken`, the first of `base_2`, `base_3` and so on that is not.
fn numbered(base: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let stem = base.trim_end_matches('_');
    let numbered = (2..).map(|number| format!("{stem}_{number}"));
    [base.to_owned()]
        .into_iter()
        .chain(numbered)
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}

/// The parameters of a public function.
pub(super) fn parameters<'a>(wishes: impl Iterator<Item = &'a str>) -> Vec<Ident> {
    let mut names: Vec<Ident> = Vec::new();
    for wish in wishes {
        let name = numbered(&Case::Snake.convert(wish), |name| {
            is_keyword(name)
                || is_among(name, RESERVED_PARAMETERS)
                || names.iter().any(|earlier| earlier == name)
        });
        names.push(ident(&name));
    }
    names
}

/// A name in snake case for the code of rules, and none that `is_taken`.
pub(super) fn private(wish: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = Case::Snake.convert(wish);
    if is_keyword(&name) || is_among(&name, RESERVED_IN_RULES) {
        name.push('_');
    }
    numbered(&name, is_taken)
}

/// Names that no user sees, so that a number may tell twins apart.
#[derive(Default)]
pub(super) struct PrivateNames(HashSet<String>);

impl FromIterator<String> for PrivateNames {
    fn from_iter<I: IntoIterator<Item = String>>(taken: I) -> Self {
        Self(taken.into_iter().collect())
    }
}

impl PrivateNames {
    /// In snake case, and none that `is_taken` elsewhere.
    pub fn fresh(&mut self, wish: &str, is_taken: impl Fn(&str) -> bool) -> Ident {
        self.claim(private(wish, |name| {
            self.0.contains(name) || is_taken(name)
        }))
    }

    pub fn fresh_constant(&mut self, wish: &str) -> Ident {
        let name = Case::Snake.convert(wish).to_ascii_uppercase();
        self.claim(numbered(&name, |name| self.0.contains(name)))
    }

    fn claim(&mut self, name: String) -> Ident {
        let claimed = ident(&name);
        self.0.insert(name);
        claimed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn types(names: &[&str]) -> Vec<String> {
        let names: Vec<_> = names.iter().map(|&name| (name, "owner")).collect();
        Namespace::new(Case::Camel, RESERVED_TYPES)
            .claim_all(&names)
            .iter()
            .map(Ident::to_string)
            .collect()
    }

    #[test]
    fn ordinary_names_read_as_users_know_them() {
        let given = [
            "IfcURIReference",
            "axis2_placement_3d",
            "Pset_Asset",
            "POINT",
            "self",
            "Option",
        ];

        assert_eq!(
            types(&given),
            [
                "IfcURIReference",
                "Axis2Placement3d",
                "PsetAsset",
                "Point",
                "Self_",
                "Option_"
            ]
        );
    }

    #[test]
    fn a_name_stays_when_a_twin_joins_it() {
        let before = types(&["foo_bar", "foo__bar", "other_name"]);
        for twin in ["FooBar", "foo_bar_", "foo___bar"] {
            let after = types(&[twin, "foo_bar", "foo__bar", "other_name"]);
            assert_eq!(after[1..], before);
            assert!(!before.contains(&after[0]));
        }
    }
}
