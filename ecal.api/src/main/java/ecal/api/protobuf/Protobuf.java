package ecal.api.protobuf;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import ecal.api.codec.Codec;
import ecal.api.codec.Decoder;
import ecal.api.config.Configuration;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;
import java.util.function.Function;

/**
 * Codecs and service methods for Protocol Buffers. Thread-safe, as is all that it returns.
 *
 * {@snippet :
 * // Person is a class that protoc has generated.
 * Codec<Person> codec = Protobuf.codec(Person.getDefaultInstance());
 * Publisher<Person> people = ecal.publisher("person", codec);
 * ecal.subscriber("person", codec).onMessage(sample -> System.out.println(sample.value().getName()));
 * }
 */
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

    /**
     * {@return a decoder for any protobuf topic} It reads each publisher's messages by that publisher's
     * {@linkplain #descriptor(DataType, Limits) descriptor}, and refuses a publisher without a usable one. The values
     * stay valid after the callback.
     */
    public static Decoder<DynamicMessage> dynamic() {
        return new DynamicDecoder();
    }

    /**
     * {@return the descriptor of an announced message type, within the default limits}
     *
     * @param type what a publisher, or a method of a service, announces
     * @throws TypeMismatchException if the type is not protobuf, or its descriptor is missing or unusable
     */
    public static Descriptor descriptor(DataType type) {
        return descriptor(type, Configuration.defaults().limits());
    }

    /**
     * {@return the descriptor of an announced message type} The files may be in any order and may lack the well-known
     * types. The name may be only the last part of the full one, as those of C++ services are, if it fits one message;
     * {@link #resolve} settles the others. Where the files lack an import, a field of an absent message type becomes
     * {@code bytes}, and one of an absent enum {@code int32}. Services and unusable extensions are left out.
     *
     * @param type what a publisher, or a method of a service, announces
     * @param limits bounds how deeply the descriptor may nest
     * @throws TypeMismatchException if the type is not protobuf, or its descriptor is missing or unusable
     */
    public static Descriptor descriptor(DataType type, Limits limits) {
        return link(type, limits, linker -> linker.message(type.name()));
    }

    /**
     * {@return the {@linkplain #descriptor(DataType, Limits) descriptor} of an announced message type, with all files that
     * came with it}
     *
     * @param type what a publisher, or a method of a service, announces
     * @param limits bounds how deeply the descriptor may nest
     * @throws TypeMismatchException if the type is not protobuf, or its descriptor is missing or unusable
     */
    public static Definitions definitions(DataType type, Limits limits) {
        return link(type, limits, linker -> linker.definitions(type.name()));
    }

    /**
     * {@return an announced method, with the full names that its {@code rpc} gives to its types} Services announce only
     * the last part of a name, which {@code Open.Request} shares with {@code Shut.Request}. If the descriptors declare no
     * such {@code rpc}, a name that fits several messages becomes {@code *.Request}, which {@link #descriptor(DataType)}
     * refuses. Every other type stays as it is.
     *
     * @param service the name of the server or client
     * @param method what it announces
     * @param limits bounds how deeply the descriptors may nest
     */
    public static MethodSignature resolve(String service, MethodSignature method, Limits limits) {
        return MethodTypes.resolve(service, method, limits.descriptorDepth());
    }

    private static <T> T link(DataType type, Limits limits, Function<Linker, T> wanted) {
        String refusal = "The type '" + type + "' cannot be read as protobuf: ";
        if (!DescriptorSets.mayDescribe(type)) {
            throw new TypeMismatchException(refusal + "its encoding is not '" + DescriptorSets.ENCODING + "'");
        }
        try {
            return wanted.apply(new Linker(new AnnouncedFiles(type.descriptor(), limits.descriptorDepth())));
        } catch (TypeMismatchException e) {
            throw new TypeMismatchException(refusal + e.getMessage());
        }
    }

    /**
     * {@return one method of a service definition, named and announced as eCAL's C++ classes do} Those call the service
     * itself by {@link ServiceDescriptor#getFullName()}.
     *
     * @param <Q> the type of the requests
     * @param <R> the type of the responses
     * @param service such as {@code MathProto.getDescriptor().findServiceByName("MathService")}
     * @param name the name of the {@code rpc}
     * @param request any instance of its input type
     * @param response any instance of its output type
     * @throws IllegalArgumentException if there is no such method, it has other types, or it streams
     */
    public static <Q extends Message, R extends Message> Method<Q, R> method(
            ServiceDescriptor service, String name, Q request, R response) {
        MethodDescriptor rpc = service.findMethodByName(name);
        if (rpc == null) {
            throw new IllegalArgumentException("The service " + service.getFullName() + " has no method '" + name
                    + "', only "
                    + service.getMethods().stream()
                            .map(MethodDescriptor::getName)
                            .toList());
        }
        if (rpc.isClientStreaming() || rpc.isServerStreaming()) {
            throw new IllegalArgumentException(
                    rpc.getFullName() + " streams, but an eCAL call has one request and one response");
        }
        MethodSignature signature = MethodSignature.of(
                name,
                checkedType(rpc, " takes ", rpc.getInputType(), request),
                checkedType(rpc, " returns ", rpc.getOutputType(), response));
        return Method.of(signature, new MessageCodec<>(request), new MessageCodec<>(response));
    }

    private static DataType checkedType(MethodDescriptor rpc, String verb, Descriptor declared, Message given) {
        String givenName = given.getDescriptorForType().getFullName();
        if (!declared.getFullName().equals(givenName)) {
            throw new IllegalArgumentException(
                    rpc.getFullName() + verb + declared.getFullName() + ", not " + givenName);
        }
        return DescriptorSets.typeOf(declared, rpc.getService());
    }
}
