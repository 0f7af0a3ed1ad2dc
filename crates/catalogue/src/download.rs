//! Getting one published file over HTTP.

use std::io::Read;
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{env, thread};

use sha2::{Digest, Sha256};
use ureq::http::Uri;
use ureq::tls::{RootCerts, TlsConfig};

use crate::proxy;

/// A download fails if nothing arrives for this many seconds. A slow line that keeps going never does.
const SILENT_SECONDS: u64 = 30;
const ATTEMPTS: u32 = 3;

/// A file whose very bytes the catalogue knows.
#[derive(Clone)]
pub(crate) struct Published {
    /// Its name in the cache and on a mirror.
    pub file_name: String,
    pub bytes: u64,
    pub sha256: &'static str,
    pub url: &'static str,
}

struct Failure {
    cause: String,
    /// Whether another attempt may go better.
    is_passing: bool,
}

impl Published {
    pub fn is(&self, bytes: &[u8]) -> bool {
        self.bytes == bytes.len() as u64 && self.sha256 == sha256_of(bytes)
    }

    fn address(&self) -> String {
        match env::var("IFC_EXPRESS_MIRROR")
            .ok()
            .filter(|base| !base.is_empty())
        {
            Some(base) => format!("{}/{}", base.trim_end_matches('/'), self.file_name),
            None => self.url.to_owned(),
        }
    }

    /// Its address without a user's name and password, to print.
    pub fn shown_address(&self) -> String {
        let address = self.address();
        let start = address.find("://").map_or(0, |at| at + 3);

        // A password may hold a slash, so the last `@` before the file's name counts.
        match address[start..].rfind('@') {
            Some(at) => format!("{}{}", &address[..start], &address[start + at + 1..]),
            None => address,
        }
    }

    /// Its bytes, or else the cause in words.
    pub fn download(&self) -> Result<Vec<u8>, String> {
        let mut first_cause = None;

        for attempt in 1..=ATTEMPTS {
            let failure = match self.attempt() {
                Ok(bytes) => return Ok(bytes),
                Err(failure) => failure,
            };
            first_cause.get_or_insert(failure.cause);
            if !failure.is_passing || attempt == ATTEMPTS {
                break;
            }
            thread::sleep(Duration::from_millis(250) * attempt);
        }
        Err(first_cause.unwrap_or_default())
    }

    /// ureq can only limit the time of a whole reply, so a thread reads it and this one watches for silence.
    fn attempt(&self) -> Result<Vec<u8>, Failure> {
        let seconds = env::var("IFC_EXPRESS_TIMEOUT")
            .ok()
            .and_then(|seconds| seconds.parse().ok());
        let silence = Duration::from_secs(seconds.unwrap_or(SILENT_SECONDS));
        let (sender, pieces) = mpsc::channel();
        let file = self.clone();
        thread::spawn(move || {
            file.stream(&sender)
                .or_else(|failure| sender.send(Err(failure)))
                .is_ok()
        });

        let expected = self.bytes;
        let lasting = |cause| Failure {
            cause,
            is_passing: false,
        };
        let mut bytes = Vec::new();
        loop {
            match pieces.recv_timeout(silence) {
                Ok(piece) => bytes.extend(piece?),
                Err(mpsc::RecvTimeoutError::Disconnected) => break,
                Err(mpsc::RecvTimeoutError::Timeout) => {
                    return Err(lasting(format!(
                        "the reply timed out after {} of {expected} bytes",
                        bytes.len()
                    )));
                }
            }
        }

        let count = bytes.len() as u64;
        if count < expected {
            let cause = format!("the reply was cut short after {count} of {expected} bytes");
            Err(Failure {
                cause,
                is_passing: true,
            })
        } else if count > expected {
            Err(lasting(format!(
                "the reply is larger than the {expected} bytes that the file has"
            )))
        } else if !self.is(&bytes) {
            Err(lasting(format!(
                "the reply's SHA-256 is {}, not {}",
                sha256_of(&bytes),
                self.sha256
            )))
        } else {
            Ok(bytes)
        }
    }

    /// Sends the reply piece by piece, up to one byte more than the file has.
    fn stream(&self, pieces: &mpsc::Sender<Result<Vec<u8>, Failure>>) -> Result<(), Failure> {
        let lasting = |cause| Failure {
            cause,
            is_passing: false,
        };
        let address: Uri = self
            .address()
            .parse()
            .map_err(|_| lasting("the address cannot be read".to_owned()))?;

        // The system's certificates include that of a company's proxy.
        #[allow(
            deprecated,
            reason = "aws-lc takes minutes to build, and a public file of a known sum needs no post-quantum cipher"
        )]
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
        let config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .proxy(proxy::for_address(&address).map_err(lasting)?)
            .user_agent(concat!("ifc-express/", env!("CARGO_PKG_VERSION")));

        let reply =
            config
                .build()
                .new_agent()
                .get(address)
                .call()
                .map_err(|error| match error {
                    ureq::Error::StatusCode(status) => Failure {
                        cause: format!("the server answered with the status {status}"),
                        is_passing: matches!(status, 408 | 429 | 500 | 502..=504),
                    },
                    other => Failure {
                        is_passing: matches!(other, ureq::Error::Io(_)),
                        cause: format!("the connection failed: {other}"),
                    },
                })?;

        let mut body = reply.into_body().into_reader().take(self.bytes + 1);
        let mut buffer = vec![0; 1 << 16];
        while let Ok(count @ 1..) = body.read(&mut buffer) {
            if pieces.send(Ok(buffer[..count].to_vec())).is_err() {
                break;
            }
        }
        Ok(())
    }
}

fn sha256_of(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}
