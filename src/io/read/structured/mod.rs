//! A YAML or JSON document to a model.

mod assets;
mod fields;
mod model;

pub(super) use model::model;
