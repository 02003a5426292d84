//! The library: what `String`, `List`, `Map`, `Math` and the others offer, and its types.

mod functions;
mod methods;

pub use functions::{GLOBALS, constant, constants_in, names_in};
pub use methods::{is_universal, methods_of};

use super::call::{Arg, Call, argument_count};
use super::*;
use crate::ir::Intrinsic;
use crate::table::did_you_mean;

impl<'a> Code<'_, 'a> {
    /// Checks the arguments against the parameter list that has their number.
    fn library_args(&mut self, call: Call<'a>, forms: &[&[Ty]]) -> Option<Vec<ir::Expr>> {
        self.cx.types.record(call.name, Target::BuiltIn, Ty::VOID);
        if let Some(written) = call.type_args.first() {
            let message = format!("`{}` takes no type arguments", call.name.name);
            self.report(Diagnostic::error(codes::BAD_TYPE_ARGUMENT, written.span, message));
        }
        let Some(params) = forms.iter().find(|it| it.len() == call.args.len()) else {
            let shown: Vec<String> = forms[0]
                .iter()
                .map(
                    |&it| if it == Ty::ERROR { "value".to_owned() } else { self.cx.types.show(it) },
                )
                .collect();
            let error = argument_count(
                &format!("`{}`", call.name.name),
                forms[0].len(),
                call.args.len(),
                call.name.span,
            );
            self.report(error.note(format!("it takes `({})`", shown.join(", "))));
            self.abandon(call.args, call.span);
            return None;
        };
        Some(
            call.args
                .into_iter()
                .zip(*params)
                .map(|(arg, &ty)| self.checked_arg(arg, ty).ir)
                .collect(),
        )
    }

    /// The arguments of a call that takes `count` values of any type.
    fn any_args(&mut self, call: Call<'a>, count: usize) -> Option<Vec<Value>> {
        if call.args.len() != count || !call.type_args.is_empty() {
            self.library_args(call, &[&vec![Ty::ERROR; count]]);
            return None;
        }
        Some(call.args.into_iter().map(|arg| self.arg(arg, None)).collect())
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic, args: Vec<ir::Expr>, ty: Ty, at: At) -> Value {
        self.value(ExprKind::Call(ir::Callee::Intrinsic(intrinsic), args), ty, at.0)
    }

    pub(super) fn no_library_member(
        &mut self,
        owner: String,
        name: Ident,
        known: &[&str],
    ) -> Value {
        let error = Diagnostic::error(
            types::codes::UNKNOWN_MEMBER,
            name.span,
            format!("`{owner}` has no member `{}`", name.name),
        );
        let instead = |wanted: &str| known.contains(&wanted);
        self.fail(match name.name.as_str() {
            "" => return Value::error(name.span),
            "length" if owner.ends_with("[]") => Diagnostic {
                message: "the `length` of an array is not a method".to_owned(),
                ..error
            }
            .help("remove the `()`"),
            "size" if owner.ends_with("[]") => error.help("write `length`"),
            written if instead(written) => {
                Diagnostic { message: format!("`{written}` is a method of `{owner}`"), ..error }
                    .help("call it with `()`, or name it where a function type is expected")
            }
            "push" | "append" if instead("add") => error.help("write `add`"),
            "length" | "len" if instead("size") => error.help("write `size()`"),
            "size" if instead("length") => error.help("write `length()`"),
            "remove" if instead("removeAt") => error.help("write `removeAt(index)`"),
            "keySet" | "entrySet" if instead("keys") => error.help("write `keys()`"),
            _ if known.is_empty() => error,
            _ => did_you_mean(
                error.help(format!("it has `{}`", known.join("`, `"))),
                name.name,
                known.iter().map(|it| Symbol::new(it)),
            ),
        })
    }

    /// `new` of something that is no class of the program.
    pub(super) fn create_built_in(&mut self, ty: Ty, args: &'a [ast::Expr], span: Span) -> Value {
        let (at, args) = (At(span), Arg::all(args));
        let name = Ident { name: Symbol::new("new"), span };
        let call = Call { name, type_args: &[], args, hint: None, span };
        let chars = self.cx.types.make(Kind::Array(Ty::CHAR));
        let (params, kind): (&[Ty], _) = match self.kind(ty) {
            Kind::List(_) => (&[], Some(Intrinsic::ListNew)),
            Kind::Map(..) => (&[], Some(Intrinsic::MapNew)),
            Kind::String => (&[chars], Some(Intrinsic::StringFromChars)),
            Kind::Object => (&[], None),
            Kind::Error => return self.abandon(call.args, span),
            _ => {
                let message =
                    format!("`new` needs a class, and `{}` is not one", self.cx.types.show(ty));
                self.report(Diagnostic::error(codes::CANNOT_CREATE, span, message));
                return self.abandon(call.args, span);
            }
        };
        match (self.library_args(call, &[params]), kind) {
            (Some(args), Some(intrinsic)) => self.intrinsic(intrinsic, args, ty, at),
            (Some(_), None) => self.value(ExprKind::Allocate(ClassId::ROOT, None), ty, span),
            (None, _) => Value { ir: at.default(self.cx.erase(ty)), ty },
        }
    }

    /// `Suit.values()`
    pub(super) fn enum_function(&mut self, decl: DeclId, call: Call<'a>) -> Value {
        let (it, at) = (&self.table.decls[decl], At(call.span));
        if call.name.name.as_str() != "values" {
            self.no_library_member(it.name.name.to_string(), call.name, &["values"]);
            return self.abandon(call.args, call.span);
        }
        self.library_args(call, &[&[]]);
        let id = self.cx.enumeration(decl);
        let constants = (0..it.constants().len())
            .map(|index| at.constant(ir::Const::Enum(id, index)))
            .collect();
        let element = self.cx.types.make(Kind::Enum(decl));
        let ty = self.cx.types.make(Kind::Array(element));
        self.value(ExprKind::ArrayOf(constants), ty, at.0)
    }
}
