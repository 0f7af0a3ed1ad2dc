//! The limits past which a schema is refused. `docs/limits.md` explains each.

pub(crate) const SCHEMA_BYTES: u64 = 64 << 20;
/// Brackets, statements, algorithms or remarks inside one another.
pub(crate) const NESTING: usize = 128;
/// Operators and qualifiers applied one upon another.
pub(crate) const EXPRESSION_DEPTH: usize = 1000;
/// Aggregate types inside one another.
pub(crate) const AGGREGATE_NESTING: usize = 32;
/// Supertypes above an entity, or defined types below a type. rustc follows 128 `Deref`s.
pub(crate) const HIERARCHY_DEPTH: usize = 100;
/// Entities and types together, attributes, and enumeration items: the tables number them in 16 bits.
pub(crate) const DECLARATIONS: usize = 65_000;
/// Boxes, and lines, of a picture in SVG. The time to lay one out grows faster than the square.
#[cfg(feature = "svg")]
pub(crate) const SVG_LINES: usize = 500;
/// Columns of boxes that the lines of such a picture pass, in all. Each is one more point to place.
#[cfg(feature = "svg")]
pub(crate) const SVG_COLUMNS_PASSED: usize = 5_000;
/// Syntax errors in one file, after which the rest of it is not read.
pub(crate) const SYNTAX_ERRORS: usize = 200;

/// Runs `work` on a stack that holds the deepest recursion that these limits allow.
pub(crate) fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| match std::thread::Builder::new().stack_size(128 << 20).spawn_scoped(scope, &work) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}
