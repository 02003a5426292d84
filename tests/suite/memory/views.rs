//! Where a class alone says what an interface's methods run, a view takes no memory.

use super::live_objects;

tribe_macro::tribe! {
    #![mod(signs)]

    interface Named { String name(); }
    interface Signed { String name(); int sign(); }
    class Plus { String name() { return "plus"; } int sign() { return 1; } }
    class Minus { String name() { return "minus"; } int sign() { return -1; } }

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
}
