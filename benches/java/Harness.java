// What every benchmark shares. For each line of standard input, which holds a size, it runs the
// workload once and prints the nanoseconds taken and the checksum.
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.function.IntToLongFunction;

final class Harness {
    static void serve(IntToLongFunction workload) {
        new BufferedReader(new InputStreamReader(System.in)).lines().forEach(line -> {
            int size = Integer.parseInt(line);
            long start = System.nanoTime();
            long checksum = workload.applyAsLong(size);
            long taken = System.nanoTime() - start;
            System.out.println(taken + " " + checksum);
        });
    }
}
