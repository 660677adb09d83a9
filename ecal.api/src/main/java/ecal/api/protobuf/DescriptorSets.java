package ecal.api.protobuf;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import ecal.api.core.DataType;
import java.util.HashSet;
import java.util.Set;

/** Builds the type information that lets peers decode a message without its generated class. */
final class DescriptorSets {
    static final String ENCODING = "proto";

    private DescriptorSets() {}

    static DataType typeOf(Descriptor message) {
        FileDescriptorSet.Builder set = FileDescriptorSet.newBuilder();
        addAfterImports(message.getFile(), new HashSet<>(), set);
        return DataType.of(message.getFullName(), ENCODING, set.build().toByteArray());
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
