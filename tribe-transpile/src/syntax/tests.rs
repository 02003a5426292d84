//! The shape of trees, in prefix notation. Messages are tested through the cases in `tests/`.

use super::ast::{MemberKind, MethodBody};
use super::{Entry, Loaded, load};
use crate::source::Disk;

fn parse(source: &str) -> Loaded {
    load(Entry::File { path: "test.tribe".into(), bytes: source.into() }, &Disk)
}

/// The words of a tree's debug form, without spans, field names and wrappers.
fn shape(tree: &impl std::fmt::Debug) -> String {
    let debug = format!("{tree:?}");
    let without_spans: String = debug
        .split("Span {")
        .enumerate()
        .map(|(at, part)| if at == 0 { part } else { part.split_once('}').unwrap().1 })
        .collect();
    let noise = ["", "Stmt", "Expr", "Ident", "Name", "Literal", "Some", "None", "Declarator"];
    let words = without_spans.split([' ', '(', ')', '{', '}', '[', ']', ',']);
    let words = words.filter(|word| !word.ends_with(':') && !noise.contains(word));
    let words = words.filter(|word| !matches!(*word, "Type" | "Binary" | "Primitive" | "false"));
    words.collect::<Vec<_>>().join(" ")
}

/// The statements of a body, and the number of errors in them.
fn body(code: &str) -> (String, usize) {
    let loaded = parse(&format!("void f() {{\n  {code}"));
    let MemberKind::Method(method) = &loaded.program.files[0].members[0].kind else {
        panic!("no method in {code}")
    };
    let MethodBody::Block(block) = &method.body else { panic!("no body in {code}") };
    (shape(&block.stmts), loaded.diagnostics.len())
}

#[track_caller]
fn assert_shapes(cases: &[(&str, &str)]) {
    for (code, expected) in cases {
        assert_eq!(body(&format!("{code}\n}}")), (expected.to_string(), 0), "{code}");
    }
}

#[test]
fn operators_bind_as_in_java() {
    assert_shapes(&[
        ("a + b * c - d;", "Sub Add a Mul b c d"),
        ("a || b && c | d ^ e & f == g;", "Or a And b BitOr c BitXor d BitAnd e Eq f g"),
        ("a << 1 >= b >>> c >> d;", "Ge Shl a Int 1 Shr UnsignedShr b c d"),
        ("a >>>= b >>= c;", "Assign a UnsignedShr Assign b Shr c"),
        ("a ? b : c ? d : e;", "Conditional a b Conditional c d e"),
        ("a ? f(x) : c;", "Conditional a Call f x c"),
        ("a+++b;", "Add Step a Add b"),
        ("x = a<-1;", "Assign x Lt a Int -1"),
        ("!a instanceof B == c;", "Eq InstanceOf Unary Not a B c"),
        ("a instanceof B b ? c : d;", "Conditional InstanceOf a B b c d"),
        ("f(a < b, c > d);", "Call f Lt a b Gt c d"),
        ("a * *.b;", "Mul a Dot Root b"),
    ]);
}

#[test]
fn casts_follow_the_rule_of_java() {
    assert_shapes(&[
        ("(a) - b;", "Sub Paren a b"),
        ("(a) * .5;", "Mul Paren a Double 0.5"),
        ("(int) -b;", "Cast Int Unary Negate b"),
        ("(g.A) (b);", "Cast Dot g A Paren b"),
        ("(A) b.c + d;", "Add Cast A Dot b c d"),
        ("(A) *.b;", "Cast A Dot Root b"),
        ("(a[i]) + b;", "Add Paren Index a i b"),
        ("f = ((int) -> int) x -> x;", "Assign f Cast Function Int Int Closure ClosureParam x x"),
    ]);
}

#[test]
fn what_parses_as_a_declaration_is_one() {
    assert_shapes(&[
        ("a < b > c;", "Local Generic a b c"),
        ("Map<A, List<B>>m= n;", "Local Generic Map A Generic List B m n"),
        ("P[p.class].C x;", "Local Dot Prefix P ClassOf p C x"),
        ("^^This.A@B? x;", "Local Nullable At Dot Up Up ThisClass A B x"),
        ("^a.b.class.C x;", "Local Dot Up ClassOf Dot a b C x"),
        ("^G.C x;", "Local Dot Up G C x"),
        ("#A.B[] x;", "Local Array Nominal Dot A B x"),
        ("typeof(A) x;", "Local TypeOf A x"),
        ("((A) -> B)[] x;", "Local Array Function A B x"),
        ("() -> B[] x;", "Local Function Array B x"),
        ("for (A? x : y) {}", "ForEach Nullable A x y Block Block"),
    ]);
}

