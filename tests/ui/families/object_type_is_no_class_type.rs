// After "Inheritance-Based Subtyping", Figure 5.
tribe_macro::tribe! {
    package Albums {
        class Album { internal int pages; }
        int pages(#Albums.Album album) { return album.pages; }
    }
    int count(typeof(Albums.Album) lookalike, Albums.Album album) {
        return Albums.pages(lookalike) + album.pages;
    }
}

fn main() {}
