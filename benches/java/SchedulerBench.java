// The Java version of ../tribe/scheduler.tribe.

final class SchedulerBench {
    static final class Kernel {
        static final class Packet {
            Packet next;
            int payload;
            int hops;
        }
        static final class Queue {
            Task first, last;
            void add(Task task) {
                task.next = null;
                if (last == null)
                    first = task;
                else
                    last.next = task;
                last = task;
            }
            Task take() {
                Task task = first;
                first = task.next;
                if (first == null)
                    last = null;
                return task;
            }
        }
        abstract static class Task {
            Task next, peer, backup;
            Queue queue;
            Packet oldest, newest;
            long work;
            abstract void handle(Packet packet);
            void receive(Packet packet) {
                packet.next = null;
                packet.hops++;
                if (newest == null) {
                    oldest = packet;
                    queue.add(this);
                } else {
                    newest.next = packet;
                }
                newest = packet;
            }
            void step() {
                Packet packet = oldest;
                oldest = packet.next;
                if (oldest == null)
                    newest = null;
                else
                    queue.add(this);
                handle(packet);
            }
        }
        static final class Worker extends Task {
            void handle(Packet packet) {
                packet.payload = (packet.payload * 13 + packet.hops % 8) % 65521;
                work += packet.payload;
                peer.receive(packet);
            }
        }
        static final class Router extends Task {
            void handle(Packet packet) {
                work++;
                if (packet.payload % 4 == 0)
                    backup.receive(packet);
                else
                    peer.receive(packet);
            }
        }
        static final class Balancer extends Task {
            void handle(Packet packet) {
                Task target = peer;
                peer = backup;
                backup = target;
                work += 2;
                target.receive(packet);
            }
        }
        static final class Device extends Task {
            Packet held;
            void handle(Packet packet) {
                Packet done = held;
                held = packet;
                work += packet.hops;
                if (done != null)
                    peer.receive(done);
            }
        }
        final Queue[] queues = {new Queue(), new Queue(), new Queue()};
        Task spawn(int kind) {
            if (kind == 0)
                return new Router();
            if (kind == 1)
                return new Balancer();
            if (kind == 2)
                return new Device();
            return new Worker();
        }
        void step() {
            for (Queue queue : queues) {
                if (queue.first != null) {
                    queue.take().step();
                    return;
                }
            }
        }
    }

    static long run(int size) {
        Random random = new Random();
        Kernel kernel = new Kernel();
        Kernel.Task[] tasks = new Kernel.Task[200];
        for (int i = 0; i < tasks.length; i++) tasks[i] = kernel.spawn(random.below(5));
        for (int i = 0; i < tasks.length; i++) {
            tasks[i].queue = kernel.queues[random.below(3)];
            tasks[i].peer = tasks[(i + 1) % tasks.length];
            tasks[i].backup = tasks[random.below(tasks.length)];
        }
        for (int i = 0; i < 1000; i++)
            tasks[random.below(tasks.length)].receive(new Kernel.Packet());
        for (int i = 0; i < size; i++) kernel.step();
        long checksum = 0;
        for (Kernel.Task task : tasks) checksum = checksum * 31 + task.work;
        return checksum;
    }

    public static void main(String[] args) { Harness.serve(SchedulerBench::run); }
}
