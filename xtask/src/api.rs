//! The public API of the last release, as listings that the crates of today must still satisfy.
//!
//! cargo-semver-checks would take longer to build than all the tests, and it does not compare the types in signatures.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use public_api::PublicItem;
use public_api::tokens::Token;

use crate::project::{cargo, root, succeed, target};

/// Each crate that the manual recommends, with those whose items it re-exports.
const RELEASED: [(&str, &[&str]); 7] = [
    ("ifc-express-runtime", &[]),
    ("ifc-resources-generated", &[]),
    ("ifc-express-generator", &["ifc-express-schema"]),
    ("ifc-express-catalogue", &[]),
    ("ifc-express-requirements", &[]),
    ("ifc-express-reports", &[]),
    (
        "ifc-express-codegen",
        &[
            "ifc-express-schema",
            "ifc-express-generator",
            "ifc-express-releases",
        ],
    ),
];

/// A released bound, and one of today that accepts all that it did.
const WIDENED_BOUNDS: [(&str, &str); 2] = [
    ("<P: PropertySet>", "<P: building::NamedSet>"),
    ("<P: PropertySet>", "<P: NamedSet>"),
];

fn released(package: &str) -> PathBuf {
    root().join(format!("tests/released/api/{package}.txt"))
}

pub fn check() -> Result<()> {
    for (package, sources) in RELEASED {
        let now = offered(root(), &target(), package, sources)?;
        if package == "ifc-resources-generated" {
            crate::snapshot_impls::check(&now)?;
        }
        let is_there = |item: &str| {
            now.contains(item)
                || WIDENED_BOUNDS
                    .iter()
                    .any(|(old, new)| now.contains(&item.replace(old, new)))
        };
        let promised = fs::read_to_string(released(package))?;
        let lost: Vec<_> = promised.lines().filter(|item| !is_there(item)).collect();
        ensure!(
            lost.is_empty(),
            "{package} no longer has these:\n{}",
            lost.join("\n")
        );
        println!(
            "{package}: all {} items of the release are there",
            promised.lines().count()
        );
    }
    Ok(())
}

/// The items of a crate, with the members of those that it re-exports from `sources`.
fn offered(
    checkout: &Path,
    target: &Path,
    package: &str,
    sources: &[&str],
) -> Result<BTreeSet<String>> {
    let own = listing(checkout, target, package)?;
    let mut all = own.clone();
    for source in sources {
        for item in listing(checkout, target, source)? {
            if is_reached_through(&item, &own) {
                all.insert(item);
            }
        }
    }
    Ok(all)
}

/// An item at the top of another crate counts only if the facade re-exports it. Its members then come with it.
fn is_reached_through(item: &str, facade: &BTreeSet<String>) -> bool {
    let path = item
        .split(['(', '<'])
        .next()
        .and_then(|head| head.rsplit(' ').next())
        .unwrap_or_default();
    let is_at_top = ["pub struct ", "pub enum ", "pub fn ", "pub mod "]
        .iter()
        .any(|kind| item.contains(kind));
    !is_at_top || path.contains("::") || facade.contains(&format!("pub use {path}"))
}

/// Adds what a release offers to the listings. What an earlier one offered stays promised.
pub fn record(checkout: &Path) -> Result<()> {
    let target = checkout.canonicalize()?.join("target");
    for (package, sources) in RELEASED {
        let mut promised = offered(checkout, &target, package, sources)?;
        if released(package).exists() {
            let earlier = fs::read_to_string(released(package))?;
            promised.extend(earlier.lines().map(str::to_owned));
        }

        let lines: String = promised.into_iter().map(|item| item + "\n").collect();
        fs::write(released(package), lines)?;
    }
    Ok(())
}

fn listing(checkout: &Path, target: &Path, package: &str) -> Result<BTreeSet<String>> {
    let folder = target.join("api");
    let mut rustdoc = cargo(checkout);

    // The JSON of rustdoc is not stable yet.
    rustdoc
        .env("RUSTC_BOOTSTRAP", "1")
        .env("CARGO_TARGET_DIR", &folder);
    rustdoc.args(["rustdoc", "--lib", "--all-features", "--package", package]);
    rustdoc.args(["--", "-Zunstable-options", "--output-format", "json"]);
    succeed(&mut rustdoc)?;

    let json = folder.join(format!("doc/{}.json", package.replace('-', "_")));
    // What is derived for one generated type is derived for all, and the snapshots of the generator pin that.
    let is_generated = package == "ifc-resources-generated";
    let api = public_api::Builder::from_rustdoc_json(json)
        .omit_blanket_impls(true)
        .omit_auto_trait_impls(is_generated)
        .omit_auto_derived_impls(is_generated)
        .build()?;
    let items: Vec<_> = api.items().map(PublicItem::to_string).collect();
    let modules = items
        .iter()
        .filter_map(|item| item.strip_prefix("pub mod ")?.rsplit_once("::"));
    let modules: HashSet<_> = modules.map(|(_, name)| name).collect();
    let mut listing = BTreeSet::new();
    let mut is_in_trait_impl = false;
    for (item, text) in api.items().zip(&items) {
        // The members of a trait's impl follow it, and say nothing more.
        let is_member = ["pub fn ", "pub const ", "pub type "]
            .iter()
            .any(|start| text.starts_with(start));
        is_in_trait_impl = if is_member {
            is_in_trait_impl
        } else {
            text.starts_with("impl") && text.contains(" for ")
        };

        let has_owner = item
            .tokens()
            .take_while(|token| !token.text().contains(['(', '<', '=']))
            .any(|it| matches!(it, Token::Type(_)));
        if !(is_generated && is_member && is_in_trait_impl && has_owner) {
            listing.insert(without_private_paths(item, &modules));
        }
    }

    let implied: Vec<_> = listing
        .iter()
        .filter_map(|item| implied_conversion(item, &listing))
        .collect();
    listing.extend(implied);
    Ok(listing)
}

/// A select converts from the ids of all its entities by one generic impl, which stands for an impl for each.
fn implied_conversion(item: &str, listing: &BTreeSet<String>) -> Option<String> {
    let (select, entity) = item.strip_prefix("impl InSelect<")?.split_once("> for ")?;
    let generic = format!("impl<__E: InSelect<{select}>> From<Id<__E>> for {select}");
    listing
        .contains(&generic)
        .then(|| format!("impl From<Id<{entity}>> for {select}"))
}

/// A type may move from one private module to another.
fn without_private_paths(item: &PublicItem, public_modules: &HashSet<&str>) -> String {
    let mut text = String::new();
    let mut tokens = item.tokens().peekable();
    while let Some(token) = tokens.next() {
        let is_private =
            matches!(token, Token::Identifier(name) if !public_modules.contains(name.as_str()));
        if !is_private || tokens.next_if(|next| next.text() == "::").is_none() {
            text += token.text();
        }
    }
    text
}
