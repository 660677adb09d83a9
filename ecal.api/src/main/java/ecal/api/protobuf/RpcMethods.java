package ecal.api.protobuf;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.Message;
import ecal.api.core.DataType;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;

/** Turns the {@code rpc} lines of a service definition into methods. */
final class RpcMethods {
    private RpcMethods() {}

    static <Q extends Message, R extends Message> Method<Q, R> bind(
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
                checkedType(rpc.getFullName() + " takes ", rpc.getInputType(), request),
                checkedType(rpc.getFullName() + " returns ", rpc.getOutputType(), response));
        return Method.of(signature, new MessageCodec<>(request), new MessageCodec<>(response));
    }

    /** Unlike a topic, a native service announces a type without its package. */
    private static DataType checkedType(String subject, Descriptor declared, Message given) {
        String givenName = given.getDescriptorForType().getFullName();
        if (!declared.getFullName().equals(givenName)) {
            throw new IllegalArgumentException(subject + declared.getFullName() + ", not " + givenName);
        }
        return DataType.of(
                declared.getName(),
                DescriptorSets.ENCODING,
                DescriptorSets.typeOf(declared).descriptor());
    }
}
