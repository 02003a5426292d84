tribe_macro::tribe! {
    class Garden {
        class Plant { int height }
        static static int count;
        float area;
    }
}

fn main() {}
