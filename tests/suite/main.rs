//! Every test that goes through the public API or the binary. One program links faster than many.

#[path = "../saved/api-1.rs"]
#[rustfmt::skip]
mod api_1;
#[path = "../saved/api-2.rs"]
#[rustfmt::skip]
mod api_2;
#[path = "../saved/api-3.rs"]
#[rustfmt::skip]
mod api_3;

mod addresses;
mod audit;
mod bargaining;
mod batches;
mod bills;
mod claims;
mod command_line;
mod controllers;
mod corners;
mod cut_short;
mod deals;
mod designs;
mod desk;
mod economies;
mod explanations;
mod exports;
mod files;
mod forgeries;
mod games;
mod graphs;
mod joint;
mod layers;
mod limits;
mod margins;
mod networks;
mod outputs;
mod peers;
mod pools;
mod proofs;
mod queues;
mod remedies;
mod runs;
mod scenarios;
mod shapes;
mod shares;
mod simulations;
mod slopes;
mod storage;
mod tables;
mod ties;
mod times;
mod topologies;
mod towns;
