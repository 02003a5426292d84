tribe_macro::tribe! {
    class Garden { class Plant {} }
    class Measured extends Garden { class Plant { int size() { return 1; } } }
    class Labelled extends Garden { class Plant { String size() { return "tall"; } } }
    class Both extends Measured, Labelled {}
}

fn main() {}
