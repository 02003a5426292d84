tribe_macro::tribe! {
    extern type Lost = crate::Nowhere;
    extern int missing(int x) = crate::missing;
    extern int wrongResult(int x) = crate::text;
    extern String wrongParameter(String s) = crate::text;
}

fn text(x: i32) -> String {
    x.to_string()
}

fn main() {}
