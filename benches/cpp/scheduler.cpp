// The C++ version of ../tribe/scheduler.tribe.
#include <array>
#include <utility>

#include "harness.h"

namespace {

struct Packet {
    Packet* next = nullptr;
    int payload = 0;
    int hops = 0;
};
struct Task;
struct Queue {
    Task *first = nullptr, *last = nullptr;
    void add(Task* task);
    Task* take();
};
struct Task {
    Task *next = nullptr, *peer = nullptr, *backup = nullptr;
    Queue* queue = nullptr;
    Packet *oldest = nullptr, *newest = nullptr;
    i64 work = 0;
    virtual ~Task() = default;
    virtual void handle(Packet* packet) = 0;
    void receive(Packet* packet) {
        packet->next = nullptr;
        packet->hops++;
        if (!newest) {
            oldest = packet;
            queue->add(this);
        } else {
            newest->next = packet;
        }
        newest = packet;
    }
    void step() {
        Packet* packet = oldest;
        oldest = packet->next;
        if (!oldest)
            newest = nullptr;
        else
            queue->add(this);
        handle(packet);
    }
};
void Queue::add(Task* task) {
    task->next = nullptr;
    if (!last)
        first = task;
    else
        last->next = task;
    last = task;
}
Task* Queue::take() {
    Task* task = first;
    first = task->next;
    if (!first) last = nullptr;
    return task;
}

struct Worker final : Task {
    void handle(Packet* packet) override {
        packet->payload = (packet->payload * 13 + packet->hops % 8) % 65521;
        work += packet->payload;
        peer->receive(packet);
    }
};
struct Router final : Task {
    void handle(Packet* packet) override {
        work++;
        (packet->payload % 4 == 0 ? backup : peer)->receive(packet);
    }
};
struct Balancer final : Task {
    void handle(Packet* packet) override {
        std::swap(peer, backup);
        work += 2;
        backup->receive(packet);
    }
};
struct Device final : Task {
    Packet* held = nullptr;
    void handle(Packet* packet) override {
        work += packet->hops;
        if (Packet* done = std::exchange(held, packet)) peer->receive(done);
    }
};

std::unique_ptr<Task> spawn(int kind) {
    if (kind == 0) return std::make_unique<Router>();
    if (kind == 1) return std::make_unique<Balancer>();
    if (kind == 2) return std::make_unique<Device>();
    return std::make_unique<Worker>();
}

struct Kernel {
    std::array<Queue, 3> queues;
    void step() {
        for (Queue& queue : queues) {
            if (queue.first) return queue.take()->step();
        }
    }
};

u64 run(int size) {
    Random random;
    Kernel kernel;
    const int count = 200;
    std::vector<std::unique_ptr<Task>> tasks(count);
    for (auto& task : tasks) task = spawn(random.below(5));
    for (int i = 0; i < count; i++) {
        tasks[i]->queue = &kernel.queues[random.below(3)];
        tasks[i]->peer = tasks[(i + 1) % count].get();
        tasks[i]->backup = tasks[random.below(count)].get();
    }
    std::vector<Packet> packets(1000);
    for (Packet& packet : packets) tasks[random.below(count)]->receive(&packet);
    for (int i = 0; i < size; i++) kernel.step();
    u64 checksum = 0;
    for (auto& task : tasks) checksum = checksum * 31 + task->work;
    return checksum;
}

}  // namespace

int main() { serve(run); }
