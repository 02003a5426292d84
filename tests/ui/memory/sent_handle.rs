//! A handle cannot be sent to another thread, or shared with one.

tribe_macro::tribe! {
    class Counter { int count; }
}

fn send(_: impl Send) {}

fn main() {
    let counter = Counter::new();
    send(&counter);
    send(counter);
}
