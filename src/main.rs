//! The `coopnet` command.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[path = "cli/allocator.rs"]
mod allocator;
mod cli;

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    allocator::prepare();
    cli::run(std::env::args_os()).into()
}
