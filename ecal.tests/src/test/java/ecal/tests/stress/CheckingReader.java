package ecal.tests.stress;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** Checks the messages of the topics that it is given. Each line of input is answered with the counts so far. */
public final class CheckingReader {
    private CheckingReader() {}

    public static void main(String[] topics) {
        AtomicLong faults = new AtomicLong();
        List<AtomicLong> counts = new ArrayList<>();
        try (Ecal ecal = Ecal.initialize("checking reader")) {
            for (String topic : topics) {
                AtomicLong last = new AtomicLong();
                AtomicLong received = new AtomicLong();
                counts.add(received);
                ecal.subscriber(topic, Codec.segment()).onMessage(sample -> {
                    // Twice, so that a stop is likely to fall between two looks at one sample.
                    if (!Checksummed.isIntact(sample.value(), sample.clock())
                            || last.getAndSet(sample.clock()) >= sample.clock()
                            || !Checksummed.isIntact(sample.value(), sample.clock())) {
                        faults.incrementAndGet();
                    }
                    received.incrementAndGet();
                });
            }
            for (String question = IO.readln(); question != null; question = IO.readln()) {
                long least = counts.stream().mapToLong(AtomicLong::get).min().orElseThrow();
                IO.println(question + " " + least + " " + faults.get());
            }
        }
    }
}
