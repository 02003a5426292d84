// After "Tribe: A Simple Virtual Class Calculus", section 1.1.
tribe_macro::tribe! {
    class Railway {
        class Station { void layTo(Station end) {} }
    }
    void join(Railway east, Railway west) {
        west.Station far = new west.Station();
        new east.Station().layTo(far);
    }
}

fn main() {}
