//! Static classes, packages and exact type variables.

use tribe_rt::ErrorKind::WrongFamily;
use tribe_rt::brand;

use super::fails;

tribe_macro::tribe! {
    class Deck {
        static class Card {
            Pile on;
            void put(Pile pile) { on = pile; pile.top = this; }
        }
        static class Ace extends Card { int suit; Ace(int suit) { this.suit = suit; } maker high() { suit = 9; } }
        static class Pile { Card top; }
        Ace deal() { return new Ace(0); }
    }
    class Tarot extends Deck { static class Card { int omen = 13; } }
    abstract class Draft { static class Rule { abstract int score(); } }
    class Final extends Draft { static class Rule { int score() { return 2; } } }

    <exact D extends Deck> D@Card dealOn(D@Pile pile) { D@Card card = new D@Card(); card.put(pile); return card; }
    <exact D extends Deck> D@Pile fresh() { return new D@Pile(); }
    <exact C extends Deck.Pile> C later(C a, C b) { return b; }
    Deck[card.class].Pile under(Deck.Card card) { return card.on; }

    /// A tiny language.
    package Calc {
        int runs;
        package Tree { class Num { int value = 2; int eval() { return value * scale(); } } }
        int scale() { return 1; }
        Tree.Num sample() { runs++; return new Tree.Num(); }
        int run(Tree.Num num) { return num.eval(); }
    }
    package Big extends Calc {
        package Tree { class Num { String unit = "k"; } }
        int scale() { return 1000; }
    }

    package Parts {
        class Tag { String text() { return "tag"; } }
        class Crate { Tag tag() { return new Tag(); } String read(Tag tag) { return tag.text(); } }
    }
    package Gold extends Parts { class Tag { int carat = 18; } }
    package Yard { class Tag {} class Skip extends Parts.Crate {} }
}

fn play<D: IsDeck>() -> D::Card {
    let pile = D::Pile::new();
    D::Ace::new(3).put(&pile);
    pile.top()
}

#[test]
fn generic_code_creates_static_classes() {
    let card: tarot::Card = play::<Tarot>();
    assert_eq!((card.omen(), card.downcast::<tarot::Ace>().unwrap().suit()), (13, 3));
    assert_eq!(play::<Deck>().downcast::<tarot::Card>(), None);
    let ace: tarot::Ace = Tarot::new().deal();
    assert_eq!((ace.suit(), tarot::Ace::high().suit()), (0, 9));
    let pile: tarot::Pile = under(&card);
    assert_eq!(pile.top(), card);
    assert_eq!(brand(&Tarot::new(), |deck| deck.deal().omen()), 13);
}

#[test]
fn a_class_of_an_abstract_family_is_not_created() {
    fn score<D: IsDraft>() -> i32 {
        D::Rule::new().score()
    }
    assert_eq!(score::<Final>(), 2);
    fails(WrongFamily, "Draft.Rule", score::<Draft>);
}

#[test]
fn the_class_of_the_family_is_checked() {
    let pile = tarot::Pile::new().upcast::<deck::Pile>();
    fails(WrongFamily, "`pile`", || deck::Card::new().put(&pile));
    tarot::Card::new().upcast::<deck::Card>().put(&pile);
}

#[test]
fn an_exact_type_variable_is_a_generic_parameter() {
    let card: tarot::Card = deal_on(&fresh::<Tarot>());
    assert_eq!(later(&tarot::Pile::new(), &card.on()), card.on());
    fails(WrongFamily, "`pile`", || deal_on(&card.on().upcast::<deck::Pile>()));
}

#[test]
fn a_package_is_a_module_and_a_trait() {
    fn both<P: IsCalc>() -> i32 {
        P::run(&P::sample()) + <P::Tree as calc::IsTree>::Num::new().eval()
    }
    let num: big::tree::Num = big::sample();
    assert_eq!((big::run(&num), num.unit().as_str()), (2000, "k"));
    assert_eq!((both::<Calc>(), both::<Big>()), (4, 4000));
    assert_eq!(calc::runs(), 3);
    fails(WrongFamily, "`num`", || calc::run(&num.upcast::<calc::tree::Num>()));
}

#[test]
fn a_superclass_from_elsewhere_keeps_its_own_family() {
    fn read(any: &impl parts::IsCrate) -> String {
        any.read(&any.tag())
    }
    let tag: parts::Tag = yard::Skip::new().tag();
    assert_eq!((read(&yard::Skip::new()), tag.text()), ("tag".into(), "tag".into()));
    assert_eq!(gold::Crate::new().tag().carat(), 18);
    fails(WrongFamily, "`tag`", || gold::Crate::new().read(&tag));
}
