// The Java version of ../tribe/heap.tribe.

final class HeapBench {
    static final class Archive {
        static final class Section {
            final Section first, second;
            final int words;
            Section(Section first, Section second, int words) {
                this.first = first;
                this.second = second;
                this.words = words;
            }
            long length() {
                return first == null ? words : words + first.length() + second.length();
            }
        }
        final Section[] documents;
        Archive(int size) {
            documents = new Section[size];
            for (int i = 0; i < size; i++) documents[i] = write(4, i);
        }
        Section write(int depth, int words) {
            if (depth == 0)
                return new Section(null, null, words);
            return new Section(write(depth - 1, words + 1), write(depth - 1, words + 2), words);
        }
        final Random random = new Random();
        long revise(int drafts) {
            long checksum = 0;
            for (int i = 0; i < drafts; i++) {
                Section draft = write(4, i);
                checksum = checksum * 31 + draft.length();
                if (i % 8 == 0) {
                    int slot = random.below(documents.length);
                    checksum += documents[slot].words;
                    documents[slot] = draft;
                }
            }
            return checksum;
        }
    }

    static Archive archive;

    static long run(int size) {
        if (archive == null)
            archive = new Archive(size);
        return archive.revise(1000000);
    }

    public static void main(String[] args) { Harness.serve(HeapBench::run); }
}
