// Only the Tribe errors are reported, not the uses of what the calls would have declared.
mod plain {
    tribe_macro::tribe! {
        class TallGarden { class Plant {} }
        int plantCount() { return; }
    }
}

tribe_macro::tribe! {
    #![mod(shed)]
    enum Tool { Spade }
    class Shelf { int size = ; }
}

mod user {
    use crate::plain::*;
    use crate::shed::prelude::*;
    use crate::shed::*;

    pub fn grow<G: IsTallGarden>(garden: &G) -> tall_garden::Plant {
        let _ = (TallGarden::new(), plant_count(), Tool::Spade, Shelf::new().size());
        garden.new_plant()
    }
}

fn main() {
    user::grow(&plain::TallGarden::new());
}
