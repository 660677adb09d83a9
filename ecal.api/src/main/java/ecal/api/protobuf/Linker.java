package ecal.api.protobuf;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import ecal.api.core.TypeMismatchException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Builds a message's descriptor from announced files, whatever their order.
 *
 * <p>C++ leaves out files that declare no type, and what only those import. In such a set a type is taken from any file
 * that has it. A field whose type is nowhere keeps its content: a message as bytes, an enum as its number.
 */
final class Linker {
    private final AnnouncedFiles files;
    private final boolean incomplete;
    private final Map<String, Linked> linked = new HashMap<>();

    /** The files that wait for their imports, outermost first. */
    private final Set<String> path = new LinkedHashSet<>();

    /** A built file, and the length of its longest chain of imports. */
    private record Linked(FileDescriptor file, int importDepth) {}

    Linker(AnnouncedFiles files) {
        this.files = files;
        incomplete = files.lacksImports();
    }

    Descriptor message(String name) {
        String fullName = files.resolve(name);
        FileDescriptor file =
                link(Objects.requireNonNull(files.fileOf(fullName))).file();
        Deque<Descriptor> candidates = new ArrayDeque<>(file.getMessageTypes());
        while (!candidates.getFirst().getFullName().equals(fullName)) {
            candidates.addAll(candidates.removeFirst().getNestedTypes());
        }
        return candidates.getFirst();
    }

    private Linked link(String name) {
        Linked known = linked.get(name);
        if (known != null) {
            return known;
        }
        files.checkDepth(path.size(), "its imports");
        if (!path.add(name)) {
            throw new TypeMismatchException("its imports form a cycle: " + String.join(" > ", path) + " > " + name);
        }
        FileDescriptorProto source = withUsableImports(Objects.requireNonNull(files.file(name)));
        List<FileDescriptor> imports = new ArrayList<>();
        int importDepth = 0;
        for (String dependency : source.getDependencyList()) {
            Linked imported = link(dependency);
            imports.add(imported.file());
            importDepth = Math.max(importDepth, imported.importDepth() + 1);
        }
        files.checkDepth(importDepth, "its imports");
        path.remove(name);
        Linked result = new Linked(build(source, imports), importDepth);
        linked.put(name, result);
        return result;
    }

    private static FileDescriptor build(FileDescriptorProto source, List<FileDescriptor> imports) {
        try {
            return FileDescriptor.buildFrom(source, imports.toArray(FileDescriptor[]::new));
        } catch (DescriptorValidationException | RuntimeException e) {
            // Protobuf answers some damage with an unchecked exception.
            throw new TypeMismatchException("its file " + source.getName() + " is invalid: " + e.getMessage());
        }
    }

    /** Services and extensions go, as decoding needs neither and they may name types that are absent. */
    private FileDescriptorProto withUsableImports(FileDescriptorProto source) {
        FileDescriptorProto.Builder file =
                source.toBuilder().clearSourceCodeInfo().clearService().clearExtension();
        Set<String> imports = new LinkedHashSet<>(source.getDependencyList());
        imports.removeIf(name -> files.file(name) == null);
        Set<String> used = new LinkedHashSet<>();
        file.getMessageTypeBuilderList().forEach(message -> repair(message, used));
        if (incomplete) {
            used.remove(source.getName());
            imports.addAll(used);
            file.clearDependency().clearPublicDependency().clearWeakDependency().addAllDependency(imports);
        }
        return file.build();
    }

    /** Collects the files whose types the message uses. */
    private void repair(DescriptorProto.Builder message, Set<String> used) {
        message.clearExtension().getNestedTypeBuilderList().forEach(nested -> repair(nested, used));
        for (FieldDescriptorProto.Builder field : message.getFieldBuilderList()) {
            if (!incomplete || !field.getTypeName().startsWith(".")) {
                continue;
            }
            String home = files.fileOf(field.getTypeName().substring(1));
            if (home != null) {
                used.add(home);
            } else if (field.getType() == FieldDescriptorProto.Type.TYPE_MESSAGE
                    || field.getType() == FieldDescriptorProto.Type.TYPE_ENUM) {
                field.setType(
                                field.getType() == FieldDescriptorProto.Type.TYPE_ENUM
                                        ? FieldDescriptorProto.Type.TYPE_INT32
                                        : FieldDescriptorProto.Type.TYPE_BYTES)
                        .clearTypeName()
                        .clearDefaultValue()
                        .clearOptions();
            }
        }
    }
}
