//! The shape of the source, as docs/architecture.md gives it.

use crate::desk::Desk;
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

/// The diagram from the bottom up: each group of modules, and the groups that it may use besides itself.
const LAYERS: [(&str, &str, &str); 9] = [
    (
        "base",
        "adjacency control error lanes limits memory number statistics",
        "",
    ),
    ("model", "model", "base"),
    ("engines", "lp flow", "base"),
    ("proof", "proof", "base model"),
    ("readers", "io/read", "base model proof"),
    ("statement", "formulation", "base model proof engines"),
    (
        "search",
        "solve rows storage dispatch slopes",
        "base model proof engines statement",
    ),
    (
        "questions",
        "margin nash explain region simulate shortfall share design",
        "base model proof engines statement search",
    ),
    (
        "answers",
        "io/write report examples",
        "base model proof readers search questions",
    ),
];

#[test]
fn each_module_uses_only_the_layers_below_it() {
    let layer_of = |module: &str| {
        LAYERS
            .iter()
            .find(|(_, members, _)| members.split(' ').any(|own| own == module))
    };
    for (file, text) in files() {
        let parts: Vec<_> = file.trim_end_matches(".rs").split('/').collect();
        let module = parts[..if parts[0] == "io" { 2 } else { 1 }].join("/");
        // The binary is a crate of its own, and sees only the public API.
        if ["cli", "main", "lib", "io/mod"].contains(&module.as_str()) || file.ends_with("tests.rs")
        {
            continue;
        }

        let (name, _, below) =
            layer_of(&module).unwrap_or_else(|| panic!("{module} is not in the diagram"));
        let code = text.split("#[cfg(test)]").next().unwrap().lines();
        let code: String = code
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        for used in modules_named(&code, parts.len() - usize::from(file.ends_with("mod.rs"))) {
            let used = match used.as_str() {
                "check" | "policy" => "margin",
                "io" if module == "io/read" => "io/read",
                "io" => "io/write",
                other => other,
            };
            if let Some((layer, ..)) = layer_of(used) {
                assert!(
                    layer == name || below.split(' ').any(|own| own == *layer),
                    "{file} uses `{used}`"
                );
            }
        }
    }
}

#[test]
fn each_folder_has_a_map_of_its_files() {
    for (file, text) in files().iter().filter(|(file, _)| file.ends_with("mod.rs")) {
        let map: String = text
            .lines()
            .filter(|line| line.starts_with("//!"))
            .collect();
        let modules = text
            .lines()
            .filter_map(|line| line.strip_suffix(';')?.split_once("mod "));
        for (_, module) in modules.filter(|(_, module)| *module != "tests") {
            assert!(
                map.contains(&format!("`{module}`")),
                "{file} leaves out {module}"
            );
        }
    }
}

#[test]
fn the_citation_and_each_result_have_the_version() {
    let version = env!("CARGO_PKG_VERSION");
    assert!(include_str!("../../CITATION.cff").contains(&format!("\nversion: {version}\n")));

    let desk = Desk::new();
    for question in [
        "check",
        "policy",
        "nash",
        "explain",
        "shortfall",
        "share",
        "design",
        "simulate --slots 10",
    ] {
        let result = desk.run(&format!("{question} plants.yaml --json")).json();
        assert_eq!(result["coopnet_version"], version, "{question}");
    }
}
