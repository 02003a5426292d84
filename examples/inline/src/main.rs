//! A task graph and one extension, written inline. `breakfast` builds a graph of either family.
#![forbid(unsafe_code)]

tribe_macro::tribe! {
    class Plan {
        class Task {
            final String name;
            List<Task> needs = new List<>();
            Task(String name) { this.name = name; }
            void after(Task other) { needs.add(other); }
            String toString() { return name; }
        }
    }

    class TimedPlan extends Plan {
        class Task {
            int minutes;
            /// When it ends, if all tasks start as early as they can.
            int finish() {
                int start = 0;
                for (Task task : needs) start = Math.max(start, task.finish());
                return start + minutes;
            }
        }
    }
}

fn breakfast<P: IsPlan>(plan: &P) -> P::Task {
    let eat = plan.new_task("eat");
    eat.after(&plan.new_task("make tea"));
    eat.after(&plan.new_task("toast bread"));
    eat
}

fn report() -> String {
    let eat: timed_plan::Task = breakfast(&TimedPlan::new());
    eat.set_minutes(10);
    for (task, minutes) in eat.needs().iter().zip([5, 3]) {
        task.set_minutes(minutes);
    }
    format!("{eat}: done after {} minutes", eat.finish())
}

fn main() {
    println!("{}", report());
}

#[test]
fn the_longest_path_decides() {
    assert_eq!(report(), "eat: done after 15 minutes");
}
