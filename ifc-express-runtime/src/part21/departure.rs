//! Forms that the standard forbids but whose meaning is plain. Each kind gives one finding a model.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Departure {
    Number,
    LoneBackslash,
    LowerCaseHex,
    RawUtf8,
    RawCodePage,
    LowerCaseName,
    UnsortedParts,
}

impl Departure {
    pub const ALL: [Self; 7] = [
        Self::Number,
        Self::LoneBackslash,
        Self::LowerCaseHex,
        Self::RawUtf8,
        Self::RawCodePage,
        Self::LowerCaseName,
        Self::UnsortedParts,
    ];

    /// What its finding is waived by.
    pub fn name(self) -> &'static str {
        match self {
            Self::Number => "Syntax.Number",
            Self::LoneBackslash => "Syntax.Backslash",
            Self::LowerCaseHex | Self::LowerCaseName => "Syntax.LowerCase",
            Self::RawUtf8 | Self::RawCodePage => "Syntax.RawText",
            Self::UnsortedParts => "Syntax.OrderOfParts",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Number => {
                "a real lacks the digit before its point, the point or the capital E that Part 21 requires"
            }
            Self::LoneBackslash => {
                "a backslash in a string starts no escape, and was kept as a backslash"
            }
            Self::LowerCaseHex => "hexadecimal digits are in lower case",
            Self::RawUtf8 => {
                "a string holds raw UTF-8, which Part 21 allows only from its third edition"
            }
            Self::RawCodePage => {
                "a string holds bytes that are not UTF-8, read as Windows-1252; choose another encoding if that is wrong"
            }
            Self::LowerCaseName => "a name is not in upper case",
            Self::UnsortedParts => "the parts of a complex instance are not in alphabetical order",
        }
    }
}

/// A place in the text, from zero. Within a block, relative to its start.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub line: u32,
    pub column: usize,
}

impl Place {
    /// This place within a block that starts at `start`.
    pub fn after(self, start: Place) -> Place {
        let column = if self.line == 0 {
            start.column + self.column
        } else {
            self.column
        };
        Place {
            line: start.line.saturating_add(self.line),
            column,
        }
    }
}

/// The first case of a departure, and how many there are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tally {
    pub first: Place,
    pub instance: Option<u64>,
    pub count: u64,
}

pub(super) type Tallies = [Option<Tally>; Departure::ALL.len()];
