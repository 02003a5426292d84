//! Interfaces and `typeof`.

use super::fails;

tribe_macro::tribe! {
    interface Named { String name(); }
    interface Step extends Named { Step next(); String toString(); }
    class Loop {
        String name() { return "loop"; }
        Loop next() { return this; }
        String toString() { return "a loop"; }
    }
    class Zoo {
        class Keeper { String name() { return "keeper"; } }
        class Cage {}
    }
    class Park extends Zoo { class Keeper { String name() { return "ranger"; } } }
    interface Warden { boolean guards(Zoo zoo, zoo.Cage cage); }
    class Guard { boolean guards(Zoo zoo, zoo.Cage cage) { return true; } }

    String greet(Named who) { return "hello " + who.name(); }
    String roll(List<Named> all) { String s = ""; for (Named it : all) s += it.name(); return s; }
    Named? nobody() { return null; }
    typeof(Zoo.Keeper) staff() { return new Loop(); }
}

#[test]
fn a_handle_that_fits_converts() {
    let keeper = Park::new().new_keeper();
    let named = Named::from(keeper.clone());
    assert_eq!((named.name(), greet(&named)), ("ranger".into(), "hello ranger".into()));
    assert_eq!(greet(&keeper), "hello ranger");
    assert_eq!(roll(&[named.clone(), Loop::new().into()]), "rangerloop");
    assert_eq!(named, Named::from(&keeper));
    assert_eq!(named.downcast(), Some(keeper.clone()));
    assert_eq!(tribe_rt::brand(&keeper, |keeper| greet(&keeper)), "hello ranger");
    assert_eq!((nobody(), size_of::<Named>()), (None, size_of::<usize>()));
}

#[test]
fn interfaces_are_recursive_and_convert_to_each_other() {
    let step = Step::from(Loop::new());
    assert_eq!((step.next().next(), step.to_string()), (step.clone(), "a loop".into()));
    assert_eq!(greet(&step), "hello loop");
    assert_eq!(staff().name(), "loop");
}

#[test]
fn an_interface_method_checks_its_arguments() {
    let (warden, zoo) = (Warden::from(Guard::new()), Zoo::new());
    assert!(warden.guards(&zoo, &zoo.new_cage()));
    fails(tribe_rt::ErrorKind::WrongFamily, "`cage`", || {
        warden.guards(&Zoo::new(), &zoo.new_cage())
    });
}
