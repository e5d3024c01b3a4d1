//! A file that has no name while it is written, so that an interrupted run leaves nothing behind.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

#[derive(Debug)]
pub(super) struct Staged {
    pub file: File,
    pub target: PathBuf,
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

impl Staged {
    pub fn new(target: PathBuf) -> io::Result<Self> {
        let folder = folder_of(&target);
        Ok(Self {
            file: unnamed::create(folder).or_else(|_| tempfile::tempfile_in(folder))?,
            target,
        })
    }

    /// Gives the file a passing name beside its target, and renames that. Where it cannot be named,
    /// it is copied.
    pub fn commit(&mut self) -> io::Result<()> {
        let permissions = fs::metadata(&self.target).ok().map(|old| old.permissions());
        let keep_permissions = |file: &File| {
            permissions
                .clone()
                .map_or(Ok(()), |old| file.set_permissions(old))
        };
        keep_permissions(&self.file)?;

        let name = |path: &Path| {
            unnamed::link(&self.file, path).or_else(|_| {
                let mut copy = File::create_new(path)?;
                keep_permissions(&copy)?;
                self.file.rewind()?;
                io::copy(&mut self.file, &mut copy)?;
                copy.sync_all()
            })
        };
        let named = tempfile::Builder::new().make_in(folder_of(&self.target), name)?;
        Ok(named.into_temp_path().persist(&self.target)?)
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    /// Before the umask, as for any new file.
    const READ_AND_WRITE: u32 = 0o666;

    pub fn create(folder: &Path) -> io::Result<File> {
        Ok(rustix::fs::open(
            folder,
            OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC,
            Mode::from_raw_mode(READ_AND_WRITE),
        )?
        .into())
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(
            CWD,
            format!("/proc/self/fd/{}", file.as_raw_fd()),
            CWD,
            path,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
