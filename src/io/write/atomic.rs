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
    stale: Vec<PathBuf>,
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
            ..Self::default()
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

    /// Checks that a file can be made at `path`, or if it `is_folder`, in it.
    ///
    /// # Errors
    /// If it cannot, for want of a folder or of the right to write.
    pub fn check_writable(path: impl AsRef<Path>, is_folder: bool) -> Result<()> {
        let path = path.as_ref();
        let found = fs::metadata(path).ok();
        let attempt = match found {
            _ if path == Path::new("-") || descriptor(path).is_some() => return Ok(()),
            Some(found) if found.is_dir() != is_folder => Err(Error::invalid(
                if is_folder {
                    "this is a file, and a folder is needed"
                } else {
                    "this is a folder, and a file is needed"
                },
                "write to another path",
            )),
            Some(found) if !found.is_file() && !is_folder => return Ok(()),
            // The folders that are missing will be made.
            _ if is_folder => Staged::new(
                path.ancestors()
                    .find(|above| above.exists())
                    .unwrap_or(Path::new("."))
                    .join("table"),
            )
            .map_err(Error::from),
            _ => Staged::new(resolve(path)).map_err(Error::from),
        };
        attempt.map(drop).map_err(|error| error.in_file(path))
    }

    /// Deletes what an earlier run left at `path`, once the new files are in place.
    pub(super) fn remove_stale(&mut self, path: PathBuf) {
        if self
            .written
            .iter()
            .all(|staged| staged.target != resolve(&path))
            && self.check(&path).is_ok()
        {
            self.stale.push(path);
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
            let target =
                if path == Path::new("-") || descriptor(path).is_some_and(|number| number == "1") {
                    "-".into()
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
        // To open these again would give them a second position in the file.
        match descriptor(path).as_ref().and_then(|number| number.to_str()) {
            Some("1") => return buffered(std::io::stdout(), fill),
            Some("2") => return buffered(std::io::stderr(), fill),
            _ => {}
        }
        // A device, a pipe or an open descriptor cannot be replaced, only added to.
        if descriptor(path).is_some() || fs::metadata(path).is_ok_and(|found| !found.is_file()) {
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
        })?;
        let mut stale = self.stale.into_iter().filter(|path| path.is_file());
        stale.try_for_each(|path| {
            fs::remove_file(&path).map_err(|error| Error::from(error).in_file(&path))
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

fn buffered<T>(file: impl Write, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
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

/// The number of a file that is already open, if the path leads through a name such as `/dev/stdout`.
fn descriptor(path: &Path) -> Option<std::ffi::OsString> {
    let is_descriptor = |step: &PathBuf| {
        step.starts_with("/dev/fd") || step.starts_with("/proc") && folder_of(step).ends_with("fd")
    };
    followed(path)
        .find(is_descriptor)?
        .file_name()
        .map(Into::into)
}
