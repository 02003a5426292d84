//! Only a program's own `layout!` gives its objects fields and classes.

use tribe_rt::__private::{Field, Obj, Traced};

mod one {
    tribe_rt::__private::layout! { Program: 1; { Node = [0..=0]; } {} }
}

mod other {
    tribe_rt::__private::layout! { Program: 1; { Node = [0..=0]; } { EXTRA: crate::one::Node, 8, i64; } }
}

const BY_HAND: Field<one::Node, i64> = Field::at(800);

struct Impostor;
impl Traced for Impostor {}

fn convert(node: Obj<'_, one::Node>) -> Obj<'_, other::Node> {
    node.to()
}

fn main() {}
