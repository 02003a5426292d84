//! A table that would send an object to a function of another class fails the build.

use tribe_rt::__private::{Cx, Obj, jump, layout};

layout! { Program: 3; { Shape = [1..=2]; Disc = [1..=1]; } { RADIUS: Disc, 8, f64; } }

fn radius(this: Obj<'_, Disc>, cx: &Cx) -> f64 {
    this.get(RADIUS, cx)
}

jump! {
    pub fn size(this: Obj<'_, Shape>; cx: &Cx) -> f64;
    ids 1..=2;
    [1..=2] as Disc => radius;
    _ => |_, _| 0.0;
}

fn main() {}
