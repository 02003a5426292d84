//! Garbage is freed in the middle of a long call, and a large live heap survives.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::sandbox::Sandbox;

const PROGRAM: &str = r#"
class Club {
    class Member { Member sponsor; }
    final List<Member> members = new List<Member>();
    Club() {
        for (int i = 0; i < 50; i++) {
            members.add(new Member());
            members.get(i).sponsor = members.get(i / 2);
        }
    }
    int size() { return members.get(49).sponsor.out.members.size(); }
}
class Link { Link next; int value; }

long clubs() {
    long members = 0;
    for (int i = 0; i < 200000; i++) members += new Club().size();
    return members;
}

/// Makes its garbage on the way back from deep recursion.
String stars(int count) { return count == 0 ? "" : stars(count - 1) + "*"; }

void main() {
    println(clubs() + " " + stars(40000).length());
    readLine();
    Link head = null;
    for (int i = 0; i < 2000000; i++) {
        Link link = new Link();
        link.next = head;
        link.value = i;
        head = link;
    }
    long sum = clubs();
    for (Link link = head; link != null; link = link.next) sum += link.value;
    println(sum);
    readLine();
}"#;

fn peak_mib(process: u32) -> u64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim().trim_end_matches(" kB").parse::<u64>().unwrap() / 1024
}

#[test]
fn cyclic_families_are_freed_and_a_long_list_is_kept() {
    let sandbox = Sandbox::with(PROGRAM);
    let mut run = sandbox.command(&["run", "main.tribe"]);
    run.env_remove("TRIBE_GC_STRESS").stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = run.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);

    assert_eq!(lines.next().unwrap(), "10000000 40000");
    assert!(peak_mib(child.id()) < 32, "{} MiB", peak_mib(child.id()));
    writeln!(input).unwrap();

    assert_eq!(lines.next().unwrap(), "2000009000000");
    let live_mib = (2_000_000 * 24) >> 20;
    assert!(peak_mib(child.id()) < 3 * live_mib + 16, "{} MiB", peak_mib(child.id()));
    drop(input);
    assert!(child.wait().unwrap().success());
}
