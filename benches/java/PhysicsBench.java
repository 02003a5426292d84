// The Java version of ../tribe/physics.tribe.

final class PhysicsBench {
    static final class World {
        static final class Body {
            double x, y, vx, vy, mass;
            void attract(Body other, double dt) {
                double dx = other.x - x, dy = other.y - y;
                double squared = dx * dx + dy * dy + 0.01;
                double pull = dt / (squared * Math.sqrt(squared));
                vx += dx * other.mass * pull;
                vy += dy * other.mass * pull;
                other.vx -= dx * mass * pull;
                other.vy -= dy * mass * pull;
            }
            void move(double dt) {
                x += vx * dt;
                y += vy * dt;
                if (x < 0 || x > 1)
                    vx = -vx;
                if (y < 0 || y > 1)
                    vy = -vy;
            }
        }
        static final class Plate {
            final int side;
            double[] heat, spare;
            Plate(int side) {
                this.side = side;
                heat = new double[side * side];
                spare = new double[side * side];
            }
            int cell(double at) { return Math.max(1, Math.min(side - 2, (int) (at * side))); }
            void warm(Body body) { heat[cell(body.y) * side + cell(body.x)] += body.mass; }
            void conduct() {
                for (int row = 1; row < side - 1; row++) {
                    for (int column = 1; column < side - 1; column++) {
                        int i = row * side + column;
                        spare[i] = 0.6 * heat[i]
                            + 0.1 * (heat[i - 1] + heat[i + 1] + heat[i - side] + heat[i + side]);
                    }
                }
                double[] old = heat;
                heat = spare;
                spare = old;
            }
        }
        final Body[] bodies = new Body[64];
        final Plate plate = new Plate(96);
        void step(double dt) {
            for (int i = 0; i < bodies.length; i++) {
                for (int j = i + 1; j < bodies.length; j++) bodies[i].attract(bodies[j], dt);
            }
            for (Body body : bodies) {
                body.move(dt);
                plate.warm(body);
            }
            plate.conduct();
        }
    }

    static long run(int size) {
        Random random = new Random();
        World world = new World();
        for (int i = 0; i < world.bodies.length; i++) {
            World.Body body = new World.Body();
            body.x = random.below(1000) / 1000.0;
            body.y = random.below(1000) / 1000.0;
            body.mass = (1 + random.below(9)) / 100.0;
            world.bodies[i] = body;
        }
        for (int i = 0; i < size; i++) world.step(0.001);
        double total = 0;
        for (double heat : world.plate.heat) total += heat;
        return (long) (total * 1000000);
    }

    public static void main(String[] args) { Harness.serve(PhysicsBench::run); }
}
