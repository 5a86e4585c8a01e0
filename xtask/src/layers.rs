//! Tests of who may use whom, as docs/architecture.md draws it. They read the paths in the source that
//! start with `crate::` or `super::`, outside its tests.

use crate::project;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The modules of sweep-runner. Each may use only those of earlier layers.
const LAYERS: [&[&str]; 13] = [
    &["error", "observer", "trace"],
    &["files"],
    &["case"],
    &["keys"],
    &["sweep"],
    &["store"],
    &["tables"],
    &["refine"],
    &["run"],
    &["lookup"],
    &["analyse", "cluster", "fit", "plot", "scales", "tip"],
    &["explore"],
    &["cli"],
];

type Module = Vec<String>;

/// The code of each module of a crate, without comments and tests.
fn modules(folder: &Path, module: &[String]) -> BTreeMap<Module, String> {
    let mut found = BTreeMap::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let is_parent = ["mod", "lib", "main"].contains(&&*name);
        let own: Module =
            module.iter().cloned().chain((!is_parent).then(|| name.clone())).collect();
        if path.is_dir() {
            found.extend(modules(&path, &own));
        } else if path.extension().is_some_and(|kind| kind == "rs")
            && !["tests", "docs", "layers"].contains(&&*name)
        {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code = lines.filter(|line| !line.trim_start().starts_with("//"));
            found.entry(own).or_insert_with(String::new).extend(code.flat_map(|line| [line, "\n"]));
        }
    }
    found
}

/// The paths that `text` starts with: one, or those of a tree such as `a::{b, c::d}`.
fn paths(text: &mut &str) -> Vec<Module> {
    *text = text.trim_start();
    if let Some(rest) = text.strip_prefix('{') {
        let mut found = Vec::new();
        *text = rest;
        loop {
            found.extend(paths(text).into_iter().filter(|path| !path[0].is_empty()));
            let (end, rest) = text[text.find([',', '}']).unwrap()..].split_at(1);
            *text = rest;
            if end == "}" {
                return found;
            }
        }
    }
    let (name, rest) =
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap());
    *text = rest.trim_start_matches("::");
    let tails = if rest.starts_with("::") { paths(text) } else { vec![Vec::new()] };
    tails.into_iter().map(|tail| [vec![name.to_owned()], tail].concat()).collect()
}

/// Each pair of sibling modules of which the first, or a part of it, uses the second.
fn uses(source: &str) -> BTreeSet<(Module, Module)> {
    let modules = modules(&project::path(source), &[]);
    // A name that a parent imports from its child stands for that child.
    let step = |module: &Module, name: &String| {
        let child = |name: &String| {
            Some([&module[..], std::slice::from_ref(name)].concat())
                .filter(|child| modules.contains_key(child))
        };
        let imports = modules[module].split("use ").skip(1).flat_map(|mut rest| paths(&mut rest));
        child(name)
            .or_else(|| child(&imports.into_iter().find(|path| path.last() == Some(name))?[0]))
    };
    let mut pairs = BTreeSet::new();
    for (user, code) in &modules {
        let starts = code.match_indices("crate::").chain(code.match_indices("super::"));
        for path in starts
            .filter(|start| !code[..start.0].ends_with(':'))
            .flat_map(|start| paths(&mut &code[start.0..]))
        {
            let mut used = user.clone();
            for name in &path {
                match name.as_str() {
                    "crate" => used.clear(),
                    "super" => drop(used.pop()),
                    _ if let Some(next) = step(&used, name) => used = next,
                    _ => break,
                }
            }
            if let Some(fork) = user.iter().zip(&used).position(|(a, b)| a != b) {
                pairs.insert((user[..=fork].to_vec(), used[..=fork].to_vec()));
            }
        }
    }
    pairs
}

#[test]
fn the_runner_keeps_its_layers() {
    let layer = |module: &Module| {
        let found = LAYERS.iter().position(|layer| layer.contains(&&*module[0]));
        found.unwrap_or_else(|| panic!("give {module:?} a layer"))
    };
    let pairs = uses("crates/sweep-runner/src");
    assert!(pairs.contains(&(vec!["plot".into()], vec!["tables".into()])));
    for (user, used) in pairs.iter().filter(|pair| pair.0.len() == 1) {
        assert!(layer(used) < layer(user), "{user:?} uses {used:?}");
    }
}

#[test]
fn no_modules_form_a_cycle() {
    for name in
        ["crates/input", "crates/inference", "crates/sweep-runner", "crates/figures", "xtask"]
    {
        // A use by a module that nothing uses, or of one that uses nothing, is in no cycle.
        let mut pairs = uses(&format!("{name}/src"));
        for _ in 0..pairs.len() {
            let (users, used): (BTreeSet<Module>, BTreeSet<Module>) = pairs.iter().cloned().unzip();
            pairs.retain(|pair| used.contains(&pair.0) && users.contains(&pair.1));
        }
        assert!(pairs.is_empty(), "in {name}: {pairs:?}");
    }
}

#[test]
fn only_studies_use_the_solvers_hooks() {
    for (module, code) in modules(&project::path("crates/sweep-runner/src"), &[]) {
        assert!(!code.contains("study::"), "{module:?}");
    }
}

#[test]
fn the_crates_for_input_and_inference_know_no_solver() {
    for name in ["input", "inference"] {
        let manifest =
            std::fs::read_to_string(project::path(&format!("crates/{name}/Cargo.toml"))).unwrap();
        assert!(
            ["solver-core", "sweep-runner", "figures"]
                .iter()
                .all(|other| !manifest.contains(other))
        );
    }
}
