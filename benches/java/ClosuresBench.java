// The Java version of ../tribe/closures.tribe.
import java.util.ArrayList;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;
import java.util.function.LongUnaryOperator;

final class ClosuresBench {
    interface Stream {
        void each(LongConsumer action);
    }

    static final class Range implements Stream {
        final int count;
        Range(int count) { this.count = count; }
        public void each(LongConsumer action) {
            for (int i = 0; i < count; i++) action.accept(i);
        }
    }
    static final class Mapped implements Stream {
        final Stream source;
        final LongUnaryOperator change;
        Mapped(Stream source, LongUnaryOperator change) {
            this.source = source;
            this.change = change;
        }
        public void each(LongConsumer action) {
            source.each(x -> action.accept(change.applyAsLong(x)));
        }
    }
    static final class Filtered implements Stream {
        final Stream source;
        final LongPredicate keep;
        Filtered(Stream source, LongPredicate keep) {
            this.source = source;
            this.keep = keep;
        }
        public void each(LongConsumer action) {
            source.each(x -> {
                if (keep.test(x))
                    action.accept(x);
            });
        }
    }
    static final class Sample {
        final long value;
        Sample(long value) { this.value = value; }
    }

    static Stream addStage(Stream source, int kind, long k) {
        if (kind == 0)
            return new Mapped(source, x -> x + k);
        if (kind == 1)
            return new Mapped(source, x -> x * k & 1048575);
        if (kind == 2)
            return new Mapped(source, x -> x ^ x >> 3);
        if (kind == 3)
            return new Filtered(source, x -> (x & 15) != (k & 15));
        return new Filtered(source, x -> x > k);
    }

    static long run(int size) {
        Random random = new Random();
        long checksum = 0;
        for (int i = 0; i < size; i++) {
            Stream stream = new Range(1000);
            for (int stage = 0; stage < 6; stage++) {
                int kind = random.below(5);
                stream = addStage(stream, kind, 2 * random.below(50) + 1);
            }
            long[] count = {0};
            ArrayList<Sample> samples = new ArrayList<>();
            stream.each(x -> {
                if (count[0]++ % 16 == 0)
                    samples.add(new Sample(x));
            });
            samples.sort((a, b) -> (int) (a.value % 1000 - b.value % 1000));
            for (Sample sample : samples) checksum = checksum * 31 + sample.value;
            checksum += count[0];
        }
        return checksum;
    }

    public static void main(String[] args) { Harness.serve(ClosuresBench::run); }
}
