//! Every check that needs nothing but Rust.

use anyhow::{Result, ensure};

use crate::codegen;
use crate::project::{cargo, root};

const STEPS: [&str; 4] = [
    "fmt --check",
    "clippy --workspace --all-targets -- -D warnings",
    "test --workspace",
    "doc --workspace --no-deps",
];

pub fn run() -> Result<()> {
    codegen::run(true)?;
    for step in STEPS {
        let status = cargo(root())
            .args(step.split(' '))
            .env("RUSTDOCFLAGS", "-D warnings")
            .status()?;
        ensure!(status.success(), "`cargo {step}` failed");
    }
    Ok(())
}
