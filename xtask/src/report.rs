//! What `ifc-express validate --format json` prints.

use anyhow::Result;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Report {
    pub instances: usize,
    pub unchecked: usize,
    pub findings: Vec<Finding>,
}

#[derive(Deserialize)]
pub struct Finding {
    severity: String,
    pub kind: String,
    pub rule: Option<String>,
    pub instance: Option<u64>,
    pub message: String,
    pub schema_fault: Option<String>,
}

impl Report {
    pub fn parse_all(output: &str) -> Result<Vec<Self>> {
        output
            .lines()
            .map(|line| Ok(serde_json::from_str(line)?))
            .collect()
    }

    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings
            .iter()
            .filter(|finding| finding.severity == "error")
    }
}
