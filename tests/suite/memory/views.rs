//! Where a class alone says what an interface's methods run, a view takes no memory.

use super::live_objects;

tribe_macro::tribe! {
    #![mod(signs)]

    interface Named { String name(); }
    interface Signed { String name(); int sign(); }
    class Plus { String name() { return "plus"; } int sign() { return 1; } }
    class Minus { String name() { return "minus"; } int sign() { return -1; } }

    // Two ways from `Source` to `AnyMaker`, whose results are converted differently.
    interface Maker { Named make(); }
    interface AnyMaker { Object make(); }
    class Source { Plus make() { return new Plus(); } }
    String made() {
        Maker maker = new Source();
        AnyMaker indirect = maker;
        AnyMaker direct = new Source();
        return maker.make().name() + " " + indirect.make() + " " + direct.make();
    }

    class Shelf {
        final Named[] items = new Named[100];
        void fill(Plus plus, Minus minus) {
            Signed signed = minus;
            for (int i = 0; i < 100; i += 2) {
                items[i] = plus;
                items[i + 1] = signed;
            }
        }
        String name(int at) { return items[at].name(); }
    }
}

#[test]
fn a_view_is_the_object_itself() {
    let (shelf, plus, minus) = (signs::Shelf::new(), signs::Plus::new(), signs::Minus::new());
    let before = live_objects();
    shelf.fill(&plus, &minus);
    assert_eq!(live_objects(), before);
    assert_eq!([shelf.name(0), shelf.name(99)], ["plus", "minus"]);
    assert_eq!(signs::made(), "plus Plus Plus");
}
