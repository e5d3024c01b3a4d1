//! Refuses work that cannot fit in memory, so that the answer is a message and not a kill.

use std::path::Path;

use crate::error::{Error, Result};

/// The number after `label` in one of the kernel's text files.
fn figure(file: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    let line = text.lines().find_map(|line| line.strip_prefix(label))?;
    line.split_whitespace().next()?.parse().ok()
}

/// One of this process's sizes, in bytes.
fn own_size(label: &str) -> Option<u64> {
    figure("/proc/self/status", label).map(|kilobytes| kilobytes * 1024)
}

/// The most memory that this process has held at once, in bytes, where the system says (Linux).
pub fn peak_memory() -> Option<u64> {
    own_size("VmHWM:")
}

/// The least limit of the control groups in `membership` and of those above them. Each line has an
/// id, the controllers and a path. Version 2 lists no controllers.
fn group_limit(membership: &str, mount: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => (mount.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups
            .filter_map(|group| figure(root.join(group).join(file), ""))
            .min()
    };
    membership.lines().filter_map(limit).min()
}

/// Bytes that this process can still take, where the system says (Linux).
fn available() -> Option<u64> {
    let left = |cap: Option<u64>, label| Some(cap?.saturating_sub(own_size(label).unwrap_or(0)));
    let membership = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = [
        figure("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes * 1024),
        left(figure("/proc/self/limits", "Max address space"), "VmSize:"),
        left(figure("/proc/self/limits", "Max data size"), "VmData:"),
        left(
            group_limit(&membership, Path::new("/sys/fs/cgroup")),
            "VmRSS:",
        ),
    ];
    limits.into_iter().flatten().min()
}

/// Fails if `task`, which takes about `bytes` more, would not fit.
pub(crate) fn require(bytes: usize, task: &str) -> Result<()> {
    const TRIVIAL: usize = 16 << 20;
    match (bytes > TRIVIAL).then(available).flatten() {
        Some(free) if free < bytes as u64 => Err(Error::limit(
            format!(
                "{task} needs about {} MB of memory, and {} MB are free",
                bytes >> 20,
                free >> 20
            ),
            "use a smaller input or raise the memory limit",
        )),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_group_above_the_process_counts() {
        let mount = tempfile::tempdir().unwrap();
        let files = [
            ("slurm/memory.max", "9000"),
            ("slurm/job/memory.max", "4000"),
            ("slurm/job/step/memory.max", "max"),
            ("other/memory.max", "1"),
            ("memory/old/memory.limit_in_bytes", "700"),
        ];
        for (name, limit) in files {
            let path = mount.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, limit).unwrap();
        }

        assert_eq!(
            group_limit("0::/slurm/job/step\n", mount.path()),
            Some(4000)
        );
        assert_eq!(
            group_limit("5:cpu:/other\n4:memory:/old/task\n", mount.path()),
            Some(700)
        );
        assert_eq!(group_limit("0::/\n", mount.path()), None);
    }
}
