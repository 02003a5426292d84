//! The first pass: families that nest, further bind, compose and adopt, with no members yet.

use fastrand::Rng;

use super::Features;
use crate::listing::Listing;

/// The class names of each level. A class extends only earlier names, so there are no cycles.
pub const FAMILIES: &[&str] = &["A", "B", "C", "D"];
pub const NESTED: [&[&str]; 3] = [&["K", "L", "M"], &["P", "Q"], &["U", "V"]];
/// Top-level classes for nested ones to extend, and for families to adopt.
const PLAIN: &str = "H";
const ADOPTED: [&str; 2] = ["S", "T"];

struct Skeleton<'r> {
    rng: &'r mut Rng,
    features: Features,
    lines: Vec<String>,
    static_names: Vec<&'static str>,
    /// The absolute names of the static classes so far.
    static_classes: Vec<String>,
    depth: usize,
}

pub fn write(rng: &mut Rng, features: Features) -> Listing {
    let mut static_names = NESTED.concat();
    let mixed = rng.bool();
    static_names.retain(|_| features.static_classes && (!mixed || rng.bool()));
    let depth = [1, 1, 2, 2, 3][rng.usize(..5)];
    let mut skeleton = Skeleton {
        rng,
        features,
        lines: Vec::new(),
        static_names,
        static_classes: Vec::new(),
        depth,
    };
    skeleton.program();
    Listing { lines: skeleton.lines }
}

impl Skeleton<'_> {
    fn often(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn program(&mut self) {
        if self.features.foreign_superclasses {
            self.leaf(PLAIN, "");
        }
        if self.features.adoption {
            self.leaf(ADOPTED[0], "");
            let extends = if self.often(30) { " extends S" } else { "" };
            self.leaf(ADOPTED[1], extends);
        }
        let mut has_adopted = false;
        let count = if self.depth == 3 { 2 } else { self.rng.usize(2..=FAMILIES.len()) };
        for (index, name) in FAMILIES[..count].iter().enumerate() {
            let mut superclasses = FAMILIES[..index].to_vec();
            self.rng.shuffle(&mut superclasses);
            let is_unrelated = self.features.foreign_superclasses && self.often(25);
            superclasses.truncate(if is_unrelated { 0 } else { self.rng.usize(1..=2) });
            let keyword = if self.features.packages { "package" } else { "class" };
            let is_abstract = self.features.abstraction && !self.features.packages && index == 0;
            let modifier = if is_abstract && self.often(40) { "abstract " } else { "" };
            self.lines.push(format!("{modifier}{keyword} {name}{} {{", extends(&superclasses)));
            if self.features.adoption && !self.features.packages {
                if !has_adopted && self.often(60) {
                    has_adopted = true;
                    self.lines.extend(ADOPTED.map(|name| format!("adopt *.{name};")));
                }
                if has_adopted && self.often(60) {
                    let name = ADOPTED[self.rng.usize(..2)];
                    self.lines.extend([format!("class {name} {{"), "}".into()]);
                }
            }
            self.nested(name, 0, superclasses.is_empty(), self.features.packages);
            self.lines.push("}".into());
        }
    }

    fn leaf(&mut self, name: &str, extends: &str) {
        self.lines.push(format!("class {name}{extends} {{"));
        if self.often(35) {
            let modifier = if self.static_names.contains(&"P") { "static " } else { "" };
            self.lines.extend([format!("{modifier}class P {{"), "}".into()]);
        }
        self.lines.push("}".into());
    }

    fn nested(&mut self, around: &str, level: usize, is_first: bool, in_package: bool) {
        let names = if level < self.depth { NESTED[level] } else { &[] };
        for (index, &name) in names.iter().enumerate() {
            let chance = if is_first { [100, 70, 35][index] } else { 45 };
            if !self.often(if level == 0 { chance } else { chance * 4 / 5 }) {
                continue;
            }
            let is_static = in_package || self.static_names.contains(&name);
            let is_package = in_package && level + 1 < self.depth && index == 0;
            let mut superclasses = Vec::new();
            for sibling in &names[..index] {
                let agrees = in_package || self.static_names.contains(sibling) == is_static;
                if agrees && self.often(if is_first { 55 } else { 25 }) {
                    let is_private = self.features.privacy && self.often(10);
                    superclasses
                        .push(format!("{}{sibling}", if is_private { "private " } else { "" }));
                }
            }
            if self.features.foreign_superclasses && !is_package && self.often(30) {
                superclasses.push(self.foreign(is_static, level));
            }
            self.rng.shuffle(&mut superclasses);
            let is_abstract = self.features.abstraction && is_first && index == 0 && self.often(40);
            let keyword = match (is_package, is_static && !in_package) {
                (true, _) => "package",
                (_, true) => "static class",
                _ => "class",
            };
            let is_final = self.features.exactness && index + 1 == names.len() && self.often(15);
            let modifier = match (is_package, is_abstract, is_final) {
                (false, true, _) => "abstract ",
                (false, _, true) => "final ",
                _ => "",
            };
            self.lines.push(format!("{modifier}{keyword} {name}{} {{", extends(&superclasses)));
            let path = format!("{around}.{name}");
            self.nested(&path, level + 1, is_first && superclasses.is_empty(), is_package);
            self.lines.push("}".into());
            if is_static && !is_package {
                self.static_classes.push(path);
            }
        }
    }

    fn foreign(&mut self, is_static: bool, level: usize) -> String {
        match self.rng.choice(&self.static_classes).cloned() {
            Some(class) if is_static && self.often(80) => match class.split_once('.') {
                Some((_, rest)) if self.often(40) => {
                    format!("{}This.{rest}", "^".repeat(level + 1))
                }
                _ => class,
            },
            _ => PLAIN.into(),
        }
    }
}

fn extends(superclasses: &[impl AsRef<str>]) -> String {
    let names: Vec<&str> = superclasses.iter().map(AsRef::as_ref).collect();
    if names.is_empty() { String::new() } else { format!(" extends {}", names.join(", ")) }
}
