package ecal.api.protobuf;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import java.util.List;

/**
 * An announced message type, and the files that came with it. Those may declare its extensions, and what an {@code Any}
 * holds. Immutable.
 *
 * @param message the type
 * @param files the usable files, each after its imports
 */
public record Definitions(Descriptor message, List<FileDescriptor> files) {
    /**
     * Copies the list.
     *
     * @param message the type
     * @param files the usable files, each after its imports
     */
    public Definitions {
        files = List.copyOf(files);
    }
}
