//! Types in the user's spelling.

use super::*;
use crate::symbol::Symbol;
use crate::syntax::ast::{self, ExprKind, Primitive, TypeKind};
use crate::table::DeclKind;

impl Types<'_> {
    pub fn show(&self, ty: Ty) -> String {
        let table = self.table;
        let name = |decl: DeclId| table.decl_name(decl);
        match self.kind(ty) {
            Kind::Error => "?".to_owned(),
            Kind::Never => "nothing".to_owned(),
            Kind::Null => "null".to_owned(),
            Kind::Void => "void".to_owned(),
            Kind::Primitive(Primitive::Int) => "int".to_owned(),
            Kind::Primitive(Primitive::Long) => "long".to_owned(),
            Kind::Primitive(Primitive::Double) => "double".to_owned(),
            Kind::Primitive(Primitive::Boolean) => "boolean".to_owned(),
            Kind::Primitive(Primitive::Char) => "char".to_owned(),
            Kind::String => "String".to_owned(),
            Kind::Object => "Object".to_owned(),
            Kind::Root => "*".to_owned(),
            Kind::Enum(decl) | Kind::Extern(decl) => name(decl),
            Kind::Array(it) if matches!(self.kind(it), Kind::Function(..)) => {
                format!("({})[]", self.show(it))
            }
            Kind::Array(it) => format!("{}[]", self.show(it)),
            Kind::List(it) => format!("List<{}>", self.show(it)),
            Kind::Map(key, value) => format!("Map<{}, {}>", self.show(key), self.show(value)),
            Kind::Function(params, result) => {
                let params: Vec<String> =
                    self.list(params).iter().map(|&it| self.show(it)).collect();
                format!("({}) -> {}", params.join(", "), self.show(result))
            }
            Kind::Interface(Shape::TypeOf(_), class) => format!("typeof({})", self.show(class)),
            Kind::Interface(Shape::Interface(decl), owner) if self.is_absolute(owner) => name(decl),
            Kind::Interface(Shape::Interface(decl), owner) => {
                format!("{}.{}", self.show(owner), table.decls[decl].name.name)
            }
            Kind::Var(var) => self.show_var(var),
            Kind::Field(base, decl) => {
                format!("{}.{}", self.show(base), table.decls[decl].name.name)
            }
            Kind::Out(base) if self.is_this(base) => "out".to_owned(),
            Kind::Out(base) => format!("{}.out", self.show(base)),
            Kind::AnyIn(outer) => format!("{}.Object", self.show(outer)),
            Kind::Member { outer, class, is_exact } => {
                let class = &table.classes[class];
                match (outer, is_exact && !class.is_final) {
                    (Ty::ROOT, false) => class.key.name.to_string(),
                    (Ty::ROOT, true) => format!("@{}", class.key.name),
                    (_, false) => format!("{}.{}", self.show(outer), class.key.name),
                    (_, true) => format!("{}@{}", self.show(outer), class.key.name),
                }
            }
            Kind::ClassOf(path) => self.show_class_of(path),
            Kind::Open(class) => self.show(class),
            Kind::Up(it) if self.is_path(it) => format!("^{}", self.show_class_of(it)),
            Kind::Up(it) => format!("^{}", self.show(it)),
        }
    }

    fn is_this(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Var(var) if matches!(self.vars[var].kind, VarKind::This))
    }

    fn show_class_of(&self, path: Ty) -> String {
        match self.kind(path) {
            _ if self.is_this(path) => "This".to_owned(),
            Kind::Out(it) if self.is_this(it) => "^This".to_owned(),
            Kind::Var(var) if matches!(self.vars[var].kind, VarKind::TypeParam(_)) => {
                self.show_var(var)
            }
            _ => format!("{}.class", self.show(path)),
        }
    }

    pub fn show_var(&self, var: VarId) -> String {
        match self.vars[var].kind {
            VarKind::This => "this".to_owned(),
            VarKind::Stable(name) | VarKind::Assigned(name, _) | VarKind::TypeParam(name) => {
                name.to_string()
            }
            VarKind::Static(decl) => self.table.decl_name(decl),
            VarKind::Hidden(Some(expr)) => format!("({})", sketch(expr)),
            VarKind::Hidden(None) => format!("(some {})", self.show(self.vars[var].ty)),
        }
    }

    /// The type of a value, which says more than its singleton does.
    pub fn show_value(&mut self, ty: Ty) -> String {
        let declared = self.declared(ty);
        self.show(declared)
    }

    /// Such as `Road linkTo(out.Town other)`.
    pub fn show_signature(&self, name: Symbol, signature: &Signature) -> String {
        let variables = signature
            .type_params
            .iter()
            .map(|it| format!("exact {} extends {}", it.name.name, self.show(it.ty)));
        let variables = variables.collect::<Vec<_>>().join(", ");
        let variables = if variables.is_empty() { variables } else { format!("<{variables}> ") };
        format!("{variables}{} {name}{}", self.show(signature.result), self.show_params(signature))
    }

    /// A member as it is declared, without its access or its body.
    pub fn show_decl(&mut self, decl: DeclId) -> String {
        let it = &self.table.decls[decl];
        let name = it.name.name;
        let marks = if it.is_static && it.body != BodyId::ROOT { "static " } else { "" };
        match it.kind {
            DeclKind::Field { .. } => {
                let ty = self.field_type(decl);
                format!(
                    "{marks}{}{} {name}",
                    if it.is_final { "final " } else { "" },
                    self.show(ty)
                )
            }
            DeclKind::Method(_) => {
                let signature = self.signature(decl);
                format!("{marks}{}", self.show_signature(name, &signature))
            }
            DeclKind::Constructor(written) => {
                let signature = self.signature(decl);
                format!(
                    "{}{name}{}",
                    if written.is_maker { "maker " } else { "" },
                    self.show_params(&signature)
                )
            }
            _ => format!("{} {name}", it.noun()),
        }
    }

    pub fn show_params(&self, signature: &Signature) -> String {
        let params =
            signature.params.iter().map(|it| format!("{} {}", self.show(it.ty), it.name.name));
        format!("({})", params.collect::<Vec<_>>().join(", "))
    }
}

/// Enough of an expression to recognise it.
fn sketch(expr: &ast::Expr) -> String {
    let dots = |args: &[ast::Expr]| if args.is_empty() { "" } else { ".." };
    match &expr.kind {
        ExprKind::Literal(ast::Literal::Null) => "null".to_owned(),
        ExprKind::This => "this".to_owned(),
        ExprKind::Name(name) => name.name.to_string(),
        ExprKind::Dot(base, name) if matches!(base.kind, ExprKind::Name(_) | ExprKind::This) => {
            format!("{}.{}", sketch(base), name.name)
        }
        ExprKind::Dot(_, name) => format!("...{}", name.name),
        ExprKind::Paren(inner) | ExprKind::Cast(_, inner) => sketch(inner),
        ExprKind::Index(array, _) => format!("{}[..]", sketch(array)),
        ExprKind::Call { name, args, .. } | ExprKind::SuperCall { name, args, .. } => {
            format!("{}({})", name.name, dots(args))
        }
        ExprKind::New {
            class: ast::Type { kind: TypeKind::Name(name) | TypeKind::Dot(_, name), .. },
            args,
            ..
        }
        | ExprKind::NewIn { class: name, args, .. } => format!("new {}({})", name.name, dots(args)),
        _ => "..".to_owned(),
    }
}
