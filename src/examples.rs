//! The models of `models/`, built in so that an installed binary has them.

/// A small, commented model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// The name that [`example`] takes.
    pub name: &'static str,
    /// The model as YAML.
    pub text: &'static str,
    /// The table that goes with it, as CSV.
    rows: Option<&'static str>,
}

impl Example {
    /// The table of rows that goes with it, as CSV.
    ///
    /// # Errors
    /// If it has none.
    pub fn table(&self) -> crate::Result<&'static str> {
        let with_rows = examples().iter().filter(|example| example.rows.is_some());
        self.rows.ok_or_else(|| {
            crate::Error::unknown(
                "example with rows",
                self.name,
                with_rows.map(|example| example.name),
            )
        })
    }

    /// What it shows, in one line.
    pub fn summary(&self) -> &'static str {
        self.text
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("# ")
    }
}

macro_rules! built_in {
    ($name:literal) => {
        Example {
            name: $name,
            text: include_str!(concat!("../models/", $name, ".yaml")),
            rows: None,
        }
    };
    ($name:literal with rows) => {
        Example {
            rows: Some(include_str!(concat!("../models/", $name, ".csv"))),
            ..built_in!($name)
        }
    };
}

/// Every built-in model.
pub fn examples() -> &'static [Example] {
    &[
        built_in!("paper-figure2"),
        built_in!("paper-figure3"),
        built_in!("energy"),
        built_in!("bandwidth"),
        built_in!("plants"),
        built_in!("barter"),
        built_in!("microgrid"),
        built_in!("call-centre"),
        built_in!("community"),
        built_in!("community-battery" with rows),
        built_in!("radios"),
        built_in!("staffing"),
        built_in!("island" with rows),
    ]
}

/// The built-in model of this name.
///
/// # Errors
/// If there is none. The error gives the nearest name.
pub fn example(name: &str) -> crate::Result<Example> {
    let bare = name.strip_suffix(".yaml").unwrap_or(name);
    let found = examples()
        .iter()
        .find(|example| example.name == bare)
        .copied();
    found.ok_or_else(|| {
        crate::Error::unknown(
            "example",
            name,
            examples().iter().map(|example| example.name),
        )
    })
}
