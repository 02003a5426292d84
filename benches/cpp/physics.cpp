// The C++ version of ../tribe/physics.tribe.
#include <algorithm>
#include <cmath>

#include "harness.h"

namespace {

struct Body {
    double x = 0, y = 0, vx = 0, vy = 0, mass = 0;
    void attract(Body& other, double dt) {
        double dx = other.x - x, dy = other.y - y;
        double squared = dx * dx + dy * dy + 0.01;
        double pull = dt / (squared * std::sqrt(squared));
        vx += dx * other.mass * pull;
        vy += dy * other.mass * pull;
        other.vx -= dx * mass * pull;
        other.vy -= dy * mass * pull;
    }
    void move(double dt) {
        x += vx * dt;
        y += vy * dt;
        if (x < 0 || x > 1) vx = -vx;
        if (y < 0 || y > 1) vy = -vy;
    }
};

struct Plate {
    int side;
    std::vector<double> heat, spare;
    explicit Plate(int side) : side(side), heat(side * side), spare(side * side) {}
    int cell(double at) const { return std::clamp(static_cast<int>(at * side), 1, side - 2); }
    void warm(const Body& body) { heat[cell(body.y) * side + cell(body.x)] += body.mass; }
    void conduct() {
        for (int row = 1; row < side - 1; row++) {
            for (int column = 1; column < side - 1; column++) {
                int i = row * side + column;
                spare[i] = 0.6 * heat[i] +
                           0.1 * (heat[i - 1] + heat[i + 1] + heat[i - side] + heat[i + side]);
            }
        }
        heat.swap(spare);
    }
};

struct World {
    std::vector<Body> bodies = std::vector<Body>(64);
    Plate plate{96};
    void step(double dt) {
        for (std::size_t i = 0; i < bodies.size(); i++) {
            for (std::size_t j = i + 1; j < bodies.size(); j++) bodies[i].attract(bodies[j], dt);
        }
        for (Body& body : bodies) {
            body.move(dt);
            plate.warm(body);
        }
        plate.conduct();
    }
};

u64 run(int size) {
    Random random;
    World world;
    for (Body& body : world.bodies) {
        body.x = random.below(1000) / 1000.0;
        body.y = random.below(1000) / 1000.0;
        body.mass = (1 + random.below(9)) / 100.0;
    }
    for (int i = 0; i < size; i++) world.step(0.001);
    double total = 0;
    for (double heat : world.plate.heat) total += heat;
    return static_cast<i64>(total * 1000000);
}

}  // namespace

int main() { serve(run); }
