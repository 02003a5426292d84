//! A false claim to `layout!` fails the build.

mod a_number_over_a_reference {
    tribe_rt::__private::layout! {
        Program: 2;
        { Node = [0..=1]; Leaf = [1..=1]; }
        { NEXT: Node, 8, Node; ADDRESS: Leaf, 8, i64; }
    }
}

mod a_field_in_the_header {
    tribe_rt::__private::layout! { Program: 1; { Node = [0..=0]; } { CLASS: Node, 0, i32; } }
}

mod a_reference_that_is_not_aligned {
    tribe_rt::__private::layout! { Program: 1; { Node = [0..=0]; } { NEXT: Node, 12, Node; } }
}

fn main() {}
