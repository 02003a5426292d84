//! Members that narrow, merge, hide or are private, and statics, makers and enums.

tribe_macro::tribe! {
    class Pet {}
    class Dog extends Pet { int tricks = 3; }
    class Owner { Pet pet() { return new Pet(); } static String kind() { return "owner"; } }
    class Walker extends Owner { Dog pet() { return new Dog(); } }
    class Runner extends Walker {}

    class Tall { int size() { return 1; } int weight; }
    class Wide { int size() { return 2; } int weight; }
    class Large extends Tall, Wide {}

    class Queue { int length() { return 3; } String toString() { return "queue"; } }
    class Rope extends Queue { hide length; String length() { return "long"; } }

    class Engine { int power = 5; private int secret = 1; protected int tune() { return 2; } }
    class Car extends private Engine { public int tune() { return 4; } }

    class Vault {
        private class Key extends Token { int teeth() { return 6; } }
        class Token { int id = 8; }
        class Master extends Key {}
        Key issue() { return new Key(); }
        int open(Key key) { return key.teeth(); }
    }

    class Board {
        enum Side { WHITE, BLACK }
        static int made;
        static final int SIZE = 8;
        static int size = 4;
        Side turn;
        Board() { made++; }
        maker after(Board last) { turn = last.turn == Side.WHITE ? Side.BLACK : Side.WHITE; }
        class Piece { int rank; maker at(int rank) { this.rank = rank; } }
    }
    class Wider extends Board {}
    String greeting = "hello";
}

#[test]
fn a_narrowed_result_is_precise_on_the_handle() {
    fn any(owner: &impl IsOwner) -> Pet {
        owner.pet()
    }
    assert_eq!((Walker::new().pet().tricks(), Runner::new().pet().tricks()), (3, 3));
    assert!(any(&Runner::new()).downcast::<Dog>().is_some());
}

#[test]
fn merged_members_are_one() {
    let large = Large::new();
    large.set_weight(9);
    assert_eq!((large.size(), IsTall::size(&large), IsWide::weight(&large)), (2, 2, 9));
}

#[test]
fn a_hidden_name_is_reused() {
    let rope = Rope::new();
    assert_eq!((rope.length().as_str(), rope.upcast::<Queue>().length()), ("long", 3));
    assert_eq!(rope.to_string(), "queue");
}

#[test]
fn a_private_superclass_gives_its_members() {
    assert_eq!((Car::new().power(), Car::new().tune()), (5, 4));
}

#[test]
fn a_private_class_appears_as_its_public_superclass() {
    let vault = Vault::new();
    let key: vault::Token = vault.issue();
    assert_eq!((key.id(), vault.open(&key), vault.new_master().teeth()), (8, 6, 6));
    super::fails(tribe_rt::ErrorKind::WrongFamily, "`key`", || vault.open(&vault.new_token()));
}

#[test]
fn statics_makers_and_enums() {
    let board = Board::new();
    assert_eq!(Board::after(&board).turn(), board::Side::BLACK);
    board.set_turn(wider::Side::BLACK);
    assert_eq!(Board::after(&board).turn(), board::Side::WHITE);
    assert_eq!(Wider::new().new_piece_at(2).rank(), 2);
    Board::set_made(Board::made() + 10);
    assert_eq!((Wider::made(), Board::size(), Board::size_()), (12, 4, 8));
    assert_eq!(Runner::kind(), "owner");
    set_greeting(&(greeting() + "!"));
    assert_eq!(greeting(), "hello!");
}
