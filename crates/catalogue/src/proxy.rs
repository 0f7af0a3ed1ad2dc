//! Which proxy a download goes through. The variables are read as curl reads them.

use std::env;
use std::net::IpAddr;

use ureq::Proxy;
use ureq::http::Uri;

/// The proxy for an address, if one is set and the host is not exempt.
pub(crate) fn for_address(address: &Uri) -> Result<Option<Proxy>, String> {
    let variable = |name: &str| {
        let value = |name: String| env::var(name).ok().filter(|value| !value.trim().is_empty());
        value(name.to_owned()).or_else(|| value(name.to_ascii_uppercase()))
    };

    let host = address.host().unwrap_or_default();
    if variable("no_proxy").is_some_and(|list| is_exempt(host, &list)) {
        return Ok(None);
    }

    let own = if address.scheme_str() == Some("https") {
        "https_proxy"
    } else {
        "http_proxy"
    };
    match variable(own).or_else(|| variable("all_proxy")) {
        Some(proxy) => Proxy::new(proxy.trim())
            .map(Some)
            .map_err(|_| "the proxy's address cannot be read".to_owned()),
        // With no variable at all, ureq asks Windows for the system's proxy.
        None if variable("https_proxy")
            .or_else(|| variable("http_proxy"))
            .is_none() =>
        {
            Ok(Proxy::try_from_env())
        }
        None => Ok(None),
    }
}

/// Whether a list such as `localhost, .example.org, 10.0.0.0/8` covers the host.
fn is_exempt(host: &str, list: &str) -> bool {
    let host = host
        .trim_matches(['[', ']'])
        .trim_end_matches('.')
        .to_ascii_lowercase();

    list.split([',', ' ', '\t'])
        .filter(|entry| !entry.is_empty())
        .any(|entry| {
            let domain = entry
                .trim_start_matches('*')
                .trim_matches('.')
                .to_ascii_lowercase();
            entry == "*"
                || host == domain
                || host.ends_with(&format!(".{domain}"))
                || is_in_network(&host, entry) == Some(true)
        })
}

fn is_in_network(host: &str, network: &str) -> Option<bool> {
    let (first, prefix) = network.split_once('/')?;
    let (difference, width) = match (host.parse().ok()?, first.parse().ok()?) {
        (IpAddr::V4(host), IpAddr::V4(first)) => {
            (u128::from(host.to_bits() ^ first.to_bits()), 32_u32)
        }
        (IpAddr::V6(host), IpAddr::V6(first)) => (host.to_bits() ^ first.to_bits(), 128),
        _ => return None,
    };

    let free_bits = width.checked_sub(prefix.parse().ok()?)?;
    Some(difference.checked_shr(free_bits).unwrap_or(0) == 0)
}

#[cfg(test)]
mod tests {
    use super::is_exempt;

    #[test]
    fn a_list_covers_names_domains_and_networks() {
        let list = "localhost, .example.org 127.0.0.0/8";
        for host in ["localhost", "example.org", "files.EXAMPLE.org", "127.1.2.3"] {
            assert!(is_exempt(host, list), "{host}");
        }
        for host in ["notexample.org", "128.0.0.1"] {
            assert!(!is_exempt(host, list), "{host}");
        }
    }
}
