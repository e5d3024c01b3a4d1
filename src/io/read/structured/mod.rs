//! A YAML or JSON document to a model.
//!
//! | module | job |
//! | --- | --- |
//! | `assets` | Stores, schedules and investments in a document |
//! | `fields` | The maps, lists and amounts that a model's document is made of |
//! | `model` | The top of a document, its entities and its links |

mod assets;
mod fields;
mod model;

pub(super) use model::model;
