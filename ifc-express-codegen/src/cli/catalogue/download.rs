//! Getting one schema over HTTP.

use std::env;
use std::io::Read;
use std::time::Duration;

use ureq::tls::{RootCerts, TlsConfig};

use super::{Entry, sha256_of};

/// How long each of finding the host, connecting to it and its first answer may take.
const PATIENCE: Duration = Duration::from_secs(5);
/// A reply that comes slower than this counts as stalled.
const FEWEST_BYTES_A_SECOND: u64 = 50_000;

pub(super) fn address_of(entry: &Entry) -> String {
    match env::var("IFC_EXPRESS_MIRROR").ok().filter(|base| !base.is_empty()) {
        Some(base) => format!("{}/{}.exp", base.trim_end_matches('/'), entry.name),
        None => entry.url.to_owned(),
    }
}

/// The very bytes of the entry, or else the cause in words.
pub(super) fn download(entry: &Entry, address: &str) -> Result<Vec<u8>, String> {
    // The system's certificates include that of a company's proxy.
    let config = ureq::Agent::config_builder()
        .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build())
        .user_agent(concat!("ifc-express/", env!("CARGO_PKG_VERSION")))
        .timeout_resolve(Some(PATIENCE))
        .timeout_connect(Some(PATIENCE))
        .timeout_recv_response(Some(PATIENCE))
        .timeout_recv_body(Some(PATIENCE + Duration::from_secs(entry.bytes / FEWEST_BYTES_A_SECOND)))
        .build();
    let reply = config.new_agent().get(address).call().map_err(|error| match error {
        ureq::Error::StatusCode(status) => format!("the server answered with the status {status}"),
        ureq::Error::Timeout(_) => "the request timed out".to_owned(),
        other => format!("the connection failed: {other}"),
    })?;
    let mut bytes = Vec::new();
    let outcome = reply.into_body().into_reader().take(entry.bytes + 1).read_to_end(&mut bytes);
    let count = bytes.len() as u64;
    let expected = entry.bytes;
    match outcome.map_err(ureq::Error::from) {
        Err(ureq::Error::Timeout(_)) => Err(format!("the reply timed out after {count} of {expected} bytes")),
        _ if count < expected => Err(format!("the reply was cut short after {count} of {expected} bytes")),
        _ if count > expected => Err(format!("the reply is larger than the {expected} bytes that the schema has")),
        _ if !entry.is(&bytes) => Err(format!("the reply's SHA-256 is {}, not {}", sha256_of(&bytes), entry.sha256)),
        _ => Ok(bytes),
    }
}
