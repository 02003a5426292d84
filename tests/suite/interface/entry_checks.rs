//! What Rust passes in is checked against the family and the exactness that Tribe declares.

use tribe_rt::ErrorKind::{NullDereference, WrongFamily};

use super::fails;

tribe_macro::tribe! {
    class Club {
        int calls;
        Member chair;
        Member? deputy;
        List<Member> roll = new List<>();
        class Member {
            boolean knows(Member other) { calls++; return true; }
            boolean equal(This other) { return other == this; }
        }
        class Guest extends Member {}
        class Badge { final Member owner; Badge(Member owner) { calls++; this.owner = owner; } }
        int count(List<Member> members) { calls++; return members.size(); }
        int rows(Member[][] table) { return table.length; }
        int ranks(Map<Member, int> ranks, Map<String, Member> posts) { return ranks.size() + posts.size(); }
        int plain(this@Member member) { return 1; }
        Member pick(() -> Member choose) { return choose(); }
        (Member) -> boolean chairs() { return m -> m == chair; }
        List<(Member) -> int> tests() { List<(Member) -> int> all = new List<>(); all.add(m -> 1); return all; }
        int lend(((Member) -> int) -> int use) { return use(m -> 5); }
        List<Member> gaps() { List<Member> all = new List<>(); all.add(null); return all; }
    }
    class Visit {
        final Club club;
        club.Member host;
        Visit(Club club, club.Member host) { this.club = club; this.host = host; }
    }
    boolean together(Club.Member a, a.out.Member b) { return true; }
    final Club home = new Club();
    int local(home.Member member) { return 1; }
}

#[test]
fn a_stranger_is_refused_before_anything_changes() {
    let (club, other) = (Club::new(), Club::new());
    let (member, stranger) = (club.new_member(), other.new_member());
    fails(WrongFamily, "`other`", || member.knows(&stranger));
    fails(WrongFamily, "`owner`", || club.new_badge(&stranger));
    fails(WrongFamily, "`members`", || club.count(&[&member, &stranger]));
    assert_eq!(club.calls(), 0);
    assert!(member.knows(&club.new_guest()));
    assert_eq!(club.count(&[member.clone(), member]), 2);
}

#[test]
fn the_error_names_the_member_and_its_line() {
    let stranger = Club::new().new_member();
    let error = tribe_rt::catch(|| Club::new().new_member().knows(&stranger)).unwrap_err();
    assert!(error.message.contains("Club.Member.knows"), "{error}");
    assert!(error.file.ends_with("entry_checks.rs") && error.line == 14, "{error}");
}

#[test]
fn setters_and_containers_are_checked() {
    let club = Club::new();
    let (member, stranger) = (club.new_member(), Club::new().new_member());
    fails(WrongFamily, "chair", || club.set_chair(&stranger));
    fails(WrongFamily, "deputy", || club.set_deputy(Some(&stranger)));
    fails(WrongFamily, "roll", || club.set_roll(&[&stranger]));
    fails(WrongFamily, "`table`", || club.rows(&[[&member], [&stranger]]));
    fails(WrongFamily, "`ranks`", || club.ranks(&[(&stranger, 1)], &[("a", &member)]));
    fails(WrongFamily, "`posts`", || club.ranks(&[(&member, 1)], &[("a", &stranger)]));
    assert_eq!(club.ranks(&[(&member, 1)], &[("a", &member)]), 2);
    club.set_deputy(None);
    assert_eq!(club.deputy(), None);
}

#[test]
fn a_type_may_depend_on_a_parameter_a_field_or_a_variable() {
    let club = Club::new();
    let (member, stranger) = (club.new_member(), Club::new().new_member());
    fails(WrongFamily, "`b`", || together(&member, &stranger));
    fails(WrongFamily, "`host`", || Visit::new(&club, &stranger));
    let visit = Visit::new(&club, &member);
    fails(WrongFamily, "host", || visit.set_host(&stranger));
    fails(WrongFamily, "`member`", || local(&member));
    assert_eq!((visit.host(), local(&home().new_member())), (member, 1));
}

#[test]
fn exactness_is_checked() {
    let club = Club::new();
    let (member, guest) = (club.new_member(), club.new_guest().upcast::<club::Member>());
    assert!(member.equal(&member) && club.plain(&member) == 1);
    fails(WrongFamily, "`other`", || member.equal(&guest));
    fails(WrongFamily, "`other`", || guest.equal(&member));
    fails(WrongFamily, "`member`", || club.plain(&guest));
}

#[test]
fn closures_are_checked_in_both_directions() {
    let club = Club::new();
    let (member, stranger) = (club.new_member(), Club::new().new_member());
    let gives = |member: &club::Member| {
        let member = member.clone();
        move || member.clone()
    };
    assert_eq!(club.pick(gives(&member)), member);
    fails(WrongFamily, "`choose`", || club.pick(gives(&stranger)));
    assert!(!club.chairs()(&member));
    fails(WrongFamily, "Club.chairs", || club.chairs()(&stranger));
    fails(WrongFamily, "Club.tests", || club.tests()[0](&stranger));
    assert_eq!(club.lend(move |test| test(&member)), 5);
    fails(WrongFamily, "`use`", || club.lend(move |test| test(&stranger)));
}

#[test]
fn null_needs_a_question_mark() {
    fails(NullDereference, "`Club.chair`", || Club::new().chair());
    fails(NullDereference, "`Club.gaps`", || Club::new().gaps());
}
