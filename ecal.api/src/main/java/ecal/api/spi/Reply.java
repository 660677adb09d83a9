package ecal.api.spi;

import java.nio.ByteBuffer;

/** A server's answer to one call. */
public record Reply(boolean executed, int returnValue, ByteBuffer payload, String error) {
    /** The answer to a call that gave no result. */
    public static Reply failed(String error) {
        return new Reply(false, 0, ByteBuffer.allocate(0), error);
    }
}
