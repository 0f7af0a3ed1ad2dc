//! Language tags and URI references.

use std::{fmt, str::FromStr};

use crate::{Error, Result};

macro_rules! checked_text {
    ($($(#[$doc:meta])* $name:ident: $expected:literal, |$text:ident| $check:expr;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(String);

        impl $name {
            /// The text.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str($text: &str) -> Result<Self> {
                $check.map(|_| Self($text.to_owned())).map_err(|cause| super::encoding::malformed($text, &format!("{}: {cause}", $expected)))
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.0)
            }
        }
    )*};
}

checked_text! {
    /// A well-formed language tag of RFC 5646, such as `de-CH`.
    LanguageTag: "a language tag", |text| oxilangtag::LanguageTag::parse(text);
    /// A well-formed URI or relative reference of RFC 3986. Letters beyond ASCII may stand
    /// unescaped, as RFC 3987 allows.
    UriReference: "a URI reference", |text| oxiri::IriRef::parse(text);
}
