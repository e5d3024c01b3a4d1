//! The shape of the source, as docs/architecture.md gives it.

use std::collections::BTreeMap;

fn sources(folder: &std::path::Path) -> Vec<std::path::PathBuf> {
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                sources(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

/// The top-level modules that a file of this depth names: after `crate::`, or after as many `super::`.
fn modules_named(code: &str, depth: usize) -> Vec<String> {
    let after = |root: String| {
        code.split(&root)
            .skip(1)
            .map(|rest| {
                rest.chars()
                    .take_while(|character| character.is_alphanumeric())
                    .collect()
            })
            .collect::<Vec<_>>()
    };
    [after("crate::".into()), after("super::".repeat(depth))].concat()
}

#[test]
fn the_checker_imports_no_engine() {
    const ALLOWED: [&str; 7] = [
        "model",
        "number",
        "error",
        "limits",
        "proof",
        "adjacency",
        "memory",
    ];
    assert_eq!(
        modules_named("use super::lp; use crate::{flow};", 1),
        ["", "lp"]
    );

    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for path in ["proof", "number", "model", "error"]
        .iter()
        .flat_map(|folder| sources(&root.join(folder)))
        .chain([root.join("adjacency.rs")])
    {
        let text = std::fs::read_to_string(&path).unwrap();
        let code: String = text
            .split("#[cfg(test)]")
            .next()
            .unwrap()
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        let depth = path.strip_prefix(&root).unwrap().iter().count()
            - usize::from(path.ends_with("mod.rs"));

        for module in modules_named(&code, depth) {
            assert!(
                ALLOWED.contains(&module.as_str()),
                "{path:?} uses `{module}`"
            );
        }
        for solver in ["amd::", "ndarray", "good_lp", "nalgebra", "microlp"] {
            assert!(!code.contains(solver), "{path:?} uses {solver}");
        }
    }
}

/// Each Rust file under `src`, by its path from there, with its text.
fn files() -> Vec<(String, String)> {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let paths = sources(&root).into_iter();
    paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
        .map(|path| {
            let name = path.strip_prefix(&root).unwrap().to_string_lossy();
            (
                name.replace('\\', "/"),
                std::fs::read_to_string(&path).unwrap(),
            )
        })
        .collect()
}

#[test]
fn only_results_read_the_options_of_a_model() {
    let mut readers: Vec<_> = files()
        .into_iter()
        .filter(|(_, text)| text.contains(".provenance()"))
        .map(|(name, _)| name)
        .collect();
    readers.sort();
    assert_eq!(
        readers,
        ["io/write/records.rs", "proof/saved.rs", "proof/verify.rs"]
    );
}

#[test]
fn each_type_name_has_one_meaning() {
    let mut homes = BTreeMap::<_, Vec<_>>::new();
    // A record is the JSON form of the type whose name it has.
    for (file, text) in files()
        .iter()
        .filter(|(file, _)| !file.starts_with("proof/record"))
    {
        for line in text.lines().filter(|line| !line.starts_with([' ', '/'])) {
            let mut words = line.split(|character: char| !character.is_alphanumeric());
            if words.any(|word| ["struct", "enum", "type", "trait"].contains(&word)) {
                homes
                    .entry(words.next().unwrap().to_owned())
                    .or_default()
                    .push(file.clone());
            }
        }
    }

    // `share::Rule` and `simulate::Rule` are both released.
    homes.retain(|_, files| files.len() > 1);
    assert_eq!(homes.keys().collect::<Vec<_>>(), ["Rule"], "{homes:?}");
}
