//! A borrowed pointer ends before anything can free its cell.

use tribe_rt::__private::{Cx, Frame, Obj, Root, Text, enter, layout};

layout! { Program: 1; { Node = [0..=0]; } { NEXT: Node, 8, Node; } }

fn across_a_poll(cx: &mut Cx) -> u32 {
    let node = cx.create::<Node, 0>();
    cx.poll();
    node.class()
}

fn across_rust_code(cx: &mut Cx) -> usize {
    let text = Text::new("text", cx).to_str();
    cx.leave(tribe_rt::collect);
    text.len()
}

fn from_a_field_that_can_change(root: &Root<Node>, cx: &mut Cx) -> bool {
    let next = root.get().get(NEXT, cx);
    cx.poll();
    next.is_null()
}

fn past_its_root(root: Root<Node>) -> u32 {
    let node = root.get();
    drop(root);
    node.class()
}

fn past_the_reuse_of_its_slot(cx: &mut Cx) -> u32 {
    let mut frame = Frame::new();
    let (cx, [mut slot]) = cx.push(&mut frame);
    let node = cx.create::<Node, 0>().keep(&mut slot);
    slot.clear();
    node.class()
}

fn in_a_frame_that_the_collector_skips(outer: &mut Cx) -> u32 {
    let mut frame = Frame::new();
    let (inner, [mut slot]) = outer.push(&mut frame);
    let node = inner.create::<Node, 0>().keep(&mut slot);
    outer.poll();
    node.class()
}

fn past_its_context() -> Obj<'static, Node> {
    enter(&[], |cx| cx.create::<Node, 0>())
}

fn main() {}
