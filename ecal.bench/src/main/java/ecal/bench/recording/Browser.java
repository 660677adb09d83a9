package ecal.bench.recording;

import ecal.api.codec.Codec;
import ecal.record.Message;
import ecal.record.Recording;
import ecal.record.Selection;
import java.nio.file.Path;
import java.util.Iterator;

/** {@code Browser PATH} reads every message, and answers with their number, the nanoseconds, and the live heap halfway. */
public final class Browser {
    private Browser() {}

    public static void main(String[] args) {
        long start = System.nanoTime();
        long count = 0;
        long heap = 0;
        try (Recording recording = Recording.open(Path.of(args[0]))) {
            long half = recording.messageCount() / 2;
            for (Iterator<Message<byte[]>> messages =
                            recording.messages(Selection.all(), Codec.bytes()).iterator();
                    messages.hasNext(); ) {
                count += Integer.signum(messages.next().value().length);
                if (count == half) {
                    System.gc();
                    heap = Runtime.getRuntime().totalMemory()
                            - Runtime.getRuntime().freeMemory();
                }
            }
        }
        System.out.println("ok " + count + " " + (System.nanoTime() - start) + " " + heap);
    }
}
