//! Writing files so that a failure leaves the old ones whole, and no input is overwritten.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use super::staging::{Staged, folder_of};
use crate::error::{Error, Result};

/// As many links as the system follows.
const MOST_LINKS: usize = 40;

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
    written: Vec<Staged>,
}

impl OutputFiles {
    /// Files that may not replace any of `inputs`, nor be a table of an input folder. The input `-`
    /// stands for the file behind standard input, where the system says which that is.
    pub fn protecting(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let behind = |input: &Path| match input == Path::new("-") {
            true => Path::new("/dev/stdin")
                .canonicalize()
                .ok()
                .filter(|file| file.is_file()),
            false => input.canonicalize().ok(),
        };
        Self {
            inputs: inputs
                .into_iter()
                .filter_map(|input| behind(input.as_ref()))
                .collect(),
            written: Vec::new(),
        }
    }

    /// Checks that `path` is no input, so that a long run need not fail at its end.
    ///
    /// # Errors
    /// If it is one.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<()> {
        let target = resolve(path.as_ref());

        // Renaming over a file needs no right to write to it, so the mark would protect nothing.
        if fs::metadata(&target)
            .is_ok_and(|found| found.is_file() && found.permissions().readonly())
        {
            return Err(Error::invalid(
                "the file is read-only",
                "write to another path, or make it writable",
            )
            .in_file(path.as_ref()));
        }

        let name = target
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let is_table = name
            .strip_suffix(".csv")
            .is_some_and(|table| crate::io::read::folder::TABLES.contains(&table));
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

    /// Checks each of `paths`, and that no two are one file.
    ///
    /// # Errors
    /// If one is an input, or is named twice.
    pub fn check_all(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
        let mut targets = Vec::new();
        for path in paths {
            let path = path.as_ref();
            let target = if path == Path::new("-") {
                path.into()
            } else {
                self.check(path).map(|()| resolve(path))?
            };
            if targets.contains(&target) && target != Path::new("/dev/null") {
                return Err(named_twice(path));
            }
            targets.push(target);
        }
        Ok(())
    }

    /// Writes one file, which has no name until [`Self::commit`].
    ///
    /// # Errors
    /// If `path` is an input or has been written, `fill` fails, or the file cannot be written.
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
        // A device, a pipe or an open descriptor cannot be replaced, only added to.
        if is_descriptor(path) || fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return buffered(&File::options().append(true).open(path)?, fill);
        }

        let target = resolve(path);
        if self.written.iter().any(|staged| staged.target == target) {
            return Err(named_twice(path));
        }
        let staged = Staged::new(target)?;
        let value = buffered(&staged.file, fill)?;
        staged.file.sync_all()?;
        self.written.push(staged);
        Ok(value)
    }

    /// Moves every file into place.
    ///
    /// # Errors
    /// If one cannot be given its name.
    pub fn commit(self) -> Result<()> {
        self.written.into_iter().try_for_each(|mut staged| {
            staged
                .commit()
                .map_err(|error| Error::from(error).in_file(&staged.target))
        })
    }
}

fn named_twice(path: &Path) -> Error {
    let name = if path == Path::new("-") {
        Path::new("standard output")
    } else {
        path
    };
    Error::invalid("two outputs have this path", "give each its own").in_file(name)
}

/// Makes the folder for some tables.
pub(super) fn create_folder(folder: &Path) -> Result<()> {
    if folder == Path::new("-") {
        return Err(Error::invalid(
            "several tables cannot go to standard output",
            "name a folder",
        ));
    }
    fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder))
}

fn buffered<T>(file: &File, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let mut out = BufWriter::new(file);
    let value = fill(&mut out)?;
    out.flush()?;
    Ok(value)
}

/// The path, and then what each link on the way points to, whether or not the last exists.
fn followed(path: &Path) -> impl Iterator<Item = PathBuf> {
    let in_folder = |path: &Path| {
        folder_of(path)
            .canonicalize()
            .ok()
            .zip(path.file_name())
            .map_or(path.into(), |(folder, name)| folder.join(name))
    };
    let next =
        move |path: &PathBuf| Some(in_folder(&folder_of(path).join(fs::read_link(path).ok()?)));
    std::iter::successors(Some(in_folder(path)), next).take(MOST_LINKS)
}

fn resolve(path: &Path) -> PathBuf {
    path.canonicalize()
        .ok()
        .or_else(|| followed(path).last())
        .unwrap_or_else(|| path.into())
}

/// Whether it leads through a name such as `/dev/stdout`, which stands for a file that is already open.
fn is_descriptor(path: &Path) -> bool {
    followed(path).any(|step| {
        step.starts_with("/dev/fd") || step.starts_with("/proc") && folder_of(&step).ends_with("fd")
    })
}
