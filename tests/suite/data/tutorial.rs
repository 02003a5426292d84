tribe_macro::tribe! {
    #![mod(calculators)]
    import "src/calc.tribe";
}
use calculators::{Full, prelude::*};

fn plus_ten<C: IsCalc>(calc: &C) -> C::Add {
    calc.new_add(&calc.sample(), &calc.new_num(10))
}

fn main() {
    let sum = plus_ten(&Full::new());
    assert_eq!(sum.show(), "(-(1 + 2) + 10)");
    assert_eq!(sum.eval(), 7);
}
