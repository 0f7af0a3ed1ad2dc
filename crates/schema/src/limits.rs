//! The limits past which a schema is refused. `docs/limits.md` explains each.

pub const SCHEMA_BYTES: u64 = 64 << 20;
/// Brackets, statements, algorithms or remarks inside one another.
pub const NESTING: usize = 128;
/// Operators and qualifiers applied one upon another.
pub const EXPRESSION_DEPTH: usize = 1000;
/// Aggregate types inside one another.
pub const AGGREGATE_NESTING: usize = 32;
/// Supertypes above an entity, or defined types below a type. rustc follows 128 `Deref`s.
pub const HIERARCHY_DEPTH: usize = 100;
/// Entities and types together, attributes, and enumeration items: the tables number them in 16 bits.
pub const DECLARATIONS: usize = 65_000;
/// Boxes, and lines, of a picture in SVG. The time to lay one out grows faster than the square.
pub const SVG_LINES: usize = 500;
/// Columns of boxes that the lines of such a picture pass, in all. Each is one more point to place.
pub const SVG_COLUMNS_PASSED: usize = 5_000;
/// Syntax errors in one file, after which the rest of it is not read.
pub const SYNTAX_ERRORS: usize = 200;
