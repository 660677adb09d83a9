package ecal.api.pubsub;

import java.lang.foreign.MemorySegment;

/**
 * The buffer of a publisher's next message, to be filled in place. For one thread at a time.
 *
 * {@snippet :
 * Publisher<MemorySegment> frames = ecal.publisher("frames", Codec.segment());
 * try (Loan loan = frames.loan(640 * 480)) {
 *     loan.buffer().fill((byte) 0x80);
 *     SendResult result = loan.publish();
 * }
 * }
 */
public interface Loan extends AutoCloseable {
    /**
     * {@return the buffer, aligned to 8 bytes and holding arbitrary bytes} Do not use it after the loan has ended.
     *
     * @throws IllegalStateException if the loan has ended
     */
    MemorySegment buffer();

    /**
     * Sends the buffer and ends the loan.
     *
     * @return what became of the message
     * @throws IllegalStateException if the loan has ended
     */
    SendResult publish();

    /**
     * Sends the buffer with settings for this message alone, and ends the loan.
     *
     * @param options time, id or acknowledgement
     * @return what became of the message
     * @throws IllegalStateException if the loan has ended
     */
    SendResult publish(SendOptions options);

    /**
     * Ends the loan as {@link #close()} does, and then borrows the publisher's next buffer in this same object. Unlike
     * {@link Publisher#loan(long)}, which it otherwise equals, that allocates nothing. The buffer may be another one, so
     * {@link #publish()} throws unless {@link #buffer()} was called again.
     *
     * @param size of the next message in bytes
     * @return this loan
     */
    Loan renew(long size);

    /** Ends the loan. Unless it was published, no subscriber sees its bytes. Idempotent. */
    @Override
    void close();
}
