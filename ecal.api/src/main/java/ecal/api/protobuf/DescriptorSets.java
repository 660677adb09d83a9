package ecal.api.protobuf;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import ecal.api.core.DataType;
import java.util.HashSet;
import java.util.Set;

/** Builds the type information that lets peers decode a message without its generated class. */
final class DescriptorSets {
    static final String ENCODING = "proto";

    /** The limit on depth is for what peers announce, not for the program's own files. */
    private static final int OWN_DEPTH = Short.MAX_VALUE;

    private DescriptorSets() {}

    /** The methods of eCAL 5's services have no encoding. */
    static boolean mayDescribe(DataType type) {
        return type.encoding().equals(ENCODING) || (type.encoding().isEmpty() && type.descriptorSize() > 0);
    }

    static DataType typeOf(Descriptor message) {
        return DataType.of(message.getFullName(), ENCODING, of(message.getFile()));
    }

    /**
     * Unlike a topic, a native service announces a type without its package. Where that is ambiguous the service's file
     * comes along, to say which is meant.
     */
    static DataType typeOf(Descriptor message, ServiceDescriptor service) {
        byte[] own = of(message.getFile());
        boolean isAmbiguous =
                new AnnouncedFiles(own, OWN_DEPTH).endingIn(message.getName()).size() > 1;
        return DataType.of(message.getName(), ENCODING, isAmbiguous ? of(service.getFile()) : own);
    }

    private static byte[] of(FileDescriptor file) {
        FileDescriptorSet.Builder set = FileDescriptorSet.newBuilder();
        addAfterImports(file, new HashSet<>(), set);
        return set.build().toByteArray();
    }

    /** Native readers build the files in the given order, so each must follow its imports. */
    private static void addAfterImports(FileDescriptor file, Set<String> seen, FileDescriptorSet.Builder set) {
        if (seen.add(file.getName())) {
            for (FileDescriptor imported : file.getDependencies()) {
                addAfterImports(imported, seen, set);
            }
            set.addFile(file.toProto().toBuilder().clearSourceCodeInfo());
        }
    }
}
