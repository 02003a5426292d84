//! Static variables, and old garbage, without any call of `collect`.

use std::cell::Cell;
use std::rc::Rc;

use tribe_rt::{ErrorKind, catch};

tribe_macro::tribe! {
    #![mod(settings)]

    int attempts;
    int limit = load();
    int load() { return ++attempts == 1 ? error("not yet") : 40 + attempts; }
    int currentLimit() { return limit; }

    void churn(int megabytes) {
        for (int i = 0; i < megabytes * 16; i++) new long[8192];
    }
}

#[test]
fn a_failed_initialiser_runs_again() {
    assert_eq!(catch(settings::current_limit).unwrap_err().kind(), ErrorKind::Explicit);
    assert_eq!((settings::current_limit(), settings::current_limit()), (42, 42));
}

#[test]
fn old_garbage_is_freed_even_if_nothing_more_survives() {
    let dropped = Rc::new(Cell::new(false));
    let witness = dropped.clone();
    let chain = super::chain_with(move || witness.set(true));
    settings::churn(2);
    drop(chain);
    settings::churn(80);
    assert!(dropped.get());
}
