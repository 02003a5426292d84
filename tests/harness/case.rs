//! Finds the cases: files, and `tribe` code blocks in Markdown.

use std::fs;
use std::path::{Path, PathBuf};

use tribe_tests::files;
use tribe_transpile::for_tests::{Goal, Outcome, compile, with_large_stack};

use crate::marks::Marks;

pub struct Case {
    pub name: String,
    /// Relative to the repository.
    pub path: PathBuf,
    pub source: String,
    pub marks: Marks,
}

impl Case {
    fn new(name: String, path: &Path, source: String) -> Self {
        Self { name, path: path.into(), marks: Marks::read(&source), source }
    }

    pub fn compile(&self, goal: Goal) -> Outcome {
        with_large_stack(|| compile(&self.path, &self.source, goal))
    }
}

pub fn all() -> Vec<Case> {
    let read = |path: &Path| fs::read_to_string(path).unwrap();
    let mut programs = files("tests/cases".as_ref(), "tribe");
    // Those in folders belong to crates, which test them.
    let examples = Path::new("examples");
    programs
        .extend(files(examples, "tribe").into_iter().filter(|it| it.parent() == Some(examples)));
    let programs =
        programs.iter().map(|path| Case::new(path.display().to_string(), path, read(path)));
    let mut pages = files("docs".as_ref(), "md");
    pages.extend(Some(PathBuf::from("README.md")).filter(|path| path.exists()));
    programs.chain(pages.iter().flat_map(|page| blocks(page, &read(page)))).collect()
}

/// Each block keeps the line numbers that it has on its page.
fn blocks(page: &Path, text: &str) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut lines = (1..).zip(text.lines());
    while let Some((number, _)) = lines.find(|(_, line)| line.trim() == "```tribe") {
        let code = lines.by_ref().map(|(_, line)| line).take_while(|line| line.trim() != "```");
        let source = code.fold("\n".repeat(number), |source, line| source + line + "\n");
        cases.push(Case::new(format!("{}:{number}", page.display()), page, source));
    }
    cases
}
