package ecal.api.internal.service;

import ecal.api.codec.Codec;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import ecal.api.service.Method;
import ecal.api.struct.Structs;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Function;

/**
 * The request or the response of a method. As on a topic, its codec judges the type that a peer announces.
 *
 * @param declared what the method itself announces
 */
record CallType<T>(Codec<T> codec, DataType declared) {
    static <Q> CallType<Q> requestOf(Method<Q, ?> method) {
        return new CallType<>(method.requestCodec(), method.signature().requestType());
    }

    static <R> CallType<R> responseOf(Method<?, R> method) {
        return new CallType<>(method.responseCodec(), method.signature().responseType());
    }

    /** What a Java peer is told: the package too, which a protobuf method does not announce. */
    DataType told() {
        return codec.type().name().endsWith("." + declared.name())
                        && declared.encoding().equals("proto")
                ? codec.type()
                : declared;
    }

    /** Throws a {@link TypeMismatchException} if it refuses the type. Each call has its own reader, so that its value may be kept. */
    Function<ByteBuffer, T> readerFor(DataType announced, Limits limits) {
        if (codec.type().isUnspecified()) {
            checkUndecoded(announced);
        }
        Function<MemorySegment, T> reader = codec.readerFor(translate(announced), limits);
        return payload -> reader.apply(MemorySegment.ofBuffer(payload).asReadOnly());
    }

    /** Throws a {@link TypeMismatchException} unless a native peer, which checks nothing, can take our payloads for this type. */
    void checkReadableAs(DataType announced, Limits limits) {
        DataType own = codec.type().isUnspecified() ? declared : codec.type();
        if (own.encoding().equals(Structs.ENCODING) && announced.descriptorSize() > 0) {
            Structs.refusalInPlace(announced, own).ifPresent(reason -> {
                throw new TypeMismatchException(reason);
            });
        } else {
            Function<ByteBuffer, T> _ = readerFor(announced, limits);
        }
    }

    /** Raw bytes will be taken for the declared type, and nobody converts them from another version. */
    private void checkUndecoded(DataType announced) {
        Function<MemorySegment, MemorySegment> _ =
                Codec.segment(declared).readerFor(isDeclared(announced) ? declared : announced);
        if (declared.encoding().equals(Structs.ENCODING)
                && declared.descriptorSize() > 0
                && announced.descriptorSize() > 0
                && !Arrays.equals(declared.descriptor(), announced.descriptor())) {
            throw new TypeMismatchException(
                    "it announces another version of '" + declared + "', which is passed on as bytes");
        }
    }

    /** What the codec calls the type that the method has its own name for. */
    private DataType translate(DataType announced) {
        DataType own = codec.type();
        if (announced.equals(declared)) {
            return own;
        }
        if (announced.isUnspecified() || own.isUnspecified() || !isDeclared(announced)) {
            return announced;
        }
        return own.encoding().equals(declared.encoding())
                ? DataType.of(own.name(), own.encoding(), announced.descriptor())
                : own;
    }

    /** C++ leaves out the package of a protobuf type, and eCAL 5 the encoding. */
    private boolean isDeclared(DataType announced) {
        String name = announced.name();
        boolean inPackage = declared.encoding().equals("proto")
                && (declared.name().endsWith("." + name)
                        || (codec.type().isUnspecified() && name.endsWith("." + declared.name())));
        return (inPackage || name.equals(declared.name()))
                && (announced.encoding().isEmpty() || announced.encoding().equals(declared.encoding()));
    }
}
