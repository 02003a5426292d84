tribe_macro::tribe! {
    class Page {
        int lineCount() { return 1; }
        int line_count() { return 2; }
    }
}

fn main() {
    Page::new().line_count();
}