#[test]
fn creation_and_calls() {
    assert_shapes(&[
        ("new P[T].C();", "New Dot Prefix P T C"),
        ("new P[n][];", "NewArray Array Array P n"),
        ("new List<>();", "New Generic List"),
        ("a.new C::copy(b);", "NewIn a C copy b"),
        ("p::out.C.m();", "QualifiedCall p Dot Out This C m"),
        ("p::*.A.C.m();", "QualifiedCall p Dot Dot Root A C m"),
        ("x.<@G>m();", "Call x m At Root G"),
        ("P[p.class].f();", "Call Prefix P ClassOf p f"),
        ("f(1)(2);", "Apply Call f Int 1 Int 2"),
    ]);
}

#[test]
fn words_that_are_not_reserved_are_names() {
    assert_shapes(&[
        ("int var, yield, maker, try, type;", "Local Int var yield maker try type"),
        ("yield = var; yield(1); yield++;", "Assign yield var Call yield Int 1 Step yield Add"),
        ("typeof(a); short = byte[i];", "Call typeof a Assign short Index byte i"),
        (
            "x = switch (a) { default: yield (1); };",
            "Assign x Switch Switch a Case true Yield Paren Int 1",
        ),
    ]);
    let loaded = parse("int hide; internal.A a; int extern() {} internal A() {} package.B b;");
    assert_eq!(loaded.diagnostics.len(), 0);
    let counts = loaded.program.files[0].members.iter().map(|member| member.modifiers.0.len());
    assert_eq!(counts.collect::<Vec<_>>(), [0, 0, 0, 1, 0]);
}

#[test]
fn literals_have_the_values_of_java() {
    assert_shapes(&[
        ("-2147483648; 0xFFFF_FFFF; 0b101; 017;", "Int -2147483648 Int -1 Int 5 Int 15"),
        ("-9223372036854775808L; 0x1fL;", "Long -9223372036854775808 Long 31"),
        (
            "1e3; 2.5d; 1.; 3D; 1e-2; 09.5;",
            "Double 1000.0 Double 2.5 Double 1.0 Double 3.0 Double 0.01 Double 9.5",
        ),
        (
            r#"'\''; '\u{e9}'; "\033\x41\0"; r"\d";"#,
            r#"Char '\'' Char 'é' String "\u 1b A\0" String "\\d""#,
        ),
    ]);
}

#[test]
fn half_typed_code_keeps_its_tree() {
    assert_eq!(body("x.\n}"), ("Dot x".into(), 1));
    assert_eq!(body("f(a, x.);\n}"), ("Call f a Dot x".into(), 1));
    assert_eq!(body("int n = x.\n  return n;\n}"), ("Local Int n Dot x Return n".into(), 1));
    assert_eq!(body("if (x.) { g(); }\n}"), ("If Dot x Block Block Call g".into(), 1));
    assert_eq!(body("g();"), ("Call g".into(), 1));
    assert_eq!(body("g();\nvoid next() {}"), ("Call g".into(), 1));
    assert_eq!(body("int n = 1 + / 2; g(n);\n}"), ("Local Int n Invalid Call g n".into(), 1));
}

#[test]
fn doc_comments_reach_their_member() {
    let loaded = parse("/// One.\n///\n//// No.\nint a;\n/**\n * Two.\n */\nstatic int b;");
    let docs: Vec<_> = loaded.program.files[0].members.iter().map(|it| it.docs.join("|")).collect();
    assert_eq!(docs, [" One.|", " Two."]);
}

#[test]
fn rust_paths_keep_their_meaning() {
    let loaded = parse("extern type A = Box<dyn Fn(&'static str, [u8; 4]) -> ::a::B<C<D>>>;");
    let MemberKind::ExternType { rust, .. } = &loaded.program.files[0].members[0].kind else {
        panic!("{:?}", loaded.diagnostics)
    };
    assert_eq!(rust.text, "Box<dyn Fn(&'static str, [u8;4]) -> ::a::B<C<D>>>");
}
