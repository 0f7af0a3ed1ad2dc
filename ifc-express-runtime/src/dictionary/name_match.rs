//! Comparing the name of a schema with the one that a file's header gives.

/// How well the two fit, from worst to best.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NameMatch {
    Different,
    /// Another name of one release: `IFC4X3` for `IFC4X3_ADD2`.
    Alias,
    Same,
}

#[doc(hidden)]
impl NameMatch {
    pub fn of(in_header: &str, of_schema: &str) -> Self {
        let theirs = in_header.to_ascii_uppercase();
        let ours = of_schema.to_ascii_uppercase();
        let extends = |long: &str, short: &str| {
            long.strip_prefix(short)
                .is_some_and(|rest| rest.starts_with('_'))
        };

        // A first word with a digit names a release; one without, such as AUTOMOTIVE, does not.
        let release = theirs
            .split('_')
            .next()
            .filter(|word| word.contains(|c: char| c.is_ascii_digit()));

        if theirs == ours {
            Self::Same
        } else if extends(&theirs, &ours)
            || extends(&ours, &theirs)
            || release.is_some_and(|word| extends(&ours, word))
        {
            Self::Alias
        } else {
            Self::Different
        }
    }
}
