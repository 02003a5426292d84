// After "Variant Path Types for Scalable Extensibility", sections 3.4 and 3.5.
tribe_macro::tribe! {
    class League {
        static class Team { boolean rivals(This other) { return true; } }
        <exact L extends League> void enter(L@Team team) {}
    }
    void season(League league, @League.Team team) {
        team.rivals(new League.Team());
        league.<League>enter(null);
    }
}

fn main() {}
