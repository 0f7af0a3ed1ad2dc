//! The names of the warnings, by which `--allow` silences one.

macro_rules! lints {
    ($($variant:ident $name:literal,)*) => {
        /// A kind of warning. `docs/checking-schemas.md` explains each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Lint {
            $($variant,)*
        }

        impl Lint {
            pub const NAMES: &[&str] = &[$($name),*];

            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }
    };
}

lints! {
    OperandType "operand-type",
    ComparisonType "comparison-type",
    ComparisonWithIndeterminate "comparison-with-indeterminate",
    TruthAsText "truth-as-text",
    Precedence "precedence",
    ConditionType "condition-type",
    SourceType "source-type",
    IndexRange "index-range",
    ArgumentType "argument-type",
    ValueType "value-type",
    CaseLabelType "case-label-type",
    UnrelatedGroup "unrelated-group",
    UnlistedPopulation "unlisted-population",
    Redeclaration "redeclaration",
    InheritedName "inherited-name",
    InverseTarget "inverse-target",
    Bound "bound",
    CircularDerivation "circular-derivation",
    UnusedVariable "unused-variable",
    UnsetVariable "unset-variable",
    UnknownTypeName "unknown-type-name",
    MissingReturn "missing-return",
    UnusedImport "unused-import",
    NotASubtype "not-a-subtype",
    MisplacedAnnotation "misplaced-annotation",
}
