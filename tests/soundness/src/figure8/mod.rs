//! The checker's subtyping against Figure 8 of the Tribe paper, on every pair from a sample of the
//! types of a small random program.

mod calculus;
mod search;

use std::fmt;
use std::ops::Range;

use fastrand::Rng;

use crate::campaign::Share;
use crate::compiler;
use crate::generator::plain_classes;
use crate::model::Model;
use calculus::{Program, Type};
pub use search::Extension;
use search::Search;

/// How many types of each program are compared with each other.
const SAMPLE: usize = 36;
/// The compiler shows at most 100 errors in one run.
const QUESTIONS_PER_CHECK: usize = 96;
/// The most steps in a compared type, and in any type of a derivation. A pair that the checker
/// accepts and the first bound does not derive is searched again with the later ones.
const QUESTION_STEPS: usize = 3;
const BOUNDS: [usize; 3] = [5, 6, 7];

#[derive(Default)]
pub struct Report {
    pub programs: usize,
    /// Pairs of different types that Figure 8 derives.
    pub derived: Share,
    /// Pairs that need one of our extensions.
    pub extended: [usize; Extension::ALL.len()],
    /// A program with one line on which the checker and the rules differ.
    pub findings: Vec<String>,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "programs: {}", self.programs)?;
        writeln!(f, "pairs that Figure 8 derives: {}", self.derived)?;
        for (extension, count) in Extension::ALL.iter().zip(self.extended) {
            writeln!(f, "more pairs with {extension:?}: {count}")?;
        }
        write!(f, "findings: {}", self.findings.len())
    }
}

/// Stops at the first finding, which takes a search at every bound.
pub fn run(seeds: Range<u64>) -> Report {
    let mut report = Report::default();
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let Some(classes) = plain_classes(&mut rng) else { continue };
        let syntax = compiler::parse(&classes.to_string()).expect("accepted classes parse");
        let model = Model::new(&syntax).expect("accepted classes have a model");
        let program = Program::random(&model, classes, &mut rng);
        report.programs += 1;
        if let Some(finding) = compare(&program, &mut rng, &mut report) {
            report.findings.push(format!("{finding}// seed {seed}"));
            break;
        }
    }
    report
}

fn compare(program: &Program, rng: &mut Rng, report: &mut Report) -> Option<String> {
    let mut search = Search::new(program, BOUNDS[0]);
    let types = search.sample(SAMPLE, QUESTION_STEPS, rng);
    let pairs = (0..types.len()).flat_map(|from| (0..types.len()).map(move |to| (from, to)));
    let pairs: Vec<(usize, usize)> = pairs.filter(|(from, to)| from != to).collect();
    let count = |table: &[Vec<bool>]| pairs.iter().filter(|&&(from, to)| table[from][to]).count();

    let mut derived = search.derivable(&types);
    report.derived.part += count(&derived);
    report.derived.whole += pairs.len();
    for (extension, total) in Extension::ALL.into_iter().zip(&mut report.extended) {
        let before = count(&derived);
        search.extend(extension);
        derived = search.derivable(&types);
        *total += count(&derived) - before;
    }

    let mut bounds = BOUNDS[1..].iter();
    for chunk in pairs.chunks(QUESTIONS_PER_CHECK) {
        let questions: Vec<(&Type, &Type)> =
            chunk.iter().map(|&(from, to)| (&types[from], &types[to])).collect();
        let (text, first) = program.asking(&questions);
        let errors = compiler::check(&text);
        if let Some(error) = errors.iter().find(|error| error.line < first) {
            return Some(format!(
                "{text}// line {} is well formed: {}\n",
                error.line + 1,
                error.message
            ));
        }
        for (index, &(from, to)) in chunk.iter().enumerate() {
            let accepts = errors.iter().all(|error| error.line != first + index);
            while accepts
                && !derived[from][to]
                && let Some(&bound) = bounds.next()
            {
                let mut search = Search::new(program, bound);
                Extension::ALL.into_iter().for_each(|extension| search.extend(extension));
                derived = search.derivable(&types);
            }
            if accepts != derived[from][to] {
                let verdict =
                    if accepts { "accepted, and not derivable" } else { "derivable, and refused" };
                return Some(format!(
                    "{}// {verdict}\n",
                    program.asking(&questions[index..=index]).0
                ));
            }
        }
    }
    None
}
