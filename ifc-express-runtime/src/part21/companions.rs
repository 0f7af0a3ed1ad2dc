//! The files that lie beside a model in its zip archive, such as its textures.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::archives::{files_in, model_entry};
use crate::Result;

/// The files of one archive beside its model.
pub struct Companions {
    archive: ZipArchive<File>,
    model_name: String,
    files: Vec<(usize, String)>,
}

impl Companions {
    /// None unless the file is a zip archive with more than a model.
    pub fn of(path: &Path) -> Option<Self> {
        let mut archive = ZipArchive::new(File::open(path).ok()?).ok()?;
        let model = model_entry(&mut archive).ok()?;
        let (mut models, files): (Vec<_>, Vec<_>) = files_in(&mut archive)
            .ok()?
            .into_iter()
            .partition(|file| file.0 == model);

        let model_name = models.pop()?.1;
        (!files.is_empty()).then_some(Self {
            archive,
            model_name,
            files,
        })
    }

    /// Their names in the archive.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|(_, name)| name.as_str())
    }

    /// Writes an archive of a model and all these files. The model keeps its old name, since paths start from there.
    /// Gives the names that two archives had; the first file of each is taken.
    pub fn write_with(
        all: &mut [Self],
        file: &mut File,
        write_model: &dyn Fn(&mut dyn io::Write) -> Result<()>,
    ) -> io::Result<Vec<String>> {
        let mut writer = ZipWriter::new(file);
        let model_name = all.first().map_or("model.ifc", |first| &first.model_name);
        writer.start_file(model_name, SimpleFileOptions::default())?;
        write_model(&mut writer).map_err(io::Error::other)?;

        let mut written = BTreeSet::new();
        let mut repeated = Vec::new();
        for Self { archive, files, .. } in all {
            for (index, name) in files {
                if written.insert(name.clone()) {
                    writer.raw_copy_file(archive.by_index_raw(*index)?)?;
                } else {
                    repeated.push(name.clone());
                }
            }
        }
        writer.finish()?;
        Ok(repeated)
    }
}
