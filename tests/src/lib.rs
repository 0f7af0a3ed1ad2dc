//! The code that is generated from each fixture.

macro_rules! fixtures {
    ($($module:ident $name:literal),*) => {$(
        #[doc = concat!("Generated from `", $name, ".exp`.")]
        pub mod $module {
            ifc_express_runtime::include_schema!($name);
        }
    )*};
}

fixtures! {
    after "after", before "before", declared "declared", empty "empty", extensible "extensible", graphs "graphs",
    flow "flow", house "house", inheritance "inheritance", language "language", names "names", remarks "remarks",
    selects "selects", site "site", subset "subset", typed "typed"
}

/// The Rust in the manual runs as doctests.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($module:ident $path:literal),*) => {$(
            #[doc = include_str!($path)]
            mod $module {}
        )*};
    }

    pages! {
        readme "../../README.md", buildings "../../docs/buildings.md", bundled "../../docs/bundled-resources.md",
        comparing "../../docs/comparing-releases.md", editing "../../docs/editing.md",
        generating "../../docs/generating.md", rust "../../docs/express-to-rust.md",
        migrating "../../docs/migrating.md", reading "../../docs/reading.md", validation "../../docs/validation.md",
        checking "../../docs/checking-schemas.md", sets "../../docs/property-sets.md", ids "../../docs/ids.md",
        selecting "../../docs/selecting.md", snapshots "../../docs/snapshots.md"
    }
}

/// The fixture `typed`, as that release generated it.
#[path = "../released/b39e8fa/typed/mod.rs"]
#[rustfmt::skip]
pub mod typed_by_b39e8fa;
