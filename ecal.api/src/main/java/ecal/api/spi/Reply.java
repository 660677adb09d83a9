package ecal.api.spi;

import ecal.api.core.DataType;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A server's answer to one call.
 *
 * @param type that of the payload, unless the server does not tell
 */
public record Reply(
        boolean executed, int returnValue, @Nullable DataType type, ByteBuffer payload, String error) {
    /** The answer to a call that gave no result. */
    public static Reply failed(String error) {
        return new Reply(false, 0, null, ByteBuffer.allocate(0), error);
    }
}
