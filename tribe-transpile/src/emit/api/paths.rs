//! Names the generated items from within a generated module. Paths are relative, because the
//! code does not know where in a crate it stands.

use proc_macro2::{Ident, Punct, Spacing, Span, TokenStream};
use quote::{ToTokens, TokenStreamExt};

use super::Api;
use crate::ir::surface::Class;
use crate::ir::{ClassId, InterfaceId};

/// A place in the output: the module of a class, or for the root the module around them all.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub api: &'a Api<'a>,
    pub module: ClassId,
    /// The package that `Self` stands for, in a function of its module.
    pub package: Option<ClassId>,
    /// The class whose trait this is in.
    pub receiver: Option<ClassId>,
    /// In the module beside the root's that calls the `extern` functions.
    pub is_host: bool,
}

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

fn steps(up: usize, down: &[&str]) -> TokenStream {
    let mut path = TokenStream::new();
    for step in std::iter::repeat_n(&"super", up).chain(down) {
        let colons = [Spacing::Joint, Spacing::Alone].map(|it| Punct::new(':', it));
        path.append(ident(step));
        path.append_all(colons);
    }
    path
}

impl<'a> Scope<'a> {
    pub fn new(api: &'a Api<'a>, module: ClassId) -> Self {
        Self { api, module, package: None, receiver: None, is_host: false }
    }

    pub fn class(&self, class: ClassId) -> &'a Class {
        &self.api.program.surface.classes[class]
    }

    pub fn owner(&self, class: ClassId) -> ClassId {
        self.api.program.classes[class].origin.owner
    }

    /// The classes from the top level down to this one.
    fn nesting(&self, class: ClassId) -> Vec<ClassId> {
        let outward = std::iter::successors(Some(class), |&it| Some(self.owner(it)));
        let mut classes: Vec<_> = outward.take_while(|&it| it != ClassId::ROOT).collect();
        classes.reverse();
        classes
    }

    /// An item of the module of `owner`.
    pub fn item(&self, owner: ClassId, name: &str) -> TokenStream {
        if owner == self.module && !self.is_host {
            return ident(name).into_token_stream();
        }
        let (mut up, down) = self.route(owner);
        // Each module has `use super::*`, so a name from outside needs no path unless it is shadowed.
        let first = down.first().copied().unwrap_or(name);
        let mut between =
            std::iter::successors(Some(self.module), |&it| Some(self.owner(it))).take(up);
        if !self.is_host && !between.any(|it| self.api.names.contains(&(it, first))) {
            up = 0;
        }
        let mut path = steps(up, &down);
        path.append(ident(name));
        path
    }

    /// How many modules to leave, and the ones to enter, to reach that of `owner`.
    fn route(&self, owner: ClassId) -> (usize, Vec<&'a str>) {
        let (here, there) = (self.nesting(self.module), self.nesting(owner));
        let shared = here.iter().zip(&there).take_while(|(here, there)| here == there).count();
        let down = there[shared..].iter().map(|&it| self.class(it).names.module.as_str());
        (here.len() - shared + usize::from(self.is_host), down.collect())
    }

    /// The path for a `use`, where a bare name could be taken for a crate. It ends with `::`.
    pub fn module_path(&self, owner: ClassId) -> TokenStream {
        let (up, down) = self.route(owner);
        steps(up, &down)
    }

    /// The handle of a class, or of any object.
    pub fn handle(&self, class: Option<ClassId>) -> TokenStream {
        let class = class.unwrap_or(ClassId::ROOT);
        self.item(self.owner(class), &self.class(class).names.handle)
    }

    pub fn class_trait(&self, class: Option<ClassId>) -> TokenStream {
        let class = class.unwrap_or(ClassId::ROOT);
        self.item(self.owner(class), &self.class(class).names.class_trait)
    }

    pub fn maker_trait(&self, class: ClassId) -> TokenStream {
        self.item(self.owner(class), &self.class(class).names.maker_trait)
    }

    pub fn view(&self, interface: InterfaceId) -> TokenStream {
        let interface = self.api.interfaces[&interface];
        self.item(interface.owner, &interface.handle)
    }

    /// The name of a class in Tribe, such as `Atlas.Town`.
    pub fn title(&self, class: ClassId) -> String {
        let name = |it| self.api.program.classes[it].origin.name.as_str();
        self.nesting(class).into_iter().map(name).collect::<Vec<_>>().join(".")
    }
}
