//! The crate's modules have no import cycles.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

/// Each module may import only those before it.
const ORDER: &str = "wording limits error files units notice event file_names read nest legacy nesting stored picture \
                     report shop order commands draft";

fn source_files(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|entry| source_files(&entry.unwrap().path())).collect();
    }
    if path.extension().is_some_and(|extension| extension == "rs") { vec![path.into()] } else { Vec::new() }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The first name of each path that starts at `crate::`, outside comments.
fn imports(source: &str) -> Vec<String> {
    let code: String = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let mut names = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let paths =
            rest.strip_prefix('{').map_or(vec![rest], |group| group[..group.find('}').unwrap()].split(',').collect());
        names.extend(paths.into_iter().filter_map(|path| words(path).next().map(String::from)));
    }
    names
}

#[test]
fn each_module_imports_only_those_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut ranks: HashMap<&str, usize> = words(ORDER).zip(0..).collect();
    // A name that `lib.rs` re-exports counts as its module.
    let lib = fs::read_to_string(root.join("lib.rs")).unwrap();
    for path in lib.lines().filter_map(|line| line.strip_prefix("pub use ")) {
        let rank = ranks[words(path).next().unwrap()];
        for name in words(path) {
            ranks.entry(name).or_insert(rank);
        }
    }
    for file in source_files(&root) {
        let module = words(file.strip_prefix(&root).unwrap().to_str().unwrap()).next().unwrap();
        if module == "lib" {
            continue;
        }
        assert!(words(ORDER).any(|known| known == module), "add `{module}` to ORDER");
        for name in imports(&fs::read_to_string(&file).unwrap()) {
            assert!(ranks[name.as_str()] <= ranks[module], "{} imports `{name}`, which comes later", file.display());
        }
    }
}
