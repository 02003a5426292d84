//! The locals in scope: a stack that finds a name in constant time.

use std::borrow::Borrow;
use std::ops::Deref;

use rustc_hash::FxHashMap;

use super::VarId;
use crate::symbol::Symbol;

#[derive(Clone, Default)]
pub struct Locals {
    stack: Vec<(Symbol, VarId)>,
    innermost: FxHashMap<Symbol, VarId>,
    /// What each entry of the stack shadows.
    shadowed: Vec<Option<VarId>>,
}

impl Locals {
    pub fn find(&self, name: Symbol) -> Option<VarId> {
        self.innermost.get(&name).copied()
    }

    pub fn push(&mut self, (name, var): (Symbol, VarId)) {
        self.stack.push((name, var));
        self.shadowed.push(self.innermost.insert(name, var));
    }

    pub fn extend(&mut self, locals: impl IntoIterator<Item = impl Borrow<(Symbol, VarId)>>) {
        locals.into_iter().for_each(|local| self.push(*local.borrow()));
    }

    /// Takes all but the first `len` out of scope.
    pub fn split_off(&mut self, len: usize) -> Vec<(Symbol, VarId)> {
        let gone = self.stack.split_off(len);
        for (&(name, _), shadowed) in gone.iter().zip(self.shadowed.drain(len..)).rev() {
            match shadowed {
                Some(var) => self.innermost.insert(name, var),
                None => self.innermost.remove(&name),
            };
        }
        gone
    }
}

impl Deref for Locals {
    type Target = [(Symbol, VarId)];
    fn deref(&self) -> &Self::Target {
        &self.stack
    }
}
