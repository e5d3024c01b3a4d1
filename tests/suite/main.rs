//! Every test that goes through the public API or the binary. One program links faster than many.

#[path = "../saved/api-1.rs"]
#[rustfmt::skip]
mod api_1;
mod bargaining;
mod command_line;
mod desk;
mod economies;
mod explanations;
mod exports;
mod files;
mod games;
mod graphs;
mod limits;
mod margins;
mod networks;
mod outputs;
mod peers;
mod proofs;
mod scenarios;
mod shares;
mod simulations;
mod tables;
