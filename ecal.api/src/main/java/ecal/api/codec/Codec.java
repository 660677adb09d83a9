package ecal.api.codec;

import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Function;

/**
 * Turns values into payloads and back. Implementations must be thread-safe.
 *
 * {@snippet :
 * Codec<UUID> uuids = Codec.of(
 *         DataType.of("UUID", "text"),
 *         uuid -> uuid.toString().getBytes(),
 *         bytes -> UUID.fromString(new String(bytes)));
 * Publisher<UUID> orders = ecal.publisher("orders", uuids);
 * }
 *
 * @param <T> the type of the values
 */
public interface Codec<T> extends Decoder<T> {
    /**
     * {@return a writer for the value's payload}
     *
     * @param value the value to send
     */
    PayloadWriter encode(T value);

    /**
     * {@return the value that a payload holds}
     *
     * @param payload read-only, and valid until the message's callback returns
     */
    T decode(MemorySegment payload);

    /**
     * Makes the encoder of one publisher. It is called by one thread at a time, so an override can avoid allocation by
     * returning the same writer for every value.
     *
     * @return a function from value to writer; by default {@link #encode}
     */
    default Function<T, PayloadWriter> newEncoder() {
        return this::encode;
    }

    /** {@return the size that all payloads of this type have, if there is one} */
    default OptionalLong fixedSize() {
        return OptionalLong.empty();
    }

    /**
     * Accepts a publisher whose name and encoding are this codec's, or where either side specifies none. An empty encoding,
     * as a cut recording has, is unknown and not different.
     */
    @Override
    default Function<MemorySegment, T> readerFor(DataType announced) {
        DataType own = type();
        boolean same = own.name().equals(announced.name())
                && (own.encoding().equals(announced.encoding())
                        || own.encoding().isEmpty()
                        || announced.encoding().isEmpty());
        if (!same && !own.isUnspecified() && !announced.isUnspecified()) {
            throw new TypeMismatchException("expected type '" + own + "', but it announces '" + announced + "'");
        }
        return this::decode;
    }

    /** {@return the codec for raw bytes, which accepts every publisher and copies each received payload} */
    static Codec<byte[]> bytes() {
        return RawCodecs.BYTES;
    }

    /**
     * {@return the codec for the remaining bytes of a buffer} Sending leaves the position alone. A received buffer is
     * a read-only view that is valid during its callback.
     */
    static Codec<ByteBuffer> byteBuffer() {
        return RawCodecs.BUFFERS;
    }

    /** {@return the codec for raw bytes that neither copies nor allocates} A received segment is valid during its callback. */
    static Codec<MemorySegment> segment() {
        return RawCodecs.SEGMENTS;
    }

    /**
     * {@return a codec like {@link #segment()}, for bytes that are already encoded as a type} It does not look at the
     * bytes. As a subscriber's codec, it {@linkplain #readerFor refuses} a publisher of another type.
     *
     * @param type the type to announce and expect
     */
    static Codec<MemorySegment> segment(DataType type) {
        return RawCodecs.segments(Objects.requireNonNull(type, "type"));
    }

    /** {@return the codec for UTF-8 text} A payload that is not valid UTF-8 is reported and skipped. */
    static Codec<String> string() {
        return StringCodec.INSTANCE;
    }

    /**
     * {@return a codec made of two functions on byte arrays}
     *
     * @param <T> the type of the values
     * @param type the type to announce and expect
     * @param toBytes serialises a value
     * @param fromBytes parses a payload
     */
    static <T> Codec<T> of(
            DataType type, Function<? super T, byte[]> toBytes, Function<byte[], ? extends T> fromBytes) {
        Objects.requireNonNull(type, "type");
        Objects.requireNonNull(toBytes, "toBytes");
        Objects.requireNonNull(fromBytes, "fromBytes");
        return new Codec<>() {
            @Override
            public DataType type() {
                return type;
            }

            @Override
            public PayloadWriter encode(T value) {
                return bytes().encode(toBytes.apply(value));
            }

            @Override
            public T decode(MemorySegment payload) {
                return fromBytes.apply(bytes().decode(payload));
            }
        };
    }
}
