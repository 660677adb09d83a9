package ecal.bench.worker;

import java.io.IOException;

/** One system's way to the other process. It hands what arrives to the {@link Exchange}. */
interface Link extends AutoCloseable {
    /** Makes the endpoints: the lead sends on {@code TOPIC-out}, and the follower answers on {@code TOPIC-back}. */
    void open(String topic) throws IOException;

    /** Returns false if nobody is connected. */
    boolean send(long sequence, long time, long last);

    /** Whether messages arrive through {@link #poll}, and not on a thread of the system. */
    boolean isPolled();

    /** Returns whether anything arrived. */
    boolean poll();

    @Override
    void close();
}
