tribe_macro::tribe! {
    class Garden {
        class Plant { void graft(Plant other) {} }
    }
    void test(Garden front, Garden back) {
        front.Plant rose = new front.Plant();
        rose.graft(new back.Plant());
        rose.grft(rose);
    }
}

fn main() {}
