//! `tribe explain T0301`. Each page has one section for each code of a stage, with a wrong program
//! and a right one. The tests compile both, and find codes that have no section.

const PAGES: [&str; 5] = [
    include_str!("syntax.md"),
    include_str!("classes.md"),
    include_str!("types.md"),
    include_str!("code.md"),
    include_str!("rust.md"),
];

/// Each explanation, from its code on.
fn sections() -> impl Iterator<Item = &'static str> {
    PAGES.iter().flat_map(|page| page.split("## ").skip(1)).map(str::trim_end)
}

/// Whether a word is meant as a code: `T0301`, `t301` or `301`.
pub fn number(word: &str) -> Option<u32> {
    let digits = word.strip_prefix(['T', 't']).unwrap_or(word);
    digits.parse().ok().filter(|_| digits.bytes().all(|it| it.is_ascii_digit()))
}

/// The explanation of a code, as Markdown.
pub fn explain(number: u32) -> Option<String> {
    let start = format!("T{number:04}:");
    sections().find(|it| it.starts_with(&start)).map(|it| format!("{it}\n"))
}

/// Every code with its title, one a line.
pub fn list() -> String {
    sections().filter_map(|it| it.lines().next()).map(|title| format!("{title}\n")).collect()
}
