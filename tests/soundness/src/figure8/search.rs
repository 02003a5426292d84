//! Figure 8 as a graph. Its nodes are the good types up to a length, its edges are single uses of a
//! rule, and SUB-REFL and SUB-TRANS are reachability.

use fastrand::Rng;

use super::calculus::{Head, Program, Step, Type};
use crate::model::ClassId;

/// Larger searches stop at the last length that fits.
const MAX_TYPES: usize = 400_000;

/// Where Tribe for Rust derives more than the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    /// `*.Object` holds nested objects too, and the root.
    ObjectIsTheTop,
    /// What SUB-SINGLETON says of `p.f` and `p.f.out` for every path `p` in `T` holds of `T`.
    EachPath,
}

impl Extension {
    pub const ALL: [Self; 2] = [Self::ObjectIsTheTop, Self::EachPath];
}

type NodeId = usize;

struct Node {
    ty: Type,
    class: ClassId,
    parent: Option<NodeId>,
    children: Vec<(Step, NodeId)>,
    supertypes: Vec<NodeId>,
}

pub struct Search<'p> {
    program: &'p Program<'p>,
    /// The heads first, the root at 0.
    nodes: Vec<Node>,
}

impl<'p> Search<'p> {
    pub fn new(program: &'p Program<'p>, bound: usize) -> Self {
        let node = |ty, class, parent| Node {
            ty,
            class,
            parent,
            children: Vec::new(),
            supertypes: Vec::new(),
        };
        let heads = program.heads().into_iter();
        let mut nodes: Vec<Node> = heads
            .map(|head| node(Type { head, steps: Vec::new() }, program.class_of_head(head), None))
            .collect();
        let mut next = 0;
        while next < nodes.len() && nodes[next].ty.steps.len() < bound && nodes.len() < MAX_TYPES {
            if nodes[next].ty.steps.last() != Some(&Step::Object) {
                for (step, class) in program.steps(nodes[next].class) {
                    let (mut ty, child) = (nodes[next].ty.clone(), nodes.len());
                    ty.steps.push(step);
                    nodes[next].children.push((step, child));
                    nodes.push(node(ty, class, Some(next)));
                }
            }
            next += 1;
        }
        let mut search = Self { program, nodes };
        (0..search.nodes.len()).for_each(|node| search.add_axioms(node));
        search
    }

    fn walk(&self, from: NodeId, steps: &[Step]) -> Option<NodeId> {
        steps.iter().try_fold(from, |node, step| {
            self.nodes[node].children.iter().find(|child| child.0 == *step).map(|child| child.1)
        })
    }

    /// `ty`, with `this` in place of its own `this`.
    fn find(&self, ty: &Type, this: NodeId) -> Option<NodeId> {
        let head = match ty.head {
            Head::Root => 0,
            Head::This => this,
            Head::Variable(index) => 2 + index,
        };
        self.walk(head, &ty.steps)
    }

    fn absolute(&self, class: ClassId) -> Option<NodeId> {
        if class == ClassId::ROOT {
            return Some(0);
        }
        let class = self.program.model.class(class);
        self.walk(self.absolute(class.container)?, &[Step::Class(class.name)])
    }

    /// Adds `from ≤ to`, and all that SUB-NEST-FINAL and SUB-NEST-CLASS make of it.
    fn add(&mut self, from: Option<NodeId>, to: Option<NodeId>) {
        let Some((from, to)) = from.zip(to) else { return };
        if from == to || self.nodes[from].supertypes.contains(&to) {
            return;
        }
        self.nodes[from].supertypes.push(to);
        for index in 0..self.nodes[to].children.len() {
            let (step, child) = self.nodes[to].children[index];
            self.add(self.walk(from, &[step]), Some(child));
        }
    }

    fn add_axioms(&mut self, id: NodeId) {
        let (program, node) = (self.program, &self.nodes[id]);
        let class = program.model.class(node.class);
        let mut supertypes = Vec::new();
        match (node.parent, node.ty.head, node.ty.steps.last()) {
            (_, _, Some(Step::Object)) => return,
            // SUB-DECL
            (None, Head::Variable(index), _) => {
                supertypes.push(self.find(&program.variables[index], 1))
            }
            // SUB-SUBCLASS
            (Some(parent), _, Some(Step::Class(_))) => {
                let names = class
                    .layers
                    .iter()
                    .map(|layer| Step::Class(program.model.body(layer.body).name));
                supertypes
                    .extend(names.chain([Step::Object]).map(|step| self.walk(parent, &[step])));
            }
            // SUB-FINAL-FIELD
            (Some(parent), _, Some(&Step::Field(field))) => {
                supertypes.push(self.find(&program.fields[field].1, parent));
            }
            _ => {}
        }
        // SUB-ABS
        supertypes.push(self.absolute(node.class));
        // SUB-OUT-2
        supertypes.push(self.walk(id, &[Step::Out, Step::Class(class.name)]));
        supertypes.into_iter().for_each(|supertype| self.add(Some(id), supertype));
        // SUB-OUT-1
        for &nested in &class.nested {
            let same = self.walk(id, &[Step::Class(program.model.class(nested).name), Step::Out]);
            self.add(Some(id), same);
            self.add(same, Some(id));
        }
    }

