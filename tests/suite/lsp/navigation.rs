//! Hover, and the ways from a name to other places.

use super::client::Client;

const BASE: &str = "\
class Atlas {
    /// A place to live.
    class Town {
        Town next;
        /// How many live here.
        int size() { return 1; }
        Town link(Town other) { next = other; return this; }
    }
    class Port extends Town {}
    final Town capital = new Town();
}
class Unrelated { class Town {} int size() { 0; } }";

const CENSUS: &str = "\
import \"base.tribe\";
class Census extends Atlas {
    class Town {
        int size() { return super.size() + 1; }
    }
}";

const MAIN: &str = "\
import \"census.tribe\";
class Full extends Census {
    class Town {
        int size() { return 3; }
    }
}
void main() {
    Full north = new Full();
    north.Port bergen = new north.Port();
    var same = bergen;
    bergen.link(north.capital).next.size();
}";

fn client() -> Client {
    Client::with(&[("base.tribe", BASE), ("census.tribe", CENSUS), ("main.tribe", MAIN)])
}

/// Puts the cursor where `marked` has it.
fn mark(text: &str, marked: &str) -> String {
    let part = marked.replace('$', "");
    assert!(text.contains(&part), "{part}");
    text.replacen(&part, marked, 1)
}

fn hover(client: &mut Client, name: &str, text: &str, marked: &str) -> String {
    let answer = client.ask("hover", name, &mark(text, marked));
    let text = answer["contents"]["value"].as_str().unwrap_or_default();
    text.replace("```tribe\n", "").replace("\n```", "").replace("\n\n", " | ")
}

#[test]
fn hover_gives_path_types() {
    let mut client = client();
    let mut at = |marked| hover(&mut client, "main.tribe", MAIN, marked);
    assert_eq!(at("ber$gen.link"), "north.Port bergen");
    assert_eq!(at("same$"), "north.Port same | The same object as `bergen`.");
    assert_eq!(at("$link"), "north.Town link(north.Town other) | From `Atlas.Town`.");
    assert_eq!(at("$next"), "north.Town next | From `Atlas.Town`.");
    assert_eq!(at("$capital"), "final north.Town capital | From `Atlas`.");
    assert_eq!(
        at("next.$size"),
        "int size() | From `Full.Town`; overrides `Census.Town`, `Atlas.Town`. | How many live here."
    );
    assert_eq!(
        at("north.$Port"),
        "class Full.Port | Here it means `north.Port`. | Implicit. Bodies, most specific first: \
         `Atlas.Port`, `Full.Town`, `Census.Town`, `Atlas.Town`."
    );
    assert_eq!(at("  $  var"), "");
    assert_eq!(hover(&mut client, "base.tribe", BASE, "= $other"), "out.Town other");
    assert_eq!(hover(&mut client, "base.tribe", BASE, "$this"), "Atlas.Town this");
    assert_eq!(hover(&mut client, "a.tribe", "class A { class B { out.B b; } }", "$out"), "A out");
    let broken = "class A { class B {} } void f(A a, a.B b) { if (b +";
    assert_eq!(hover(&mut client, "a.tribe", broken, "($b"), "a.B b");
}

const KINDS: &str = "\
enum Light { RED,
    GREEN }
interface Sized { int size(); }
class Pen { void draw() {} maker full() {} }
class Deck extends Pen { hide draw; }
class Game { adopt *.Pen; }
class Graph { static class Node { Node next; } }
<exact G extends Graph> void walk(G.Node from, Sized s, List<Pen> pens) {
    Light light = Light.GREEN;
    println(s.size() + \"\" + from.next);
    new Pen::full().draw();
    (int) -> int twice = n -> n * 2;
    pens.clear();
}";

#[test]
fn every_kind_of_name_has_a_hover_and_a_definition() {
    let mut client = Client::with(&[]);
    for (marked, start, line) in [
        ("Light.$GREEN", "Light.GREEN", 2),
        ("$Light light", "enum Light", 1),
        ("s.$size", "int size()", 3),
        ("{ int $size", "int size()", 3),
        ("extends $Pen", "class Pen", 4),
        ("hide $draw", "void draw()", 4),
        ("*.$Pen", "class Pen", 4),
        ("::$full", "maker full()", 4),
        ("($G.Node", "exact G extends Graph", 8),
        ("+ $from", "G.Node from", 8),
        ("from.$next", "G.Node next", 7),
        ("-> $n *", "int n", 12),
    ] {
        let text = hover(&mut client, "a.tribe", KINDS, marked);
        assert_eq!(text.split(" | ").next(), Some(start), "{marked}");
        assert_eq!(
            client.places("definition", "a.tribe", &mark(KINDS, marked)),
            [format!("a:{line}")]
        );
    }
    assert_eq!(client.places("typeDefinition", "a.tribe", &mark(KINDS, "$pens.clear")), ["a:4"]);
    assert_eq!(
        client.places("references", "a.tribe", &mark(KINDS, "void $draw")),
        ["a:4", "a:5", "a:11"]
    );
}

#[test]
fn definition_goes_to_the_body_that_wins_and_then_downward() {
    let mut client = client();
    let mut at = |name, text, marked| client.places("definition", name, &mark(text, marked));
    assert_eq!(at("main.tribe", MAIN, "next.$size"), ["main:4"]);
    assert_eq!(at("main.tribe", MAIN, "int $size"), ["census:4"]);
    assert_eq!(at("census.tribe", CENSUS, "super.$size"), ["base:6"]);
    assert_eq!(at("main.tribe", MAIN, "new north.$Port"), ["base:9"]);
    assert_eq!(at("main.tribe", MAIN, "class $Town"), ["census:3"]);
    assert_eq!(at("main.tribe", MAIN, "\"$census"), ["census:1"]);
}

#[test]
fn declaration_lists_what_is_bound_or_overridden() {
    let mut client = client();
    let mut at = |marked| client.places("declaration", "main.tribe", &mark(MAIN, marked));
    assert_eq!(at("int $size"), ["census:4", "base:6"]);
    assert_eq!(at("class $Town"), ["census:3", "base:3"]);
    assert_eq!(at("north.$Port"), ["base:9", "main:3", "census:3", "base:3"]);
}

#[test]
fn implementation_and_references_reach_every_family_and_program() {
    let mut client = client();
    let other =
        "import \"base.tribe\";\nclass Other extends Atlas { class Port { int size() { 9; } } }";
    client.sandbox.write("in/work/other.tribe", other);
    let mut at = |method, marked| {
        let mut places = client.places(method, "base.tribe", &mark(BASE, marked));
        places.sort();
        places.join(" ")
    };
    assert_eq!(at("implementation", "int $size"), "census:4 main:4 other:2");
    assert_eq!(at("implementation", "class $Town"), "base:9 census:3 main:3 other:2");
    assert_eq!(at("references", "int $size"), "base:6 census:4 census:4 main:11 main:4 other:2");
    assert_eq!(at("references", "class $Port"), "base:9 main:9 main:9 other:2");
    assert_eq!(at("references", "Town $other"), "base:7 base:7");
    let highlights = client.ask("documentHighlight", "main.tribe", &mark(MAIN, "$north ="));
    assert_eq!(highlights.as_array().unwrap().len(), 4);
}
