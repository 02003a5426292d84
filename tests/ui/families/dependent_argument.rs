// After "A Virtual Class Calculus", Figure 5.
tribe_macro::tribe! {
    class Circuit { class Part {} Part spare; }
    class Measured extends Circuit {
        class Part { int measure() { return 0; } }
    }
    c.Part fit(Circuit c, c.Part part) { return part; }
    void test(Circuit plain, Measured measured) {
        fit(plain, plain.spare).measure();
        fit(measured, plain.spare);
    }
}

fn main() {}
