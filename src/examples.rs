//! The models of `models/`, built in so that an installed binary has them.

/// A small, commented model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// The name that [`example`] takes.
    pub name: &'static str,
    /// The model as YAML.
    pub text: &'static str,
}

impl Example {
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
    ($($name:literal),*) => {
        &[$(Example { name: $name, text: include_str!(concat!("../models/", $name, ".yaml")) }),*]
    };
}

/// Every built-in model.
pub fn examples() -> &'static [Example] {
    built_in!(
        "paper-figure2",
        "paper-figure3",
        "energy",
        "bandwidth",
        "plants",
        "barter",
        "microgrid",
        "call-centre",
        "community"
    )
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
