// The Java version of ../tribe/graph.tribe.
import java.util.ArrayList;

final class GraphBench {
    static final class Graph {
        final ArrayList<Node> nodes = new ArrayList<>();
        abstract static class Node {
            final ArrayList<Node> neighbours = new ArrayList<>();
            int seen;
            long distance;
            abstract int delay();
        }
        static final class Junction extends Node {
            int delay() { return 1; }
        }
        static final class Town extends Node {
            final int people;
            Town(int people) { this.people = people; }
            int delay() { return 2 + people / 1000; }
        }
        static final class Toll extends Node {
            int passed;
            int delay() {
                passed++;
                return 3 + passed % 4;
            }
        }
        void link(Node a, Node b) {
            a.neighbours.add(b);
            b.neighbours.add(a);
        }
        long search(Node start, int mark) {
            ArrayList<Node> queue = new ArrayList<>();
            start.seen = mark;
            start.distance = 0;
            queue.add(start);
            long total = 0;
            for (int head = 0; head < queue.size(); head++) {
                Node node = queue.get(head);
                total += node.distance;
                for (Node next : node.neighbours) {
                    if (next.seen == mark)
                        continue;
                    next.seen = mark;
                    next.distance = node.distance + next.delay();
                    queue.add(next);
                }
            }
            return total;
        }
    }

    static long run(int size) {
        Random random = new Random();
        Graph graph = new Graph();
        int count = 20000;
        for (int i = 0; i < count; i++) {
            int kind = random.below(4);
            if (kind == 0)
                graph.nodes.add(new Graph.Town(random.below(9000)));
            else if (kind == 1)
                graph.nodes.add(new Graph.Toll());
            else
                graph.nodes.add(new Graph.Junction());
        }
        for (int i = 0; i < count; i++) {
            graph.link(graph.nodes.get(i), graph.nodes.get((i + 1) % count));
            graph.link(graph.nodes.get(i), graph.nodes.get(random.below(count)));
        }
        long checksum = 0;
        for (int mark = 1; mark <= size; mark++) {
            checksum = checksum * 31 + graph.search(graph.nodes.get(random.below(count)), mark);
        }
        return checksum;
    }

    public static void main(String[] args) { Harness.serve(GraphBench::run); }
}
