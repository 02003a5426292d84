//! From a written type to its normal form (Tribe Figure 7).

use super::*;
use crate::syntax::ast::{self, Ident, TypeKind};
use crate::table::{DeclKind, Found, Namespace, Nesting};

impl Types<'_> {
    /// The type of a variable, a field or a parameter.
    pub fn value_type(&mut self, scope: &mut Scope, written: &ast::Type) -> Ty {
        match self.result_type(scope, written) {
            Ty::VOID => self.bad_type(written.span, "`void` has no values"),
            ty => ty,
        }
    }

    pub fn result_type(&mut self, scope: &mut Scope, written: &ast::Type) -> Ty {
        let ty = self.resolve(scope, written);
        match self.class_of(ty).filter(|&it| self.table.classes[it].is_package) {
            Some(package) => {
                let message = format!(
                    "`{}` is a package, and has no instances",
                    self.table.class_name(package)
                );
                self.bad_type(written.span, message)
            }
            None => ty,
        }
    }

    fn bad_type(&mut self, span: Span, message: impl Into<String>) -> Ty {
        self.fail(Diagnostic::error(codes::BAD_TYPE, span, message))
    }

    /// Any type, a package or `void` too.
    pub fn resolve(&mut self, scope: &mut Scope, written: &ast::Type) -> Ty {
        let span = written.span;
        (self.here, self.site) = (span, scope.site);
        match &written.kind {
            TypeKind::Invalid => Ty::ERROR,
            TypeKind::Void => Ty::VOID,
            TypeKind::Primitive(it) => self.make(Kind::Primitive(*it)),
            TypeKind::Root => Ty::ROOT,
            TypeKind::This => self.this_object(scope, span, "`this`"),
            TypeKind::ThisClass if scope.site.body == BodyId::ROOT => self.fail(Diagnostic::error(
                codes::NO_OBJECT,
                span,
                "`This` is not inside any class",
            )),
            TypeKind::ThisClass => {
                let own = self.own_type(scope);
                self.class_type(own)
            }
            TypeKind::Name(name) => match self.require_name(scope, *name, "type") {
                Some(meaning) => self.named_type(scope, meaning, *name),
                None => Ty::ERROR,
            },
            TypeKind::Dot(outer, name) => {
                let outer = self.resolve(scope, outer);
                self.dot(scope, outer, *name)
            }
            TypeKind::At(outer, name) => {
                let outer = self.resolve(scope, outer);
                self.exact_step(outer, *name)
            }
            TypeKind::Out(base) => {
                let base = match base.kind {
                    TypeKind::This => self.this_object(scope, span, "`out`"),
                    _ => self.resolve(scope, base),
                };
                self.checked_out(base, span)
            }
            TypeKind::ClassOf(path) => {
                let ty = self.resolve(scope, path);
                self.checked_class_of(ty, path.span)
            }
            TypeKind::Up(inner) => {
                let inner = self.resolve(scope, inner);
                self.checked_up(inner, span)
            }
            TypeKind::Prefix { family, member } => {
                let (family, member) = (self.resolve(scope, family), self.resolve(scope, member));
                self.checked_prefix(family, member, span)
            }
            TypeKind::Nominal(class) => match self.resolve(scope, class) {
                ty if ty == Ty::ERROR || self.is_object(ty) => ty,
                ty => self.bad_type(
                    span,
                    format!("`#` needs a class, and `{}` is not one", self.show(ty)),
                ),
            },
            TypeKind::TypeOf(class) => {
                let ty = self.value_type(scope, class);
                self.type_of(ty, span)
            }
            TypeKind::Generic(name, args) => self.generic(scope, *name, args, span),
            TypeKind::Array(element) => {
                let element = self.value_type(scope, element);
                self.make(Kind::Array(element))
            }
            TypeKind::Function(params, result) => {
                let params: Vec<Ty> = params.iter().map(|it| self.value_type(scope, it)).collect();
                let result = self.result_type(scope, result);
                self.function(&params, result)
            }
            TypeKind::Nullable(inner) => match self.resolve(scope, inner) {
                ty if self.is_nullable(ty) => ty,
                ty => self.bad_type(
                    span,
                    format!("`{}` is never null, so it takes no `?`", self.show(ty)),
                ),
            },
        }
    }

    /// `this`, for the sake of `what`, or an error where there is none.
    pub fn this_object(&mut self, scope: &Scope, span: Span, what: &str) -> Ty {
        let body = &self.table.bodies[scope.site.body];
        let (place, help) = if scope.site.body == BodyId::ROOT {
            ("at the top level", "pass the object as a parameter")
        } else if body.is_package {
            (
                "in a package",
                "a package is no object: write `This` for it, and `^This` for the one around it",
            )
        } else if scope.is_static {
            ("in a static member", "remove `static`, or pass the object as a parameter")
        } else {
            return self.this(body.class);
        };
        self.fail(
            Diagnostic::error(codes::NO_OBJECT, span, format!("there is no {what} {place}"))
                .help(help),
        )
    }

    pub fn checked_out(&mut self, base: Ty, span: Span) -> Ty {
        if base == Ty::ERROR || self.has_out(base) {
            return self.out(base);
        }
        let error = |message: String| Diagnostic::error(codes::NO_OBJECT, span, message);
        let error = match self.class_of(base) {
            Some(ClassId::ROOT) => error("nothing encloses `*`".to_owned()),
            Some(class) => {
                let name = self.table.bodies[self.table.classes[class].anchor()].name;
                error(format!("`{}` is static, so it has no `out`", self.table.class_name(class)))
                    .also(name.span, "it belongs to a class, not to an object")
                    .help("`^This` or `^p.class` names the class around it")
            }
            None => error(format!("`{}` has no `out`", self.show_value(base))),
        };
        self.fail(error)
    }

    fn checked_class_of(&mut self, ty: Ty, span: Span) -> Ty {
        if ty == Ty::ERROR || self.is_path(ty) && self.class_of(ty).is_some() {
            return self.class_type(ty);
        }
        let shown = self.show_value(ty);
        let error = match self.class_of(ty) {
            None => Diagnostic::error(
                codes::BAD_TYPE,
                span,
                format!("`.class` needs an object of a known class, not `{shown}`"),
            ),
            Some(class) => {
                let exact = self.absolute(class, true);
                Diagnostic::error(
                    codes::NOT_A_PATH,
                    span,
                    format!("`.class` needs one object, and `{shown}` is a type"),
                )
                .help(format!("for exactly this class, write `{}`", self.show(exact)))
            }
        };
        self.fail(error)
    }

    fn checked_up(&mut self, inner: Ty, span: Span) -> Ty {
        match inner {
            Ty::ERROR => Ty::ERROR,
            Ty::ROOT => {
                self.fail(Diagnostic::error(codes::NO_OBJECT, span, "nothing encloses `*`"))
            }
            _ if self.is_exact(inner) => self.own_container(inner),
            _ => {
                let error = self.inexact(inner, span, "`^`");
                self.fail(error)
            }
        }
    }

    /// The error for a type that must be exact for the sake of `what`.
    pub fn inexact(&mut self, ty: Ty, span: Span, what: &str) -> Diagnostic {
        let shown = self.show(ty);
        let message = format!("{what} needs an exact type, and `{shown}` is not one");
        let error = Diagnostic::error(codes::INEXACT, span, message);
        match self.class_of(ty) {
            None => error,
            Some(_) if self.is_path(ty) => error.help(format!("write `{shown}.class`")),
            Some(_) => {
                let exact = self.exactly(ty);
                error.label("this also covers the classes that inherit it").help(format!(
                    "write `{}`, or `p.class` for the class of an object `p`",
                    self.show(exact)
                ))
            }
        }
    }

    /// The type with `@` for each of its class steps.
    pub fn exactly(&mut self, ty: Ty) -> Ty {
        let Kind::Member { outer, class, .. } = self.kind(ty) else { return ty };
        let outer = self.exactly(outer);
        self.member(outer, self.table.classes[class].key, true)
    }

    fn checked_prefix(&mut self, family: Ty, member: Ty, span: Span) -> Ty {
        if family == Ty::ERROR || member == Ty::ERROR {
            return Ty::ERROR;
        }
        if let Some(prefix) = self.class_of(family).and_then(|family| self.prefix(family, member)) {
            return prefix;
        }
        let (family, member) = (self.show(family), self.show(member));
        self.bad_type(span, format!("no class around `{member}` inherits `{family}`"))
    }

    /// `T.name`
    fn dot(&mut self, scope: &mut Scope, outer: Ty, name: Ident) -> Ty {
        self.record(name, Target::After { is_value: self.is_path(outer) }, outer);
        let is_missing =
            matches!(self.find_in(outer, Namespace::Value, name.name, scope.site), Found::Missing);
        if is_missing && name.name.as_str() == "Object" && self.class_of(outer).is_some() {
            return self.any_in(outer);
        }
        match self.require_member(outer, Namespace::Value, name, "class or field") {
            Some(meaning) => self.named_type(scope, meaning, name),
            None => Ty::ERROR,
        }
    }

    /// `T@name`
    fn exact_step(&mut self, outer: Ty, name: Ident) -> Ty {
        match self.require_member(outer, Namespace::Value, name, "class") {
            Some(Meaning::Class { owner, class }) => self.class_step(owner, class, name, true),
            Some(_) => self
                .bad_type(name.span, format!("`@` needs a class, and `{}` is not one", name.name)),
            None => Ty::ERROR,
        }
    }

    pub fn class_step(&mut self, owner: Ty, class: ClassId, name: Ident, is_exact: bool) -> Ty {
        let table = self.table;
        let ty = self.member(owner, table.classes[class].key, is_exact);
        self.record(name, Target::Class(class), ty);
        // A namesake must not stand in for the class that adopted code meant.
        if !table.is_adopted(class) && self.refuse_over_the_top(owner, name) {
            Ty::ERROR
        } else {
            ty
        }
    }

    /// Reports a class that is not adopted, if adopted code names it through the adopter.
    pub(super) fn refuse_over_the_top(&mut self, owner: Ty, name: Ident) -> bool {
        let table = self.table;
        let Some(adoption) = table.bodies[self.site.body].adoption else { return false };
        let mut over_the_top = self.this(table.bodies[self.site.body].class);
        for _ in table.lexical_bodies(self.site.body).skip(1) {
            over_the_top = self.own_container(over_the_top);
        }
        let is_top_level =
            matches!(table.find_class(ClassId::ROOT, name.name, self.site), Found::Visible(_));
        if !is_top_level || self.class_type(owner) != over_the_top {
            return false;
        }
        let message = format!("`{}` is named over the top, but is not adopted", name.name);
        let error = Diagnostic::error(crate::table::codes::BAD_ADOPTION, name.span, message);
        let adopter = table.body_name(adoption.adopter);
        let error = error.label(format!("this means the `{}` of `{adopter}`", name.name));
        self.fail(error.help(format!("add `adopt *.{};` to `{adopter}`", name.name)));
        true
    }

    /// What a name means as a type, or as the start of one.
    pub fn named_type(&mut self, scope: &mut Scope, meaning: Meaning, name: Ident) -> Ty {
        let (ty, target) = match meaning {
            Meaning::Class { owner, class } => return self.class_step(owner, class, name, false),
            Meaning::Builtin(builtin) => (self.builtin_type(builtin, name), Target::BuiltIn),
            Meaning::Local(var) => {
                scope.mentions.push((var, name.span));
                (self.local_type(var, name), Target::At(self.vars[var].span))
            }
            Meaning::Member { owner, decl } => {
                (self.member_type(owner, decl, name), Target::Decl(decl))
            }
        };
        self.record(name, target, ty);
        ty
    }

    fn builtin_type(&mut self, builtin: Builtin, name: Ident) -> Ty {
        let help = match builtin {
            Builtin::String => return Ty::STRING,
            Builtin::Object => return Ty::OBJECT,
            Builtin::List => "give its element type: `List<int>`",
            Builtin::Map => "give its key and value types: `Map<String, int>`",
            Builtin::Integer => "write `int`, also in `List` and `Map`",
            Builtin::Long => "write `long`, also in `List` and `Map`",
            Builtin::Double => "write `double`, also in `List` and `Map`",
            Builtin::Boolean => "write `boolean`, also in `List` and `Map`",
            Builtin::Character => "write `char`, also in `List` and `Map`",
            Builtin::Math | Builtin::System | Builtin::Output | Builtin::Errors => {
                "it only holds functions"
            }
        };
        self.fail(
            Diagnostic::error(codes::BAD_TYPE, name.span, format!("`{}` is not a type", name.name))
                .help(help),
        )
    }

    fn local_type(&mut self, var: VarId, name: Ident) -> Ty {
        match self.vars[var] {
            Var { kind: VarKind::TypeParam(_), .. } => self.type_variable(var),
            Var { kind: VarKind::Assigned(_, at), ty, .. } if self.is_object(ty) => {
                self.fail(not_a_path(name, at))
            }
            _ => {
                let ty = self.var_type(var);
                self.require_object(ty, name)
            }
        }
    }

    fn require_object(&mut self, ty: Ty, name: Ident) -> Ty {
        if ty == Ty::ERROR || self.is_object(ty) {
            return ty;
        }
        let message =
            format!("`{}` is a variable of type `{}`, not a type", name.name, self.show(ty));
        let error = Diagnostic::error(codes::BAD_TYPE, name.span, message);
        self.fail(error.note("only a path to an object of a class can stand in a type"))
    }

    fn member_type(&mut self, owner: Ty, decl: DeclId, name: Ident) -> Ty {
        let it = &self.table.decls[decl];
        match it.kind {
            DeclKind::Enum(_) => self.make(Kind::Enum(decl)),
            DeclKind::ExternType(_) => self.make(Kind::Extern(decl)),
            DeclKind::Interface(_) => {
                let owner = if self.is_absolute(owner) { self.exactly(owner) } else { owner };
                self.make(Kind::Interface(Shape::Interface(decl), owner))
            }
            DeclKind::Field { .. } if !it.is_final => {
                let message = format!("`{}` can change, so no type can depend on it", name.name);
                let error = Diagnostic::error(codes::NOT_A_PATH, name.span, message)
                    .also(it.name.span, format!("this {} is not `final`", it.noun()))
                    .help("make it `final`, or copy it to a local that is never assigned");
                self.fail(error)
            }
            DeclKind::Field { .. } => {
                let ty = match self.field_type(decl) {
                    _ if it.is_static => self.static_type(decl),
                    ty if self.is_object(ty) => self.field(owner, decl),
                    ty => ty,
                };
                self.require_object(ty, name)
            }
            _ => Ty::ERROR,
        }
    }

    fn generic(&mut self, scope: &mut Scope, name: Ident, args: &[ast::Type], span: Span) -> Ty {
        let meaning = self.require_name(scope, name, "type");
        let args: Vec<Ty> = args.iter().map(|it| self.value_type(scope, it)).collect();
        let message = match (meaning, &args[..]) {
            (None, _) => return Ty::ERROR,
            (Some(Meaning::Builtin(Builtin::List)), &[element]) => {
                return self.make(Kind::List(element));
            }
            (Some(Meaning::Builtin(Builtin::Map)), &[key, value]) => {
                return self.make(Kind::Map(key, value));
            }
            (Some(Meaning::Builtin(Builtin::List)), _) => {
                "`List` takes one type: `List<T>`".to_owned()
            }
            (Some(Meaning::Builtin(Builtin::Map)), _) => {
                "`Map` takes two types: `Map<K, V>`".to_owned()
            }
            _ => format!("`{}` takes no type arguments: Tribe has no generic classes", name.name),
        };
        self.bad_type(span, message)
    }

    fn type_of(&mut self, ty: Ty, span: Span) -> Ty {
        match self.class_of(ty) {
            Some(class) if self.nesting(ty) != Some(Nesting::Root) => {
                self.typeofs.push((class, span));
                self.make(Kind::Interface(Shape::TypeOf(class), ty))
            }
            _ if ty == Ty::ERROR => ty,
            _ => self.bad_type(
                span,
                format!("`typeof` needs a class, and `{}` is not one", self.show(ty)),
            ),
        }
    }
}

/// The error for a local in a type, where it is assigned at `assigned`.
pub fn not_a_path(name: Ident, assigned: Span) -> Diagnostic {
    let message = format!("`{}` can change, so no type can depend on it", name.name);
    Diagnostic::error(codes::NOT_A_PATH, name.span, message).also(assigned, "assigned here").help(
        format!("copy it to a local that is never assigned: `final var fixed = {};`", name.name),
    )
}
