//! The limits past which input is refused. `docs/limits.md` explains each.

/// Bytes of a model, once unzipped, unless the caller sets another limit.
pub(crate) const DEFAULT_MODEL_BYTES: u64 = 4 << 30;
/// The highest limit a caller can set: segments are numbered in 16 bits.
pub(crate) const MAX_MODEL_BYTES: u64 = 16 << 30;
/// How many times its packed size a zip entry may unpack to. Real models stay below 30.
#[cfg(feature = "zip")]
pub(crate) const ZIP_RATIO: u64 = 400;
/// Bytes of one instance: offsets within a segment have 32 bits.
pub(crate) const INSTANCE_BYTES: usize = 512 << 20;
/// Lists and typed values inside one another.
pub(crate) const VALUE_NESTING: usize = 128;
/// Distinct entity, type and enumeration names in one model.
pub(crate) const NAMES: usize = u16::MAX as usize;
/// Calls in progress within one rule.
pub(crate) const CALL_DEPTH: u32 = 4_000;
/// Steps (calls, turns of a loop, elements handled) of one rule on one instance.
pub(crate) const RULE_STEPS: i64 = 50_000_000;
/// Steps of one global rule.
pub(crate) const GLOBAL_RULE_STEPS: i64 = 500_000_000;
/// Elements of an aggregate, or bytes of a string, that a rule builds.
pub(crate) const BUILT_LENGTH: usize = 1 << 24;
/// Aggregates and entity values that a rule builds inside one another.
pub(crate) const BUILT_NESTING: u16 = 256;
