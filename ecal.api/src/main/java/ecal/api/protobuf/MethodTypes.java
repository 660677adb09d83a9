package ecal.api.protobuf;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.MethodDescriptorProto;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import ecal.api.service.MethodSignature;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the full names of a method's types in the {@code rpc} that its descriptors declare. */
final class MethodTypes {
    private record Rpc(String service, String request, String response) {}

    private MethodTypes() {}

    static MethodSignature resolve(String service, MethodSignature method, int maxDepth) {
        AnnouncedFiles request = files(method.requestType(), maxDepth);
        AnnouncedFiles response = files(method.responseType(), maxDepth);
        // If one type is imported, only the other's descriptor may have the service.
        List<Rpc> fitting = new ArrayList<>(rpcs(request, method.name()));
        fitting.addAll(rpcs(response, method.name()));
        fitting.removeIf(
                rpc -> !fits(rpc.request(), method.requestType()) || !fits(rpc.response(), method.responseType()));
        // A server need not have the name of its service.
        if (fitting.stream().anyMatch(rpc -> rpc.service().equals(service))) {
            fitting.removeIf(rpc -> !rpc.service().equals(service));
        }
        return MethodSignature.of(
                method.name(),
                named(method.requestType(), request, agreed(fitting, Rpc::request)),
                named(method.responseType(), response, agreed(fitting, Rpc::response)));
    }

    /** Null for what is not protobuf, or unusable: whoever reads the type says why. */
    private static @Nullable AnnouncedFiles files(DataType type, int maxDepth) {
        try {
            return DescriptorSets.mayDescribe(type) ? new AnnouncedFiles(type.descriptor(), maxDepth) : null;
        } catch (TypeMismatchException _) {
            return null;
        }
    }

    private static List<Rpc> rpcs(@Nullable AnnouncedFiles files, String method) {
        if (files == null) {
            return List.of();
        }
        List<Rpc> found = new ArrayList<>();
        for (FileDescriptorProto file : files.announced()) {
            String scope = AnnouncedFiles.scope(file);
            for (ServiceDescriptorProto service : file.getServiceList()) {
                for (MethodDescriptorProto rpc : service.getMethodList()) {
                    if (rpc.getName().equals(method)) {
                        found.add(new Rpc(
                                scope + service.getName(),
                                files.fullName(scope, rpc.getInputType()),
                                files.fullName(scope, rpc.getOutputType())));
                    }
                }
            }
        }
        return found;
    }

    private static boolean fits(String fullName, DataType announced) {
        return fullName.equals(announced.name())
                || AnnouncedFiles.lastPart(fullName).equals(announced.name());
    }

    private static Optional<String> agreed(List<Rpc> rpcs, Function<Rpc, String> type) {
        List<String> names = rpcs.stream().map(type).distinct().toList();
        return names.size() == 1 ? Optional.of(names.getFirst()) : Optional.empty();
    }

    private static DataType named(DataType type, @Nullable AnnouncedFiles files, Optional<String> declared) {
        if (files == null) {
            return type;
        }
        if (declared.isPresent()) {
            // With the dot, the full name of an absent message cannot pass for the last part of another's.
            String name = (files.declares(declared.get()) ? "" : ".") + declared.get();
            return DataType.of(name, type.encoding(), type.descriptor());
        }
        // Left as it is, the name would pass for the full name of a message without a package.
        return files.endingIn(type.name()).size() > 1
                ? DataType.of(AnnouncedFiles.ANY_SCOPE + type.name(), DescriptorSets.ENCODING, type.descriptor())
                : type;
    }
}
