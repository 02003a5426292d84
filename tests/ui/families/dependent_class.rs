// After "Scalable Extensibility via Nested Inheritance", section 3.4.
tribe_macro::tribe! {
    class Payroll {
        static class Worker {}
        void pay(Worker w) {}
    }
    void friday(Payroll payroll) {
        payroll.pay(new Payroll.Worker());
    }
}

fn main() {}
