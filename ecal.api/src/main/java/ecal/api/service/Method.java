package ecal.api.service;

import ecal.api.codec.Codec;
import java.util.Objects;

/**
 * A method of a service with the codecs of its request and response, for servers and clients alike. Immutable, so keep
 * it in a constant.
 *
 * @param <Q> the type of the requests
 * @param <R> the type of the responses
 */
public final class Method<Q, R> {
    private final ServiceMethod description;
    private final Codec<Q> requestCodec;
    private final Codec<R> responseCodec;

    private Method(ServiceMethod description, Codec<Q> requestCodec, Codec<R> responseCodec) {
        this.description = Objects.requireNonNull(description, "description");
        this.requestCodec = Objects.requireNonNull(requestCodec, "requestCodec");
        this.responseCodec = Objects.requireNonNull(responseCodec, "responseCodec");
    }

    /**
     * {@return a method that takes and gives raw bytes}
     *
     * @param name the name by which calls find it
     */
    public static Method<byte[], byte[]> bytes(String name) {
        return of(name, Codec.bytes(), Codec.bytes());
    }

    /**
     * {@return a method that announces the types of its codecs}
     *
     * @param <Q> the type of the requests
     * @param <R> the type of the responses
     * @param name the name by which calls find it
     * @param requestCodec for what it takes
     * @param responseCodec for what it gives
     */
    public static <Q, R> Method<Q, R> of(String name, Codec<Q> requestCodec, Codec<R> responseCodec) {
        return of(ServiceMethod.of(name, requestCodec.type(), responseCodec.type()), requestCodec, responseCodec);
    }

    /**
     * {@return a method that announces other types than those of its codecs}
     *
     * @param <Q> the type of the requests
     * @param <R> the type of the responses
     * @param description the name and the types to announce
     * @param requestCodec for what it takes
     * @param responseCodec for what it gives
     */
    public static <Q, R> Method<Q, R> of(ServiceMethod description, Codec<Q> requestCodec, Codec<R> responseCodec) {
        return new Method<>(description, requestCodec, responseCodec);
    }

    /** {@return the name by which calls find the method} */
    public String name() {
        return description.name();
    }

    /** {@return what is announced about the method} */
    public ServiceMethod description() {
        return description;
    }

    /** {@return the codec of the requests} */
    public Codec<Q> requestCodec() {
        return requestCodec;
    }

    /** {@return the codec of the responses} */
    public Codec<R> responseCodec() {
        return responseCodec;
    }

    @Override
    public String toString() {
        return description.toString();
    }
}
