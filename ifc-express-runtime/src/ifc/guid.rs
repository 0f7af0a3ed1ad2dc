//! IFC's compressed form of a UUID.

use std::{fmt, str::FromStr};

use crate::{Error, Result};

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

/// By byte. The digits of an id are random, so a `match` on their ranges would mostly be mispredicted.
static VALUES_OF_DIGITS: [Option<u8>; 256] = {
    let mut values = [None; 256];
    let mut value = 0;
    while value < DIGITS.len() {
        values[DIGITS[value] as usize] = Some(value as u8);
        value += 1;
    }
    values
};

/// A 128-bit id. It parses from and prints as 22 digits of IFC's base 64.
///
/// ```
/// use ifc_express_runtime::ifc::Guid;
///
/// let guid: Guid = "0000000000000000000010".parse()?;
/// assert_eq!(u128::from(guid), 64);
/// assert!("too short".parse::<Guid>().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Guid(u128);

impl From<u128> for Guid {
    fn from(number: u128) -> Self {
        Self(number)
    }
}

impl From<Guid> for u128 {
    fn from(guid: Guid) -> Self {
        guid.0
    }
}

#[cfg(feature = "uuid")]
impl Guid {
    /// A new random id: a UUID of version 4.
    pub fn random() -> Self {
        uuid::Uuid::new_v4().into()
    }
}

#[cfg(feature = "uuid")]
impl From<uuid::Uuid> for Guid {
    fn from(uuid: uuid::Uuid) -> Self {
        Self(uuid.as_u128())
    }
}

#[cfg(feature = "uuid")]
impl From<Guid> for uuid::Uuid {
    fn from(guid: Guid) -> Self {
        Self::from_u128(guid.0)
    }
}

impl FromStr for Guid {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let digit = |byte: u8| VALUES_OF_DIGITS[usize::from(byte)];

        let number = text.bytes().try_fold(0_u128, |sum, byte| {
            Some(sum << 6 | u128::from(digit(byte)?))
        });

        // 22 digits hold 132 bits, so the first holds only two.
        let number = number.filter(|_| text.len() == 22 && text.starts_with(['0', '1', '2', '3']));
        number.map(Self).ok_or_else(|| {
            super::encoding::malformed(
                text,
                "a GUID: 22 characters of 0-9, A-Z, a-z, _ and $, the first from 0 to 3",
            )
        })
    }
}

impl fmt::Display for Guid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(
            &(0..22)
                .rev()
                .map(|place| char::from(DIGITS[(self.0 >> (6 * place) & 63) as usize]))
                .collect::<String>(),
        )
    }
}
