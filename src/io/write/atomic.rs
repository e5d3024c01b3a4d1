//! Writing files so that a failure leaves the old ones whole, and no input is overwritten.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// A set of files that appear only when all of them have been written.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let mut files = coopnet::io::OutputFiles::protecting(["model.yaml"]);
/// files.write(folder.path().join("answer.txt"), |out| Ok(out.write_all(b"sustainable")?))?;
/// files.commit()?;
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct OutputFiles {
    inputs: Vec<PathBuf>,
    written: Vec<(NamedTempFile, PathBuf)>,
}

impl OutputFiles {
    /// Files that may not replace any of `inputs`, nor be a table of an input folder.
    pub fn protecting(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let inputs = inputs
            .into_iter()
            .filter_map(|input| input.as_ref().canonicalize().ok());
        Self {
            inputs: inputs.collect(),
            written: Vec::new(),
        }
    }

    /// Checks that `path` is no input, so that a long run need not fail at its end.
    ///
    /// # Errors
    /// If it is one.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<()> {
        let target = resolve(path.as_ref());
        let name = target
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let is_table = ["entities.csv", "links.csv", "plans.csv"].contains(&name.as_str());
        let covers = |input: &PathBuf| {
            let tables = crate::io::read::folder::locate(input).unwrap_or_default();
            *input == target
                || is_table && target.parent() == Some(input)
                || tables
                    .iter()
                    .flatten()
                    .any(|table| resolve(table) == target)
        };
        match self.inputs.iter().any(covers) {
            true => {
                Err(Error::invalid("this is an input", "write to another path")
                    .in_file(path.as_ref()))
            }
            false => Ok(()),
        }
    }

    /// Writes one file beside its final place.
    ///
    /// # Errors
    /// If `path` is an input, `fill` fails or the file cannot be written.
    pub fn write<T>(
        &mut self,
        path: impl AsRef<Path>,
        fill: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<T> {
        let path = path.as_ref();
        self.check(path)?;
        self.stage(path, fill).map_err(|error| error.in_file(path))
    }

    fn stage<T>(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<T> {
        let existing = fs::metadata(path).ok();
        // A device or pipe cannot be replaced, only written to.
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            return buffered(fs::OpenOptions::new().write(true).open(path)?, fill);
        }
        let target = resolve(path);
        let create = |path: &Path| fs::File::create_new(path);
        let file = tempfile::Builder::new().make_in(folder_of(&target), create)?;
        let value = buffered(file.as_file(), fill)?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.as_file().sync_all()?;
        self.written.push((file, target));
        Ok(value)
    }

    /// Moves every file into place.
    ///
    /// # Errors
    /// If one cannot be renamed.
    pub fn commit(self) -> Result<()> {
        for (file, target) in self.written {
            file.persist(&target)
                .map_err(|failure| Error::from(io::Error::from(failure)).in_file(&target))?;
        }
        Ok(())
    }
}

fn buffered<T>(file: impl Write, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut out = BufWriter::new(file);
    let value = fill(&mut out)?;
    out.flush()?;
    Ok(value)
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// The path with links followed, whether or not the file exists yet.
fn resolve(path: &Path) -> PathBuf {
    let in_folder = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize()
        .ok()
        .or_else(in_folder)
        .unwrap_or_else(|| path.into())
}
