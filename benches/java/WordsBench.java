// The Java version of ../tribe/words.tribe.
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;

final class WordsBench {
    static final String[] SYLLABLES = {
        "ka", "lo", "mi", "ren", "su", "ta", "vor", "ne", "shi", "pa", "dun", "el"};

    static final class Entry {
        final String word;
        int[] lines = new int[2];
        int count;
        Entry(String word) { this.word = word; }
        void add(int line) {
            if (count == lines.length)
                lines = Arrays.copyOf(lines, 2 * count);
            lines[count++] = line;
        }
    }

    static String writeLine(Random random) {
        StringBuilder line = new StringBuilder(80);
        for (int word = 0; word < 8; word++) {
            for (int left = random.below(4); left >= 0; left--)
                line.append(SYLLABLES[random.below(12)]);
            line.append(' ');
        }
        return line.toString();
    }

    static long indexDocument(Random random) {
        ArrayList<String> lines = new ArrayList<>();
        for (int i = 0; i < 5000; i++) lines.add(writeLine(random));
        HashMap<String, Entry> index = new HashMap<>();
        for (int number = 0; number < lines.size(); number++) {
            String line = lines.get(number);
            int start = 0;
            for (int end = 0; end < line.length(); end++) {
                if (line.charAt(end) != ' ')
                    continue;
                String word = line.substring(start, end);
                start = end + 1;
                Entry entry = index.get(word);
                if (entry == null) {
                    entry = new Entry(word);
                    index.put(word, entry);
                }
                entry.add(number);
            }
        }
        long checksum = 0;
        for (Entry entry : index.values()) {
            String report = entry.word + ": " + entry.count + " from line " + entry.lines[0];
            long hash = 0;
            for (int i = 0; i < report.length(); i++) hash = hash * 31 + report.charAt(i);
            checksum += hash;
        }
        return checksum;
    }

    static long run(int size) {
        Random random = new Random();
        long checksum = 0;
        for (int i = 0; i < size; i++) checksum = checksum * 31 + indexDocument(random);
        return checksum;
    }

    public static void main(String[] args) { Harness.serve(WordsBench::run); }
}