    pub fn extend(&mut self, extension: Extension) {
        for id in 0..self.nodes.len() {
            let node = &self.nodes[id];
            match (extension, node.parent, node.ty.steps.last()) {
                (Extension::ObjectIsTheTop, ..) => {
                    self.add(Some(id), self.walk(0, &[Step::Object]))
                }
                (Extension::EachPath, Some(parent), Some(&Step::Field(field))) => {
                    let (mut ty, mut longer) = (self.program.fields[field].1.clone(), Some(id));
                    while let Some(node) = longer {
                        let path = Some(self.reduce(&ty)).filter(Type::is_path);
                        self.add(path.and_then(|path| self.find(&path, parent)), longer);
                        ty.steps.push(Step::Out);
                        longer = self.walk(node, &[Step::Out]);
                    }
                }
                _ => {}
            }
        }
    }

    /// A supertype of `ty` by SUB-FINAL-FIELD and SUB-OUT-1, which is a path if any is.
    fn reduce(&self, ty: &Type) -> Type {
        let mut reduced = Type { head: ty.head, steps: Vec::new() };
        for &step in &ty.steps {
            match (step, reduced.steps.last()) {
                (Step::Out, Some(Step::Class(_))) => drop(reduced.steps.pop()),
                (Step::Field(field), _) if !reduced.is_path() => {
                    let declared = &self.program.fields[field].1;
                    if declared.head == Head::This {
                        reduced.steps.extend(&declared.steps);
                    } else {
                        reduced = declared.clone();
                    }
                    reduced = self.reduce(&reduced);
                }
                _ => reduced.steps.push(step),
            }
        }
        reduced
    }

    /// The edges, reversed.
    fn subtypes(&self) -> Vec<Vec<NodeId>> {
        let mut subtypes = vec![Vec::new(); self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate() {
            node.supertypes.iter().for_each(|&supertype| subtypes[supertype].push(id));
        }
        subtypes
    }

    /// For each node, which of `targets` it reaches, as bits.
    fn reach(subtypes: &[Vec<NodeId>], targets: &[NodeId]) -> Vec<u64> {
        let mut reached = vec![0u64; subtypes.len()];
        for (bit, &target) in targets.iter().enumerate() {
            reached[target] |= 1 << bit;
        }
        let mut changed = std::collections::VecDeque::from(targets.to_vec());
        while let Some(node) = changed.pop_front() {
            for &subtype in &subtypes[node] {
                if reached[node] & !reached[subtype] != 0 {
                    reached[subtype] |= reached[node];
                    changed.push_back(subtype);
                }
            }
        }
        reached
    }

    /// SUB-SINGLETON, on short paths. Longer ones follow by SUB-NEST-FINAL.
    fn identify_paths(&mut self) {
        let is_short_path =
            |&id: &NodeId| self.nodes[id].ty.is_path() && self.nodes[id].ty.steps.len() <= 5;
        let mut paths: Vec<NodeId> = (0..self.nodes.len()).filter(is_short_path).collect();
        paths.sort_by_key(|&path| self.nodes[path].class);
        // A path equals only paths of its own class, so the edges within one class are enough.
        let mut subtypes = self.subtypes();
        for (id, lower) in subtypes.iter_mut().enumerate() {
            lower.retain(|&it| self.nodes[it].class == self.nodes[id].class);
        }
        for targets in paths.chunks(64) {
            let reached = Self::reach(&subtypes, targets);
            for &path in &paths {
                // The first is the shortest, and the rest are identified with it in their turn.
                let others = (0..targets.len()).filter(|bit| reached[path] >> bit & 1 == 1);
                for bit in others.take(2).collect::<Vec<_>>() {
                    // The first edge is there by SUB-TRANS, but maybe through longer types.
                    self.add(Some(path), Some(targets[bit]));
                    self.add(Some(targets[bit]), Some(path));
                }
            }
        }
    }

    /// Whether each of at most 64 `types` is a subtype of each.
    pub fn derivable(&mut self, types: &[Type]) -> Vec<Vec<bool>> {
        let edges =
            |search: &Self| search.nodes.iter().map(|node| node.supertypes.len()).sum::<usize>();
        let mut before = 0;
        while before != edges(self) {
            before = edges(self);
            self.identify_paths();
        }
        let ids: Vec<NodeId> =
            types.iter().map(|ty| self.find(ty, 1).expect("a short type")).collect();
        let reached = Self::reach(&self.subtypes(), &ids);
        ids.iter()
            .map(|&from| (0..ids.len()).map(|bit| reached[from] >> bit & 1 == 1).collect())
            .collect()
    }

    /// Types of related classes, since most other pairs differ for a dull reason.
    pub fn sample(&self, count: usize, steps: usize, rng: &mut Rng) -> Vec<Type> {
        let model = self.program.model;
        let mut short: Vec<&Node> =
            self.nodes.iter().filter(|node| node.ty.steps.len() <= steps).collect();
        rng.shuffle(&mut short);
        let has_field =
            |node: &&&Node| node.ty.steps.iter().any(|step| matches!(step, Step::Field(_)));
        let centre = short.iter().find(has_field).unwrap_or(&short[0]).class;
        let is_related = |node: &Node| {
            let mut layers = model.class(node.class).layers.iter();
            layers.any(|layer| model.container_via(centre, layer.body).is_some())
        };
        // A few are taken as they come.
        short[3..]
            .sort_by_key(|node| !is_related(node) || node.ty.steps.last() == Some(&Step::Object));
        short.iter().take(count).map(|node| node.ty.clone()).collect()
    }
}
