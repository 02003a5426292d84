tribe_macro::tribe! {
    class Net { class Host { void ping(Host other) {} void pingAll(List<Host> all) {} } }
    class Wan extends Net {}
    class Deck { static class Card { void beat(Card other) {} } }
    class Tarot extends Deck {}
    void join(Net net, net.Host host) {}
}

fn generic<A: IsNet, B: IsNet>(a: &A, b: &B) {
    a.new_host().ping(&b.new_host());
}

fn main() {
    let (near, far) = (Net::new().new_host(), Wan::new().new_host());
    near.ping(&far);
    far.ping_all(&[&near]);
    join(&Wan::new(), &near);
    deck::Card::new().beat(&tarot::Card::new());
    let _ = near.upcast::<wan::Host>();
}
