package ecal.api.service;

import ecal.api.codec.Codec;
import java.util.Objects;

/**
 * A method of a service with the codecs of its request and response, for servers and clients alike. Immutable, so keep
 * it in a constant.
 *
 * {@snippet :
 * final class Voice {
 *     static final Method<String, String> SHOUT = Method.of("shout", Codec.string(), Codec.string());
 *     static final Method<byte[], byte[]> ECHO = Method.bytes("echo");
 * }
 * }
 *
 * @param <Q> the type of the requests
 * @param <R> the type of the responses
 */
public final class Method<Q, R> {
    private final MethodSignature signature;
    private final Codec<Q> requestCodec;
    private final Codec<R> responseCodec;

    private Method(MethodSignature signature, Codec<Q> requestCodec, Codec<R> responseCodec) {
        this.signature = Objects.requireNonNull(signature, "signature");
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
        return of(MethodSignature.of(name, requestCodec.type(), responseCodec.type()), requestCodec, responseCodec);
    }

    /**
     * {@return a method that announces other types than those of its codecs}
     *
     * @param <Q> the type of the requests
     * @param <R> the type of the responses
     * @param signature the name and the types to announce
     * @param requestCodec for what it takes
     * @param responseCodec for what it gives
     */
    public static <Q, R> Method<Q, R> of(MethodSignature signature, Codec<Q> requestCodec, Codec<R> responseCodec) {
        return new Method<>(signature, requestCodec, responseCodec);
    }

    /** {@return the name by which calls find the method} */
    public String name() {
        return signature.name();
    }

    /** {@return what is announced about the method} */
    public MethodSignature signature() {
        return signature;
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
        return signature.toString();
    }
}
