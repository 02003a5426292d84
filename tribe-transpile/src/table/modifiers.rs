//! Which members may stand where, and with which modifiers.

use super::*;
use crate::source::Span;
use crate::syntax::ast::{MemberKind, MethodBody, Modifier};

/// The modifiers of a member, with those that its place implies.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    pub access: Access,
    pub is_static: bool,
    pub is_final: bool,
    pub is_abstract: bool,
    pub says_override: bool,
}

fn spelling(modifier: Modifier) -> &'static str {
    match modifier {
        Modifier::Public => "public",
        Modifier::Private => "private",
        Modifier::Protected => "protected",
        Modifier::Internal => "internal",
        Modifier::Static => "static",
        Modifier::Final => "final",
        Modifier::Abstract => "abstract",
        Modifier::Override => "override",
        Modifier::Extern => "extern",
    }
}

fn access_of(modifier: Modifier) -> Option<Access> {
    match modifier {
        Modifier::Public => Some(Access::Public),
        Modifier::Protected => Some(Access::Protected),
        Modifier::Internal => Some(Access::Internal),
        Modifier::Private => Some(Access::Private),
        _ => None,
    }
}

/// What a message calls the member, and the modifiers that it takes besides those of access.
fn allowed(kind: &MemberKind) -> (&'static str, &'static [Modifier]) {
    use Modifier::*;
    match kind {
        MemberKind::Class(_) => ("a class", &[Static, Final, Abstract, Override]),
        MemberKind::Interface(_) => ("an interface", &[Static]),
        MemberKind::Enum(_) => ("an enum", &[Static]),
        MemberKind::Fields(_) => ("a field", &[Static, Final]),
        MemberKind::Method(_) | MemberKind::Invalid(_) => {
            ("a method", &[Static, Final, Abstract, Override, Extern])
        }
        MemberKind::Constructor(_) => ("a constructor", &[]),
        MemberKind::Adopt(_) => ("`adopt`", &[]),
        MemberKind::Hide { .. } => ("`hide`", &[]),
        MemberKind::ExternType { .. } => ("an extern type", &[Extern, Static]),
    }
}

impl Builder<'_> {
    /// `None` if the member cannot stand in this body at all.
    pub(super) fn read_modifiers(&mut self, body: BodyId, member: &ast::Member) -> Option<Marks> {
        let (is_root, in_package) = (body == BodyId::ROOT, self.table.bodies[body].is_package);
        let (noun, others) = allowed(&member.kind);
        let is_misplaced = match &member.kind {
            MemberKind::Constructor(_) => is_root || in_package,
            MemberKind::Adopt(_) | MemberKind::Hide { .. } => is_root,
            MemberKind::Method(method) => is_root && method.owner.is_some(),
            _ => false,
        };
        if is_misplaced {
            self.report(misplaced(member, noun));

            return None;
        }

        let takes_access = !matches!(member.kind, MemberKind::Adopt(_) | MemberKind::Hide { .. });
        let mut kept: Vec<(Modifier, Span)> = Vec::new();
        for &(modifier, span) in &member.modifiers.0 {
            let word = spelling(modifier);
            let is_access = access_of(modifier).is_some();
            let fault = if !(others.contains(&modifier) || is_access && takes_access) {
                Some(format!("{noun} cannot be `{word}`"))
            } else if is_root && modifier == Modifier::Protected {
                Some("nothing inherits the top level, so nothing in it is `protected`".to_owned())
            } else {
                kept.iter().find_map(|&(earlier, _)| conflict(earlier, modifier, &member.kind))
            };
            match fault {
                Some(message) => self.report(bad_modifier(span, message).help("remove it")),
                None => kept.push((modifier, span)),
            }
        }
        let has = |modifier| kept.iter().any(|&(it, _)| it == modifier);
        let is_static = has(Modifier::Static)
            || match &member.kind {
                MemberKind::Class(class) => in_package || class.is_package,
                MemberKind::Fields(_) => in_package || is_root,
                MemberKind::Method(_) => is_root,
                MemberKind::Enum(_) | MemberKind::ExternType { .. } => true,
                _ => false,
            };
        let is_sound = kept.len() == member.modifiers.0.len();
        let is_method = matches!(member.kind, MemberKind::Method(_));
        let marks = Marks {
            access: kept.iter().find_map(|&(it, _)| access_of(it)).unwrap_or_default(),
            is_static,
            is_final: has(Modifier::Final),
            is_abstract: has(Modifier::Abstract) && (is_sound || !is_method),
            says_override: has(Modifier::Override),
        };
        if is_sound && let MemberKind::Method(method) = &member.kind {
            self.check_method_body(method, marks, member.modifiers.has(Modifier::Extern));
        }
        Some(marks)
    }

    fn check_method_body(&mut self, method: &ast::Method, marks: Marks, is_extern: bool) {
        let name = method.name.name;
        let (message, help) = match (&method.body, is_extern) {
            (MethodBody::None | MethodBody::Block(_), true) => (
                format!("extern `{name}` names no Rust function"),
                "end it with `= crate::path::to::function;`",
            ),
            (MethodBody::Extern(_), false) => {
                (format!("`{name}` names a Rust function"), "mark it `extern`")
            }
            (MethodBody::None, _) if marks.is_static => {
                (format!("`{name}` has no body"), "add one")
            }
            (MethodBody::None, _) if !marks.is_abstract => {
                (format!("`{name}` has no body"), "add one, or mark it `abstract`")
            }
            (MethodBody::Block(_) | MethodBody::Extern(_), _) if marks.is_abstract => {
                (format!("abstract `{name}` has a body"), "remove the body or `abstract`")
            }
            _ => return,
        };
        self.report(bad_modifier(method.name.span, message).help(help));
    }
}

fn conflict(earlier: Modifier, later: Modifier, kind: &MemberKind) -> Option<String> {
    use Modifier::*;
    if earlier == later {
        return Some(format!("`{}` is written twice", spelling(later)));
    }
    let are = |a, b| (earlier, later) == (a, b) || (earlier, later) == (b, a);
    let is_method = matches!(kind, MemberKind::Method(_));
    let clashes = access_of(earlier).is_some() && access_of(later).is_some()
        || are(Abstract, Final)
        || is_method && (are(Abstract, Static) || are(Abstract, Private) || are(Override, Static));
    clashes.then(|| format!("`{}` does not go with `{}`", spelling(later), spelling(earlier)))
}

fn bad_modifier(span: Span, message: String) -> Diagnostic {
    Diagnostic::error(codes::BAD_MODIFIER, span, message)
}

fn misplaced(member: &ast::Member, noun: &str) -> Diagnostic {
    let error = |span, message| Diagnostic::error(codes::MISPLACED_MEMBER, span, message);
    match &member.kind {
        MemberKind::Constructor(it) if !it.is_maker => {
            error(it.name.span, format!("function `{}` has no result type", it.name.name))
                .help(format!("write `void {}(..)`; only a class has a constructor", it.name.name))
        }
        MemberKind::Constructor(it) => error(it.name.span, "only a class has makers".to_owned()),
        MemberKind::Method(it) => {
            error(it.name.span, "a top-level function overrides nothing".to_owned())
                .help("write its name alone")
        }
        _ => error(member.span, format!("{noun} belongs in a class body")),
    }
}
