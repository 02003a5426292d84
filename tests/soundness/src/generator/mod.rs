//! Seeded random programs, written in three passes: classes, then members, then code.
//!
//! The generator only guesses at what is well typed, and misses on purpose now and then. After each
//! pass the lines that the checker refuses are taken out, so a program holds whatever the checker
//! lets through, rather than what the generator believes to be safe.

mod code;
mod guesses;
mod members;
mod skeleton;
mod types;
mod values;

use fastrand::Rng;

use crate::compiler::{self, Symbol};
use crate::listing::Listing;
use crate::model::{BodyId, ClassId, Kind, Model, Shape, Term};

const MAX_PRUNINGS: usize = 12;

/// Each program uses some of the language, so that rare combinations are not crowded out.
#[derive(Clone, Copy, Debug, Default)]
struct Features {
    static_classes: bool,
    packages: bool,
    exactness: bool,
    adoption: bool,
    foreign_superclasses: bool,
    privacy: bool,
    interfaces: bool,
    closures: bool,
    containers: bool,
    constructors: bool,
    static_members: bool,
    nulls: bool,
    abstraction: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Binding {
    Final,
    Mutable,
    /// The name of an expression that is not a path. It cannot be written.
    Hidden,
    TypeVariable,
}

struct Local {
    name: Symbol,
    ty: Term,
    shape: Shape,
    binding: Binding,
}

/// An expression, with the type that the generator guesses for it.
#[derive(Clone)]
struct Typed {
    text: String,
    ty: Term,
}

struct Generator<'a> {
    model: Model<'a>,
    rng: Rng,
    features: Features,
    /// The body in which code is being written.
    body: BodyId,
    /// That code is in a static member.
    is_static: bool,
    locals: Vec<Local>,
    /// Code may call the methods whose number is below this, so no call is recursive.
    rank: usize,
    names: usize,
}

pub struct Generated {
    pub listing: Listing,
    /// How many lines of code were written, and how many of them the checker refused at first.
    pub lines: usize,
    pub refused: usize,
}

/// A program that the checker accepts, unless pruning this seed's draft does not settle.
pub fn generate(seed: u64) -> Option<Generated> {
    let mut rng = Rng::with_seed(seed);
    let mut often = |percent| rng.u32(..100) < percent;
    let (static_classes, packages) = (often(45), often(20));
    let features = Features {
        static_classes,
        packages,
        exactness: static_classes || packages || often(40),
        adoption: often(25),
        foreign_superclasses: often(40),
        privacy: often(35),
        interfaces: often(30),
        closures: often(35),
        containers: often(45),
        constructors: often(50),
        static_members: often(25),
        nulls: often(30),
        abstraction: often(20),
    };
    let mut listing = skeleton::write(&mut rng, features);
    let mut names = 0;
    let passes = [members::write, code::write];
    let mut written = 0;
    for pass in passes {
        prune(&mut listing)?;
        let text = listing.to_string();
        let program = compiler::parse(&text)?;
        let mut generator = Generator {
            model: Model::new(&program).ok()?,
            rng: rng.fork(),
            features,
            body: BodyId::ROOT,
            is_static: false,
            locals: Vec::new(),
            rank: 0,
            names,
        };
        written = pass(&mut generator, &text, &mut listing);
        names = generator.names;
    }
    let refused = prune(&mut listing)?;
    Some(Generated { listing, lines: written, refused })
}

/// Families of inner classes with no members: all that the calculus has of classes.
pub fn plain_classes(rng: &mut Rng) -> Option<Listing> {
    let mut listing = skeleton::write(rng, Features::default());
    prune(&mut listing).map(|_| listing)
}

/// Weakens refused lines until none is left, and says how many there were at first.
pub fn prune(listing: &mut Listing) -> Option<usize> {
    let mut first = None;
    for _ in 0..MAX_PRUNINGS {
        let errors = compiler::check(&listing.to_string());
        let mut lines: Vec<usize> = errors.iter().map(|error| error.line).collect();
        lines.retain(|&line| line < listing.lines.len());
        lines.dedup();
        let refused = *first.get_or_insert(lines.len());
        if errors.is_empty() {
            return Some(refused);
        }
        listing.weaken(lines);
    }
    None
}

impl Generator<'_> {
    fn often(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn pick<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let items: Vec<T> = items.into_iter().collect();
        self.rng.choice(items)
    }

    fn this_class(&self) -> ClassId {
        self.model.body(self.body).class
    }

    fn kind(&self, class: ClassId) -> Kind {
        self.model.class(class).kind
    }

    fn has_this(&self) -> bool {
        !self.is_static && self.kind(self.this_class()) != Kind::Package
    }

    fn fresh(&mut self, prefix: &str) -> Symbol {
        self.names += 1;
        Symbol::new(&format!("{prefix}{}", self.names))
    }

    /// A variable's first letter tells the mutator what it might be swapped with.
    fn fresh_for(&mut self, ty: &Term) -> Symbol {
        let prefix = match self.shape(ty) {
            Shape::Class(class) => {
                let depth = self.model.around(self.model.first_binding(class)).count() - 1;
                ["o", "g", "x", "y", "z"][depth.min(4)]
            }
            Shape::Container(_) => "l",
            Shape::Function(..) => "c",
            Shape::Plain | Shape::Structural(_) => "o",
        };
        self.fresh(prefix)
    }

    fn bind(&mut self, name: Symbol, ty: Term, binding: Binding) {
        self.locals.push(Local { name, shape: self.shape(&ty), ty, binding });
    }

    fn local(&self, name: Symbol) -> Option<&Local> {
        self.locals.iter().rfind(|local| local.name == name)
    }

    fn enter(&mut self, body: BodyId) {
        self.body = body;
        self.is_static = false;
        self.locals.clear();
    }
}
