//! Generates programs and their mutants, and holds the compiler to its promise on each that it
//! accepts: it never goes wrong, rustc takes it, and it does natively what it did when interpreted.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;
use std::panic::catch_unwind;

use fastrand::Rng;

use crate::compiler;
use crate::generator::{generate, prune};
use crate::interpreter::{self, Outcome, Stop};
use crate::listing::{Listing, line_at};
use crate::mutator::{Change, mutate};
use crate::native::{Product, Workshop};

/// Programs for each call of rustc.
const BATCH: usize = 40;
/// Of the compiled programs, one in this many also has its Rust interface compiled.
const INTERFACE_SHARE: usize = 8;
const MAX_REPAIRS: usize = 25;

pub struct Plan {
    pub seeds: Range<u64>,
    /// For each program.
    pub mutants: usize,
    /// How many seeds, from the first, also have a program compiled.
    pub compiled: usize,
    /// Stop after this many.
    pub max_findings: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    CompilerPanics,
    GoesWrong,
    RustcRefuses,
    RustcRefusesInterface,
    RunsDifferently,
}

pub struct Finding {
    pub seed: u64,
    pub fault: Fault,
    pub detail: String,
    pub listing: Listing,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let detail = self.detail.replace('\n', "\n// ");
        write!(f, "{}// seed {}: {:?}\n// {detail}", self.listing, self.seed, self.fault)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Share {
    pub part: usize,
    pub whole: usize,
}

impl Share {
    fn count(&mut self, is_part: bool) {
        self.part += usize::from(is_part);
        self.whole += 1;
    }

    pub fn percent(self) -> f64 {
        100.0 * self.part as f64 / self.whole.max(1) as f64
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {} ({:.1}%)", self.part, self.whole, self.percent())
    }
}

#[derive(Default)]
pub struct Report {
    /// Seeds that gave an accepted program.
    pub programs: Share,
    /// Lines of code that the checker accepted as first written.
    pub lines: Share,
    program_lines: usize,
    /// Accepted mutants, each different from every other program.
    mutants: BTreeMap<Change, Share>,
    /// Interpreted programs, by how they ended.
    endings: BTreeMap<String, usize>,
    checks: u64,
    pub compiled: usize,
    pub interfaces: usize,
    pub findings: Vec<Finding>,
}

impl Report {
    pub fn mutants(&self) -> Share {
        let sum = |count: fn(&Share) -> usize| self.mutants.values().map(count).sum();
        Share { part: sum(|share| share.part), whole: sum(|share| share.whole) }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "programs checked: {}", self.programs.part + self.mutants().whole)?;
        writeln!(f, "seeds that gave a program: {}", self.programs)?;
        writeln!(f, "mean length: {} lines", self.program_lines / self.programs.part.max(1))?;
        writeln!(f, "lines of code accepted as first written: {}", self.lines)?;
        writeln!(f, "mutants accepted: {}", self.mutants())?;
        for (change, share) in &self.mutants {
            writeln!(f, "    {change:?}: {share}")?;
        }
        writeln!(f, "programs interpreted: {}", self.endings.values().sum::<usize>())?;
        for (ending, count) in &self.endings {
            writeln!(f, "    {ending}: {count}")?;
        }
        writeln!(f, "objects tested against a declared type: {}", self.checks)?;
        writeln!(f, "programs compiled and compared: {}", self.compiled)?;
        writeln!(f, "Rust interfaces compiled: {}", self.interfaces)?;
        write!(f, "findings: {}", self.findings.len())
    }
}

/// What the checker and the interpreter make of a program.
enum Verdict {
    Refused,
    Ran(Outcome),
    Faulty(Fault, String),
}

fn judge(listing: &Listing) -> Verdict {
    let text = listing.to_string();
    match catch_unwind(|| compiler::check(&text)) {
        Err(_) => return Verdict::Faulty(Fault::CompilerPanics, "in the checker".into()),
        Ok(errors) if !errors.is_empty() => return Verdict::Refused,
        Ok(_) => {}
    }
    let outcome = interpreter::run(&compiler::parse(&text).expect("an accepted program parses"));
    match &outcome.stop {
        Some(Stop::WentWrong(why)) => Verdict::Faulty(
            Fault::GoesWrong,
            format!("line {}: {why}", line_at(&text, outcome.offset) + 1),
        ),
        _ => Verdict::Ran(outcome),
    }
}

