//! Handles and traits of object families: generic code, nesting, composition, casts and brands.

use std::collections::HashSet;

use tribe_rt::{Branded, brand};

tribe_macro::tribe! {
    class Net {
        class Host {
            String name;
            Link connect(Host other) { return new Link(this, other); }
            This twin() { return new This(); }
            String toString() { return "host " + name; }
        }
        class Router extends Host { int ports = 4; }
        class Link {
            final Host from, to;
            Link(Host from, Host to) { this.from = from; this.to = to; }
            int cost() { return 1; }
        }
    }
    class Slow extends Net {
        class Link { int delay = 10; int cost() { return super.cost() + delay; } }
        class Buffer { Link feeds; }
    }
    class Safe extends Net {
        class Guarded { int key = 7; }
        class Link extends Guarded { int cost() { return super.cost() * 2; } }
    }
    class Wan extends Slow, Safe {}

    l.out.Link reversed(Net.Link l) { return new l.out.Link(l.to, l.from); }
    n.Buffer buffer(Slow n, n.Link link) { n.Buffer b = new n.Buffer(); b.feeds = link; return b; }
    Object anything() { return new Wan().new Router(); }

    class Firm {
        class Unit {
            class Team {
                class Desk {
                    Unit neighbour() { return new Unit(); }
                    boolean near(Team team, Unit unit) { return team == out && unit == out.out; }
                }
            }
        }
        class Lab extends Unit { class Team { int benches = 2; } }
    }
    class Global extends Firm { class Unit { class Team { class Desk { int zone = 3; } } } }

    class Tally { int count; void bump() { count++; } }
    class Stall { class Till extends Tally { Till other() { return new Till(); } } }

    class Pen { out.Ink fill() { return new out.Ink(); } }
    class Ink {}
    class Studio { adopt *.Pen; adopt *.Ink; class Ink { int shade = 9; } }

    class Left { class Part { int left = 1; Part again() { return new Part(); } } }
    class Right { class Part { int right = 2; } Part first() { return new Part(); } }
    class Both extends Left, Right {}
    class Beyond extends Both { class Part { int beyond = 3; } }
}

fn pair<N: IsNet>(net: &N) -> N::Link {
    net.new_host().connect(&net.new_router())
}

fn looped<H: net::IsHost>(host: &H) -> <H::Out as IsNet>::Link {
    host.connect(host)
}

#[test]
fn generic_code_returns_the_types_of_the_callers_family() {
    let wan = Wan::new();
    let link: wan::Link = pair(&wan);
    link.set_delay(4);
    assert_eq!((link.cost(), link.key()), (10, 7));
    assert_eq!(link.out(), wan);
    let back: wan::Link = reversed(&link);
    assert_eq!(back.from(), link.to());
    let held: wan::Buffer = buffer(&wan, &back);
    assert_eq!(held.feeds(), back);
    let ring: wan::Link = looped(&wan.new_router());
    assert_eq!(ring.from(), ring.to());
}

#[test]
fn an_extensions_trait_narrows_the_associated_types() {
    fn tuned<N: IsSlow + IsSafe>(net: &N) -> N::Buffer {
        let link = pair(net);
        link.set_delay(link.key());
        buffer(net, &link)
    }
    assert_eq!(tuned(&Wan::new()).feeds().delay(), 7);
}

#[test]
fn this_keeps_the_class() {
    let router: wan::Router = Wan::new().new_router().twin();
    assert_eq!(router.ports(), 4);
}

#[test]
fn families_nest() {
    fn desk<U: firm::IsUnit>(unit: &U) -> <U::Team as firm::unit::IsTeam>::Desk {
        unit.new_team().new_desk()
    }
    fn zone<F: IsGlobal>(firm: &F) -> i32 {
        desk(&firm.new_lab()).zone() + firm.new_lab().new_team().benches()
    }
    let global = Global::new();
    let unit = global.new_unit();
    let seat: global::unit::team::Desk = desk(&unit);
    let next: global::Unit = seat.neighbour();
    assert!(seat.near(&seat.out(), &unit) && !seat.near(&seat.out(), &next));
    assert_eq!(seat.out().out().out(), global);
    let _: global::lab::team::Desk = desk(&global.new_lab());
    assert_eq!(zone(&global), 5);
}

#[test]
fn a_nested_class_has_the_trait_of_its_top_level_superclass() {
    fn twice(tally: &impl IsTally) -> i32 {
        tally.bump();
        tally.bump();
        tally.count()
    }
    let stall = Stall::new();
    let till: stall::Till = stall.new_till().other();
    assert_eq!((twice(&till), till.out()), (2, stall));
}

#[test]
fn an_adopted_class_belongs_to_the_adopter() {
    let ink: studio::Ink = Studio::new().new_pen().fill();
    assert_eq!(ink.shade(), 9);
    assert_eq!(ink.downcast::<Ink>(), None);
    let _: Ink = Pen::new().fill();
}

#[test]
fn unrelated_classes_merge() {
    fn sum<F: IsBeyond>(family: &F) -> i32 {
        let part = family.first();
        part.left() + part.right() + part.beyond()
    }
    let beyond = Beyond::new();
    let part: beyond::Part = beyond.new_part().again();
    assert_eq!((part.beyond(), sum(&beyond)), (3, 6));
}

#[test]
fn casts_keep_the_object() {
    let router = Wan::new().new_router();
    let host = router.upcast::<net::Host>();
    assert_eq!(host.downcast::<wan::Router>(), Some(router.clone()));
    assert!(host.downcast::<slow::Host>().is_some());
    assert_eq!(host.downcast::<net::Link>(), None);
    assert_eq!(Net::new().new_router().downcast::<wan::Router>(), None);
    assert!(host.out().downcast::<Wan>().is_some());
    assert!(anything().downcast::<safe::Router>().is_some());
    assert_ne!(router.upcast::<Object>(), anything());
    // The object decides, not the handle.
    assert_eq!(pair(&host.out()).cost(), 22);
}

#[test]
fn a_handle_is_one_pointer_with_an_identity() {
    fn shown(host: &impl net::IsHost) -> String {
        format!("{host:>8}")
    }
    assert_eq!(size_of::<Option<net::Host>>(), size_of::<usize>());
    assert_eq!(size_of::<Branded<'_, net::Host>>(), size_of::<usize>());
    let link = pair(&Net::new());
    let hosts = HashSet::from([link.from(), link.to(), link.from()]);
    assert_eq!(hosts.len(), 2);
    link.to().set_name("b");
    assert_eq!(shown(&link.to()), "  host b");
    assert!(format!("{link:?}").starts_with("Link@0x"));
}

#[test]
fn a_brand_flows_through_the_family() {
    fn in_generic_code<N: IsSlow>(net: &N) -> i32 {
        brand(net, |net| buffer(&net, &pair(&net)).feeds().delay())
    }
    let wan = Wan::new();
    let plain = brand(&wan, |wan| {
        let link: Branded<'_, wan::Link> = pair(&wan);
        assert_eq!(link.from().connect(&wan.new_host()).out(), wan);
        assert_eq!(link.to().to_string(), "host ");
        let _: Branded<'_, net::Link> = link.upcast();
        link.upcast::<wan::Link>()
    });
    assert_eq!((plain.out(), in_generic_code(&wan)), (wan, 10));
}
