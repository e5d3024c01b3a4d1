//! Every test that goes through the public API or the binary. One program links faster than many.

mod bargaining;
mod command_line;
mod economies;
mod explanations;
mod files;
mod limits;
mod margins;
mod peers;
mod proofs;
mod simulations;
