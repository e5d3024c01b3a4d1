//! Refuses work that cannot fit in memory, so that the answer is a message and not a kill.

use crate::error::{Error, Result};

/// The number after `label` in one of the kernel's text files.
fn figure(file: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    let line = text.lines().find_map(|line| line.strip_prefix(label))?;
    line.split_whitespace().next()?.parse().ok()
}

/// Bytes that this process can still take, where the system says (Linux).
fn available() -> Option<u64> {
    let used = |label| figure("/proc/self/status", label).unwrap_or(0) * 1024;
    let left = |cap: Option<u64>, label| cap.map(|cap| cap.saturating_sub(used(label)));
    [
        figure("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes * 1024),
        left(figure("/proc/self/limits", "Max address space"), "VmSize:"),
        left(figure("/proc/self/limits", "Max data size"), "VmData:"),
        left(figure("/sys/fs/cgroup/memory.max", ""), "VmRSS:"),
        left(
            figure("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
            "VmRSS:",
        ),
    ]
    .into_iter()
    .flatten()
    .min()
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
