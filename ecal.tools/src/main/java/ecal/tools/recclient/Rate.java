package ecal.tools.recclient;

import ecal.record.Tally;
import ecal.tools.recclient.pb.State;
import java.util.Collection;

/** How much arrives in a second. Not thread-safe. */
final class Rate {
    private long since = System.nanoTime();
    private long messages;
    private long bytes;
    private State.Throughput latest = State.Throughput.getDefaultInstance();

    /** Takes the counts since the start, and gives the rate over a second or more. */
    State.Throughput of(Collection<Tally> tallies) {
        double seconds = (System.nanoTime() - since) / 1e9;
        if (seconds >= 1) {
            long allMessages = tallies.stream().mapToLong(Tally::messages).sum();
            long allBytes = tallies.stream().mapToLong(Tally::bytes).sum();
            latest = State.Throughput.newBuilder()
                    .setFramesPerSec(Math.round((allMessages - messages) / seconds))
                    .setBytesPerSec(Math.round((allBytes - bytes) / seconds))
                    .build();
            since = System.nanoTime();
            messages = allMessages;
            bytes = allBytes;
        }
        return latest;
    }
}
