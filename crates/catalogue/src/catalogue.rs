//! Getting a published file: from the cache, or else by a download.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use ifc_express_runtime::building::{SetTemplate, Templates};
use ifc_express_runtime::tooling::NameMatch;
use ifc_express_schema::compiled::recall_in;
use ifc_express_schema::files::{decode, read_bytes};
use ifc_express_schema::source::Source;
use ifc_express_schema::{Diagnostic, Error, Schema};

use crate::cache::Cache;
use crate::download::Published;
use crate::entries::{Entry, TEMPLATES};

/// Starts the name of a file that a user added and the catalogue lacks. The name of its schema follows.
const ADDED: &str = "added-";

/// Something that a user should hear of, though the work goes on.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice<'a> {
    /// A download starts.
    Downloading(&'a str),
    /// The result may not be what the user expects.
    Warning(&'a str),
    /// A user's own schema or rules have something wrong.
    Diagnostic(&'a Diagnostic),
}

/// A row of [`Catalogue::list`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// The name to ask for it by.
    pub name: String,
    /// `built in`, `at hand`, `to download` or `added`.
    pub state: &'static str,
    /// The schema that it declares, or that its templates are for.
    pub holds: String,
}

/// The published schemas and templates, with the cache that keeps them. It downloads only after [`Self::online`].
///
/// ```
/// use ifc_express_catalogue::Catalogue;
///
/// let built_in = Catalogue::new().schema(&["IFC151"])?;
/// assert_eq!(built_in.name(), "IFC151");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Catalogue {
    folder: Option<PathBuf>,
    is_online: bool,
    listener: Arc<dyn Fn(Notice) + Send + Sync>,
}

impl Default for Catalogue {
    fn default() -> Self {
        Self {
            folder: None,
            is_online: false,
            listener: Arc::new(|_| {}),
        }
    }
}

impl Catalogue {
    /// With the usual cache, and offline.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets it download what is not at hand, unless `IFC_EXPRESS_OFFLINE` is set.
    #[must_use]
    pub fn online(self, is_online: bool) -> Self {
        let is_forbidden = env::var("IFC_EXPRESS_OFFLINE")
            .is_ok_and(|value| !["", "0", "false"].contains(&&*value));
        Self {
            is_online: is_online && !is_forbidden,
            ..self
        }
    }

