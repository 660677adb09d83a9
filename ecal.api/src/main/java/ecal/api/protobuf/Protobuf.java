package ecal.api.protobuf;

import com.google.protobuf.Message;
import ecal.api.codec.Codec;

/** Codecs for Protocol Buffers. */
public final class Protobuf {
    private Protobuf() {}

    /**
     * {@return the codec for one generated message type} It serialises straight into the transport's buffer, and
     * announces the type's full name with the descriptors of its file and all imports.
     *
     * @param <M> the message type
     * @param prototype any instance, usually {@code getDefaultInstance()}
     */
    public static <M extends Message> Codec<M> codec(M prototype) {
        return new MessageCodec<>(prototype);
    }
}
