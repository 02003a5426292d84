//! Prices from packages that compose. `build.rs` compiles them, so the macro is not needed.
#![forbid(unsafe_code)]

mod pricing {
    include!(concat!(env!("OUT_DIR"), "/pricing.rs"));
}

use pricing::prelude::*;
use pricing::{Online, Shop};

fn basket<S: IsShop>() -> S::Order {
    let order = S::Order::new();
    order.add(&S::Line::new(250, 3));
    order.add(&S::Line::new(1000, 1));
    order
}

fn main() {
    let online = basket::<Online>();
    println!("in the shop: {}", basket::<Shop>().total());
    println!("online: {}, of which {} is delivery", online.total(), online.fee());
}

#[test]
fn both_extensions_apply() {
    assert_eq!((basket::<Shop>().total(), basket::<Online>().total()), (1750, 1900));
}
