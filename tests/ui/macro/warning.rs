#![deny(deprecated)]

tribe_macro::tribe! {
    class Plant { int height; Plant() { height = 1; } }
    class Tree extends Plant { Tree() {} }
}

fn main() {}
