//! The parts of a compiled schema that are decoded only when something reads them.
//!
//! Rules and function bodies are most of a schema, and a model meets few of them.

use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

/// A `T`, or the bytes that it is decoded from when it is first read.
#[derive(Clone)]
pub struct Deferred<T> {
    value: OnceLock<T>,
    encoded: Option<Encoded<T>>,
}

#[derive(Clone)]
struct Encoded<T> {
    bytes: Box<[u8]>,
    decode: fn(&[u8]) -> T,
}

impl<T> From<T> for Deferred<T> {
    fn from(value: T) -> Self {
        Self {
            value: value.into(),
            encoded: None,
        }
    }
}

impl<T: Default> Default for Deferred<T> {
    fn default() -> Self {
        T::default().into()
    }
}

impl<T> Deref for Deferred<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.get_or_init(|| {
            let encoded = self
                .encoded
                .as_ref()
                .expect("it has either a value or bytes");
            (encoded.decode)(&encoded.bytes)
        })
    }
}

impl<T> DerefMut for Deferred<T> {
    fn deref_mut(&mut self) -> &mut T {
        let _decoded: &T = self;
        self.value.get_mut().expect("reading it has decoded it")
    }
}

#[cfg(feature = "compiled")]
mod encoding {
    use serde::de::DeserializeOwned;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Deferred, Encoded, OnceLock};
    use crate::stack::with_stack_for;

    /// More bytes than this may nest too deeply for the stack of whoever reads them first.
    const FEW_BYTES: usize = 400;

    /// Each byte may open a level, but decoding one takes far less stack than compiling one.
    const BYTES_FOR_A_LEVEL: usize = 8;

    fn decode<T: DeserializeOwned + Send>(bytes: &[u8]) -> T {
        let decode = || {
            postcard::from_bytes(bytes)
                .expect("the sum of the file has shown that this build wrote it")
        };
        if bytes.len() <= FEW_BYTES {
            decode()
        } else {
            with_stack_for(bytes.len() / BYTES_FOR_A_LEVEL, decode)
        }
    }

    impl<T: Serialize> Serialize for Deferred<T> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let bytes = postcard::to_allocvec(&**self).map_err(serde::ser::Error::custom)?;
            serializer.serialize_bytes(&bytes)
        }
    }

    impl<'de, T: DeserializeOwned + Send> Deserialize<'de> for Deferred<T> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let bytes = <&[u8]>::deserialize(deserializer)?.into();
            Ok(Self {
                value: OnceLock::new(),
                encoded: Some(Encoded { bytes, decode }),
            })
        }
    }
}
