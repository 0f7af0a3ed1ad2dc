//! One change between two releases, with its verdicts and the reasons for them.

use std::fmt;

/// What happened to a declaration, or to a part of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the new release has it.
    Added,
    /// Only the old release has it.
    Removed,
    /// It has another name. No schema says so: this is inferred from structure.
    Renamed,
    /// Another schema declares it. For an attribute: another entity does, or others come or go before it.
    Moved,
    /// It differs in another way.
    Changed,
}

/// One difference between two releases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub(super) kind: ChangeKind,
    pub(super) subject: &'static str,
    pub(super) path: String,
    pub(super) old: Option<String>,
    pub(super) new: Option<String>,
    pub(super) breaks_data: bool,
    pub(super) breaks_api: bool,
    pub(super) reason: String,
    pub(super) affects: Vec<String>,
    pub(super) reasons: Reasons,
}

/// What a change's reason is put together from, once its verdicts stand.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Reasons {
    pub(super) data: Vec<String>,
    pub(super) api: Vec<String>,
    pub(super) harmless: Option<&'static str>,
}

impl Change {
    /// What happened.
    pub fn kind(&self) -> ChangeKind {
        self.kind
    }

    /// What it happened to: `entity`, `type`, `attribute`, `supertype`, `item`, `member`, `rule`, `function`,
    /// `procedure`, `constant` or `schema`.
    pub fn subject(&self) -> &str {
        self.subject
    }

    /// Such as `IfcActorRole.Role`: the new name, or the old one for a removal.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What it was; for a rename, the old name.
    pub fn before(&self) -> Option<&str> {
        self.old.as_deref()
    }

    /// What it is; for a rename, the new name.
    pub fn after(&self) -> Option<&str> {
        self.new.as_deref()
    }

    /// Whether a file that is valid under the old release can be invalid under the new one.
    pub fn breaks_data(&self) -> bool {
        self.breaks_data
    }

    /// Whether Rust that compiles against the old release's crate can fail to against the new one's.
    pub fn breaks_api(&self) -> bool {
        self.breaks_api
    }

    /// Why it breaks what it does, or nothing, in a line.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The subtypes that the change reaches.
    pub fn affects(&self) -> &[String] {
        &self.affects
    }

    pub(super) fn new(kind: ChangeKind, subject: &'static str, path: impl Into<String>) -> Self {
        Self {
            kind,
            subject,
            path: path.into(),
            old: None,
            new: None,
            breaks_data: false,
            breaks_api: false,
            reason: String::new(),
            affects: Vec::new(),
            reasons: Reasons::default(),
        }
    }

    pub(super) fn from(self, old: impl Into<String>) -> Self {
        Self {
            old: Some(old.into()),
            ..self
        }
    }

    pub(super) fn to(self, new: impl Into<String>) -> Self {
        Self {
            new: Some(new.into()),
            ..self
        }
    }

    pub(super) fn breaking_data(mut self, breaks: bool, why: &str) -> Self {
        if breaks {
            self.breaks_data = true;
            self.reasons.data.push(why.to_owned());
        }
        self
    }

    /// How it would break the API. Whether it does is for [`Comparison::judge_api`] to say.
    pub(super) fn breaking_api(mut self, may_break: bool, how: &str) -> Self {
        if may_break {
            self.reasons.api.push(how.to_owned());
        }
        self
    }

    /// The reason that stands if it breaks nothing.
    pub(super) fn otherwise(mut self, why: &'static str) -> Self {
        self.reasons.harmless = Some(why);
        self
    }

    pub(super) fn settle_reason(&mut self) {
        let Reasons {
            mut data,
            api,
            harmless,
        } = std::mem::take(&mut self.reasons);

        if self.breaks_api {
            data.extend(api);
        }

        self.reason = if data.is_empty() {
            harmless.unwrap_or("files and code stay valid").into()
        } else {
            data.join("; ")
        };
    }
}

/// Prints the name in lower case, as the JSON has it.
impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["added", "removed", "renamed", "moved", "changed"][*self as usize])
    }
}
