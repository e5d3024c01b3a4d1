//! The picture of the graph: what each entity needs and has, and what each link carries.
//!
//! `scene` chooses what is drawn, `layout` and `stress` place it, `view` styles it, `labels` finds room
//! for the words, and `drawing` writes SVG.
//! `network.js` adds pan, zoom, search and a choice of commodity.

mod drawing;
mod labels;
mod layout;
mod scene;
mod stress;
mod view;

pub(super) use drawing::{SCRIPT, figure};

type Position = [f64; 2];
