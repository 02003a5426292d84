//! Names that Rust reserves, names that meet after renaming, and several programs in one module.

mod awkward {
    tribe_macro::tribe! {
        class Option { class Box { int self = 1, crate = 2, gen = 3, type = 4; } class Self {} class Out {} }
        class Result { int clone() { return 5; } int upcast() { return 6; } int drop() { return 7; } }
        class Vec { class String {} String text; List<int> items = new List<>(); }
        class Some {} class None {} class Handle {} class Iterator {} class Prelude { class Core {} }
        class Str { class Std {} int length(char c, *.Str str, int cx) { return cx; } }
        class Größe {
            int size = 2;
            String name = "a";
            int size() { return size + 1; }
            void setSize(int size) { this.size = size * 10; }
            void setName(String name) { this.name = name + "!"; }
        }
        class 町 { class 家 {} int 番地(int 町) { return 町; } }
        class Null { class Node { int id; } Node newNode() { Node n = new Node(); n.id = 1; return n; } }
        class IsNull {}
        class node { class leaf {} }
        enum Word { Self, match, plain }
        int fooBar(int aB, int a_b) { return aB - a_b; }
        int main() { return 8; }
    }

    #[test]
    fn reserved_words_get_an_underscore() {
        let option = Option::new();
        let b = option.new_box();
        b.set_type(40);
        assert_eq!(b.self_() + b.crate_() + b.gen_() + b.type_(), 46);
        let _: (option::Self_, option::Out) = (option.new_self(), option.new_out());
        let result = Result::new().clone();
        assert_eq!((result.clone_(), result.upcast_(), result.drop()), (5, 6, 7));
        assert_ne!(Word::Self_, Word::match_);
        let _: prelude_::Core = Prelude::new().new_core();
        assert!(Vec::new().items().is_empty());
        assert_eq!((Str::new().length('a', &Str::new(), 1), foo_bar(3, 1), main()), (1, 2, 8));
    }

    #[test]
    fn a_field_gives_way_to_a_method() {
        let it = Größe::new();
        it.set_size(4);
        assert_eq!((it.size(), it.size_field()), (41, 40));
        it.set_size_field(4);
        it.set_name("b");
        assert_eq!((it.size(), it.name()), (5, "b!".into()));
        it.set_name_field("c");
        assert_eq!(it.name_field(), "c");
    }

    #[test]
    fn a_derived_name_gives_way_to_a_written_one() {
        fn ids(family: &impl IsNull_) -> (i32, i32) {
            (family.new_node().id(), family.new_node_().id())
        }
        assert_eq!(ids(&Null::new()), (1, 0));
        let _: (IsNull, node::Leaf) = (IsNull::new(), Node::new().new_leaf());
        let _: 町_::家 = 町::new().new_家();
        assert_eq!(町::new().番地(2), 2);
    }
}

mod several {
    use tribe_rt as renamed;

    tribe_macro::tribe! { class Cup { int size = 1; } class Shared {} }
    tribe_macro::tribe! { class Jug { int size = 2; } class Shared {} }
    tribe_macro::tribe! {
        #![mod(kitchen)]
        class Cup { class Lid { int size = 3; } }
    }
    tribe_macro::tribe! {
        #![runtime(crate::interface::names::several::renamed)]
        int four() { return 4; }
    }

    tribe_macro::tribe! {
        #![runtime(renamed)]
        int five() { return 5; }
    }
    tribe_macro::tribe! {
        #![mod(more)]
        #![runtime(self::renamed)]
        extern int six() = six;
        int seven() { return six() + 1; }
    }

    fn six() -> i32 {
        6
    }

    #[test]
    fn paths_are_relative_to_the_call() {
        assert_eq!((five(), more::seven()), (5, 7));
    }

    mod elsewhere {
        use super::kitchen::prelude::*;

        pub fn lid<C: IsCup>(cup: &C) -> i32 {
            cup.new_lid().out().new_lid().size()
        }
    }

    #[test]
    fn programs_share_a_module() {
        let cup = kitchen::Cup::new();
        let sizes = [Cup::new().size(), Jug::new().size(), cup.new_lid().size(), four()];
        assert_eq!((sizes, elsewhere::lid(&cup)), ([1, 2, 3, 4], 3));
        assert_eq!(Cup::new().downcast::<Jug>(), None);
    }

    #[test]
    fn a_program_fits_in_a_function() {
        tribe_macro::tribe! { class Pot { class Lid { int size = 5; } } }
        let lid: pot::Lid = Pot::new().new_lid();
        assert_eq!(lid.size(), 5);
    }
}
