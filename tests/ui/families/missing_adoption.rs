// After "Tribe: A Simple Virtual Class Calculus", section 7.3.
tribe_macro::tribe! {
    class Lock { out.Key key; }
    class Key {}
    class Shed { adopt *.Lock; }
}

fn main() {}