/// Takes out the lines at which a program fails, so that it runs to its end.
fn repair(listing: &mut Listing) {
    for _ in 0..MAX_REPAIRS {
        let Verdict::Ran(Outcome { stop: Some(_), offset: offset @ 1.., .. }) = judge(listing)
        else {
            return;
        };
        let mut next = listing.clone();
        let line = line_at(&next.to_string(), offset);
        next.weaken(vec![line]);
        if next.lines.len() == listing.lines.len() && next.lines[line].ends_with("0;") {
            return;
        }
        match prune(&mut next) {
            Some(_) => *listing = next,
            None => return,
        }
    }
}

/// Removes or weakens lines for as long as the fault stays.
pub fn shrink(mut listing: Listing, has_fault: impl Fn(&Listing) -> bool) -> Listing {
    loop {
        let before = listing.clone();
        for line in (0..listing.lines.len()).rev() {
            if listing.lines.get(line).is_none_or(|text| text == "}") {
                continue;
            }
            let (mut removed, mut weakened) = (listing.clone(), listing.clone());
            removed.remove(line);
            weakened.weaken(vec![line]);
            if has_fault(&removed) {
                listing = removed;
            } else if weakened != removed && has_fault(&weakened) {
                listing = weakened;
            }
        }
        if listing == before {
            return listing;
        }
    }
}

struct Sample {
    seed: u64,
    listing: Listing,
    outcome: Outcome,
}

struct Campaign<'r> {
    report: Report,
    on_finding: &'r mut dyn FnMut(&Finding),
    seen: HashSet<u64>,
}

pub fn run(plan: &Plan, on_finding: &mut dyn FnMut(&Finding)) -> Report {
    let mut campaign = Campaign { report: Report::default(), on_finding, seen: HashSet::new() };
    let workshop = (plan.compiled > 0).then(Workshop::new);
    let mut batch = Vec::new();
    for seed in plan.seeds.clone() {
        let sample = campaign.try_seed(seed, plan.mutants);
        batch.extend(sample.filter(|_| campaign.report.compiled + batch.len() < plan.compiled));
        let is_last =
            seed + 1 == plan.seeds.end || campaign.report.findings.len() >= plan.max_findings;
        if let Some(workshop) = &workshop
            && (batch.len() == BATCH || (is_last && !batch.is_empty()))
        {
            campaign.compile(workshop, std::mem::take(&mut batch));
        }
        if is_last {
            break;
        }
    }
    campaign.report
}

