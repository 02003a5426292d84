tribe_macro::tribe! {
    class Engine { private int secret; protected void tune() {} final int serial = 1; }
    class Car extends private Engine { private Car() {} }
    abstract class Shape {}
}

fn misuse(engine: Engine, car: Car) {
    engine.secret();
    engine.tune();
    engine.set_serial(2);
    Car::new();
    Shape::new();
    let _ = car.upcast::<Engine>();
}

fn main() {}
