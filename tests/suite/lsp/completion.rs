//! Completion, nearly always in code that does not parse.

use super::client::Client;

const PRELUDE: &str = "\
class Atlas {
    static int count;
    class Town {
        Town next;
        private int secret;
        List<Town> near;
        Town link(Town other) { return other; }
        maker copy(Town other) {}
    }
    final Town capital = new Town();
}
enum Light { RED, GREEN }
interface Sized { int size(); }
";

const TOWN: &str = "next near link out";

fn names(client: &mut Client, code: &str) -> String {
    let items = client.ask("completion", "a.tribe", &format!("{PRELUDE}{code}"));
    let names = items.as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap());
    names.collect::<Vec<_>>().join(" ")
}

fn in_function(statement: &str) -> String {
    format!(
        "void f(Atlas map, map.Town t, Sized s, int[] xs) {{\n    {statement}\n    println(1);\n}}\n"
    )
}

#[test]
fn members_follow_a_dot_in_any_half_typed_statement() {
    let mut client = Client::with(&[]);
    for statement in [
        "t.$",
        "t.$;",
        "t.li$",
        "t.ne$xt = t;",
        "t.$\n    int n = 1;",
        "t.$\n    map.Town u = t;",
        "t\n        .$",
        "if (t.$",
        "if (t.next.$) {",
        "println(\"😀\" + t.link(t).$",
        "for (var u = t; u != null; u = u.$",
        "for (var u : t.near) u.$",
        "while (t.near.get(0).$",
        "var u = map.capital.$",
        "var u = new map.Town().$",
        "return (t.next).$",
        "t.near.sort((a, b) -> a.$);",
        "t.near.sort((a, b) -> a.$",
        "if (s instanceof map.Town u && u.$",
        "if (s instanceof map.Town u) println(u.$",
        "println(((map.Town) s).$",
        "int[] ys = { 1, t.$",
        "switch (1) { case 1 -> t.$",
    ] {
        assert_eq!(names(&mut client, &in_function(statement)), TOWN, "{statement}");
    }
    assert_eq!(names(&mut client, "void f(Atlas.Town t) {\n    t.$"), TOWN);
}

#[test]
fn each_kind_of_receiver_has_its_own_members() {
    let mut client = Client::with(&[]);
    for (statement, wanted) in [
        ("map.$", "Town count capital"),
        ("t.out.$", "Town count capital"),
        ("Atlas.$", "Town count"),
        ("var u = new map.$", "Town count capital"),
        ("var u = new map.Town::$", "copy"),
        ("map@$", "Town"),
        ("Light.$", "RED GREEN values"),
        ("s.$", "size"),
        ("xs.$", "length"),
        ("System.out.$", "print println"),
        ("nothing.$", ""),
        ("// t.$", ""),
        ("println(\"t.$\");", ""),
        ("double d = 1.$", ""),
    ] {
        assert_eq!(names(&mut client, &in_function(statement)), wanted, "{statement}");
    }
    assert!(names(&mut client, &in_function("t.near.$")).starts_with("add "));
    assert!(names(&mut client, &in_function("Math.$")).starts_with("PI E abs"));
}

#[test]
fn half_typed_declarations_complete_too() {
    let mut client = Client::with(&[]);
    let inside = |member: &str| {
        format!(
            "class Census extends Atlas {{\n    class Town {{\n        private int own;\n        {member}\n    }}\n}}"
        )
    };
    assert_eq!(names(&mut client, &inside("out.$")), "Town count capital");
    assert_eq!(names(&mut client, &inside("void g() { this.$ }")), "next near own link g out");
    assert_eq!(names(&mut client, &inside("hide Atlas.Town.$")), TOWN);
    assert_eq!(names(&mut client, &inside("void g() { this::*.Atlas.Town.$ }")), TOWN);
    assert_eq!(names(&mut client, "void g(Atlas.Town a, a.out.$"), "Town count capital");
    assert_eq!(names(&mut client, "class Other extends Atlas.$"), "Town count");
    assert_eq!(names(&mut client, "void g(Atlas.$"), "Town count");
}

#[test]
fn details_are_types_as_the_receiver_sees_them() {
    let items = Client::with(&[]).ask(
        "completion",
        "a.tribe",
        &(PRELUDE.to_owned() + &in_function("t.$;")),
    );
    assert_eq!(items[0]["detail"], "map.Town next");
    assert_eq!(items[2]["detail"], "map.Town link(map.Town other)");
}

#[test]
fn a_bare_name_completes_to_what_is_in_scope() {
    let code = "class A {\n  int field;\n  void f(int param) {\n    { int gone; }\n    \
        for (int i = 0; i < 1; i++) {}\n    int local;\n    for (int j = 0; j < 1; j++) {\n      \
        lo$\n    }\n    int later;\n  }\n}";
    let names = names(&mut Client::with(&[]), code);
    assert!(names.starts_with("j local param field f Atlas A Light Sized String"), "{names}");
    assert!(names.contains(" println ") && names.contains(" return "), "{names}");
}