impl Campaign<'_> {
    fn find(&mut self, seed: u64, fault: Fault, detail: String, listing: Listing) {
        let finding = Finding { seed, fault, detail, listing };
        (self.on_finding)(&finding);
        self.report.findings.push(finding);
    }

    /// Gives one program of the seed that is fit to compile.
    fn try_seed(&mut self, seed: u64, mutants: usize) -> Option<Sample> {
        let mut rng = Rng::with_seed(seed);
        let drafted = catch_unwind(|| {
            let generated = generate(seed)?;
            let mut repaired = generated.listing.clone();
            repair(&mut repaired);
            Some((generated, repaired))
        });
        let Ok(drafted) = drafted else {
            self.find(seed, Fault::CompilerPanics, "on a draft".into(), Listing::default());
            return None;
        };
        self.report.programs.count(drafted.is_some());
        let (generated, listing) = drafted?;
        self.report.lines.whole += generated.lines;
        self.report.lines.part += generated.lines.saturating_sub(generated.refused);
        self.report.program_lines += listing.lines.len();
        self.is_new(&listing);

        let mut samples = vec![self.try_program(seed, listing.clone())??];
        for &change in Change::ALL.iter().cycle().take(mutants) {
            let Some(mutant) = mutate(&listing, change, &mut rng).filter(|it| self.is_new(it))
            else {
                continue;
            };
            let accepted = self.try_program(seed, mutant);
            self.report.mutants.entry(change).or_default().count(accepted.is_some());
            samples.extend(accepted.flatten());
        }
        // A mutant that fails tests the run-time checks, so those are preferred a third of the time.
        samples.retain(|sample| matches!(sample.outcome.stop, None | Some(Stop::Failed(_))));
        if seed.is_multiple_of(3) && samples.iter().any(|sample| sample.outcome.stop.is_some()) {
            samples.retain(|sample| sample.outcome.stop.is_some());
        }
        rng.choice(samples)
    }

    fn is_new(&mut self, listing: &Listing) -> bool {
        self.seen.insert(BuildHasherDefault::<DefaultHasher>::default().hash_one(&listing.lines))
    }

    /// `None` if the program is refused, and `Some(None)` if it is a finding.
    fn try_program(&mut self, seed: u64, listing: Listing) -> Option<Option<Sample>> {
        match judge(&listing) {
            Verdict::Refused => None,
            Verdict::Ran(outcome) => {
                let ending = match &outcome.stop {
                    None => "ran to the end".into(),
                    Some(Stop::Failed(_)) => "an allowed run-time error".into(),
                    Some(stop) => format!("{stop:?}"),
                };
                *self.report.endings.entry(ending).or_default() += 1;
                self.report.checks += outcome.checks;
                Some(Some(Sample { seed, listing, outcome }))
            }
            Verdict::Faulty(fault, detail) => {
                let small = shrink(
                    listing,
                    |it| matches!(judge(it), Verdict::Faulty(same, _) if same == fault),
                );
                let detail =
                    if let Verdict::Faulty(_, detail) = judge(&small) { detail } else { detail };
                self.find(seed, fault, detail, small);
                Some(None)
            }
        }
    }

    fn compile(&mut self, workshop: &Workshop, samples: Vec<Sample>) {
        self.report.compiled += samples.len();
        let shown: Vec<&Sample> = samples.iter().step_by(INTERFACE_SHARE).collect();
        self.report.interfaces += shown.len();
        for (product, samples) in
            [(Product::Interface, shown), (Product::Executable, samples.iter().collect())]
        {
            for (sample, fault) in samples.iter().zip(faults(workshop, &samples, product)) {
                if let Some((fault, detail)) = fault {
                    self.find(sample.seed, fault, detail, sample.listing.clone());
                }
            }
        }
    }
}

fn faults(
    workshop: &Workshop,
    samples: &[&Sample],
    product: Product,
) -> Vec<Option<(Fault, String)>> {
    let (emit, refusal): (fn(&str) -> Option<String>, _) = match product {
        Product::Executable => (compiler::executable, Fault::RustcRefuses),
        Product::Interface => (compiler::interface, Fault::RustcRefusesInterface),
    };
    let texts: Vec<String> = samples.iter().map(|sample| sample.listing.to_string()).collect();
    let missing = || "compile_error!(\"the compiler panicked or gave no Rust\");".into();
    let modules: Vec<String> = texts
        .iter()
        .map(|text| catch_unwind(|| emit(text)).ok().flatten().unwrap_or_else(missing))
        .collect();
    let refusals = workshop.build(&modules, product).into_iter().enumerate();
    refusals
        .map(|(number, message)| match message {
            Some(message) => Some((refusal, message)),
            None if product == Product::Interface => None,
            None => Some((
                Fault::RunsDifferently,
                workshop.difference(number, &texts[number], &samples[number].outcome)?,
            )),
        })
        .collect()
}

/// Shrinks a program that rustc refuses or that runs differently. Each step calls rustc.
pub fn shrink_compiled(listing: Listing) -> Option<Finding> {
    let workshop = Workshop::new();
    let fault_of = |listing: &Listing, product| {
        let Verdict::Ran(outcome @ Outcome { stop: None | Some(Stop::Failed(_)), .. }) =
            judge(listing)
        else {
            return None;
        };
        faults(&workshop, &[&Sample { seed: 0, listing: listing.clone(), outcome }], product)
            .pop()?
    };
    [Product::Executable, Product::Interface].into_iter().find_map(|product| {
        let (fault, _) = fault_of(&listing, product)?;
        let listing =
            shrink(listing.clone(), |it| fault_of(it, product).is_some_and(|it| it.0 == fault));
        Some(Finding { seed: 0, fault, detail: fault_of(&listing, product)?.1, listing })
    })
}
