//! What every benchmark shares. For each line of standard input, which holds a size, it runs the
//! workload once and prints the nanoseconds taken and the checksum.

use std::time::Instant;

pub fn serve(workload: fn(i32) -> i64) {
    for line in std::io::stdin().lines() {
        let size = line.unwrap().parse().unwrap();
        let start = Instant::now();
        let checksum = workload(size);
        println!("{} {checksum}", start.elapsed().as_nanos());
    }
}
