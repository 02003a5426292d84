use tribe_rt::brand;

tribe_macro::tribe! {
    class Net { class Host { void ping(Host other) {} } }
}

fn two_brands(one: &Net, other: &Net) {
    brand(one, |one| brand(other, |other| one.new_host().ping(&other.new_host())));
}

fn escape(net: &Net) {
    let _host = brand(net, |net| net.new_host());
}

fn main() {}