    /// Keeps the cache in this folder.
    #[must_use]
    pub fn cache_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: Some(folder.into()),
            ..self
        }
    }

    /// Calls `listener` for each download and warning.
    #[must_use]
    pub fn on_notice(self, listener: impl Fn(Notice) + Send + Sync + 'static) -> Self {
        Self {
            listener: Arc::new(listener),
            ..self
        }
    }

    pub(crate) fn tell(&self, notice: Notice) {
        (self.listener)(notice);
    }

    /// The folder that keeps what was downloaded or added.
    pub fn cache(&self) -> Result<Cache, Error> {
        self.folder
            .clone()
            .map_or_else(Cache::locate, |folder| Ok(Cache(folder)))
    }

    /// A file that has changed since it was stored counts as missing.
    fn stored(&self, file: &Published) -> Option<Vec<u8>> {
        fs::read(self.cache().ok()?.path_of(&file.file_name))
            .ok()
            .filter(|bytes| file.is(bytes))
    }

    pub(crate) fn has(&self, entry: &Entry) -> bool {
        self.stored(&entry.file()).is_some()
    }

    /// The entry whose text this file is. One that is named as in the cache was checked when it was read or downloaded.
    pub(crate) fn entry_of(&self, path: &Path) -> Option<&'static Entry> {
        let cache = self.cache().ok();
        let is_cached = |entry: &&Entry| {
            cache
                .as_ref()
                .is_some_and(|cache| cache.path_of(&entry.file().file_name) == path)
        };
        Entry::all()
            .find(is_cached)
            .or_else(|| Entry::of_file(path))
    }

    pub(crate) fn source(&self, entry: &Entry) -> Result<Arc<Source>, Error> {
        let file = entry.file();
        let bytes = self.bytes_of(&file, &format!("the schema {}", entry.name))?;
        let cache = self.cache()?;
        let source = decode(&cache.path_of(&file.file_name), &bytes)?;
        cache.keep_compiled(&source);
        Ok(source)
    }

    fn bytes_of(&self, file: &Published, what: &str) -> Result<Vec<u8>, Error> {
        if let Some(bytes) = self.stored(file) {
            return Ok(bytes);
        }

        let address = file.shown_address();
        let downloaded = if self.is_online {
            let name = file.file_name.trim_end_matches(".exp");
            self.tell(Notice::Downloading(&format!(
                "{name} ({} kB), once, from {address}",
                file.bytes / 1000
            )));
            file.download()
        } else {
            Err("it is not in the cache, and the command is offline".to_owned())
        };
        let bytes = downloaded.map_err(|cause| {
            let remedy = "Save that file by other means, and run: ifc-express schemas add FILE";
            Error::usage(format!(
                "cannot get {what}: {cause}\nIts address is {address}\n{remedy}"
            ))
        })?;

        if let Err(error) = self
            .cache()
            .and_then(|cache| cache.store(&file.file_name, &bytes))
        {
            let cause = error.to_string().replace('\n', "; ");
            self.tell(Notice::Warning(&format!(
                "the download cannot be kept for the next run: {cause}"
            )));
        }
        Ok(bytes)
    }

    /// The standard property and quantity sets for the schema of this name, such as `IFC4`.
    pub fn templates(&self, schema: &str) -> Result<Templates, Error> {
        let edition = Entry::for_argument(schema).map(|entry| entry.last_edition().name);
        let Some(entry) = TEMPLATES.iter().find(|entry| Some(entry.schema) == edition) else {
            return Err(Error::usage(format!(
                "there are standard property sets for IFC2X3, IFC4 and IFC4X3, not for {schema}"
            )));
        };

        let bytes = self.bytes_of(
            &entry.file(),
            &format!("the property sets of {}", entry.schema),
        )?;
        let read = || -> Result<Vec<SetTemplate>, String> {
            let templates =
                Templates::from_reader(&bytes[..]).map_err(|error| error.to_string())?;
            Ok(templates.iter().cloned().collect())
        };

        // The bytes have the sum that this build knows for the file, so its name stands for them.
        let sets = match self.cache() {
            Ok(cache) => recall_in(&cache.compiled(), entry.file_name, read),
            Err(_) => read(),
        };
        sets.map(Templates::from_iter)
            .map_err(|cause| Error::usage(format!("{}: {cause}", entry.file_name)))
    }

    /// Makes sure that a schema or a file of templates is at hand, and gives its name in the catalogue.
    pub fn fetch(&self, name: &str) -> Result<&'static str, Error> {
        let (file, found) = if let Some(entry) = TEMPLATES
            .iter()
            .find(|entry| stem(entry.file_name).eq_ignore_ascii_case(stem(name)))
        {
            (entry.file(), stem(entry.file_name))
        } else if let Some(entry) = Entry::for_argument(name) {
            (entry.file(), entry.name)
        } else {
            return Err(Error::usage(format!(
                "the catalogue has no `{name}`; `ifc-express schemas list` shows what it has"
            )));
        };

        // Here the whole point is to keep it, so a cache that cannot be written is a failure.
        let bytes = self.bytes_of(&file, &format!("the schema {found}"))?;
        if self.stored(&file).is_none() {
            self.cache()?.store(&file.file_name, &bytes)?;
        }
        Ok(found)
    }

    /// Keeps a copy of a schema, or of published templates. One that the catalogue lacks has the state `added`, and
    /// serves the models whose header names its schema.
    pub fn add(&self, path: impl AsRef<Path>) -> Result<Listing, Error> {
        let path = path.as_ref();
        let bytes = read_bytes(path)?;

        let mut published = Entry::all()
            .map(Entry::file)
            .chain(TEMPLATES.iter().map(|entry| entry.file()));
        let (file_name, name, state) = match published.find(|file| file.is(&bytes)) {
            Some(file) => (
                file.file_name.clone(),
                stem(&file.file_name).to_owned(),
                "at hand",
            ),
            None => {
                let name = Schema::from_sources(vec![decode(path, &bytes)?], &[])?
                    .name()
                    .to_owned();
                (
                    format!("{ADDED}{}.exp", name.to_ascii_uppercase()),
                    name,
                    "added",
                )
            }
        };

        self.cache()?.store(&file_name, &bytes)?;
        Ok(Listing {
            holds: name.clone(),
            name,
            state,
        })
    }

    /// The published schemas and templates, and the schemas that were added.
    pub(crate) fn cached_listings(&self) -> Result<Vec<Listing>, Error> {
        let state = |file| {
            if self.stored(&file).is_some() {
                "at hand"
            } else {
                "to download"
            }
        };
        let mut rows = Vec::new();

        for entry in Entry::all() {
            rows.push(Listing {
                name: entry.name.to_owned(),
                state: state(entry.file()),
                holds: entry.declares.to_owned(),
            });
        }

        for entry in TEMPLATES {
            let holds = format!("property sets of {}", entry.schema);
            rows.push(Listing {
                name: stem(entry.file_name).to_owned(),
                state: state(entry.file()),
                holds,
            });
        }

        for (name, _) in self.added()? {
            rows.push(Listing {
                holds: name.clone(),
                name,
                state: "added",
            });
        }
        Ok(rows)
    }

    /// The name of each added schema, and its file.
    fn added(&self) -> Result<Vec<(String, PathBuf)>, Error> {
        let schema_in = |path: &Path| {
            Some(
                path.file_name()?
                    .to_str()?
                    .strip_prefix(ADDED)?
                    .strip_suffix(".exp")?
                    .to_owned(),
            )
        };

        Ok(self
            .cache()?
            .files()
            .into_iter()
            .filter_map(|path| Some((schema_in(&path)?, path)))
            .collect())
    }

    pub(crate) fn added_for(&self, header_name: &str) -> Option<PathBuf> {
        let fits = self
            .added()
            .ok()?
            .into_iter()
            .map(|(schema, path)| (NameMatch::of(header_name, &schema), path));
        fits.max()
            .filter(|(fit, _)| *fit != NameMatch::Different)
            .map(|(_, path)| path)
    }
}

fn stem(file_name: &str) -> &str {
    file_name.split('.').next().unwrap_or(file_name)
}
