package ecal.tests.conformance;

import ecal.api.pubsub.Sample;
import ecal.tests.harness.Pattern;
import java.util.function.Consumer;

/** Checks numbered messages as they arrive. */
public final class BurstTally implements Consumer<Sample<byte[]>> {
    private volatile long received;
    private volatile boolean inOrder = true;
    private long last;

    @Override
    public synchronized void accept(Sample<byte[]> sample) {
        long number = Pattern.numberOf(sample.value());
        inOrder &= number > last && number == sample.clock();
        last = number;
        received++;
    }

    public long received() {
        return received;
    }

    /** Whether each message had the number of its clock, and a higher one than the message before. */
    public boolean inOrder() {
        return inOrder;
    }
}
