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
import java.util.LinkedHashMap;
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
    private final Map<String, Linked> linked = new LinkedHashMap<>();
    private final Map<String, TypeMismatchException> unusable = new HashMap<>();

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

    /** A file that the message does not need may be unusable, and is then left out. */
    Definitions definitions(String name) {
        Descriptor message = message(name);
        for (FileDescriptorProto file : files.announced()) {
            try {
                link(file.getName());
            } catch (TypeMismatchException e) {
                // Many files may import these, and none should build them again.
                path.forEach(waiting -> unusable.put(waiting, e));
                path.clear();
            }
        }
        return new Definitions(
                message, linked.values().stream().map(Linked::file).toList());
    }

    private Linked link(String name) {
        Linked known = linked.get(name);
        if (known != null) {
            return known;
        }
        if (unusable.containsKey(name)) {
            throw unusable.get(name);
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
        Linked result = new Linked(build(source, imports), importDepth);
        path.remove(name);
        linked.put(name, result);
        return result;
    }

    private static FileDescriptor build(FileDescriptorProto source, List<FileDescriptor> imports) {
        try {
            return FileDescriptor.buildFrom(source, imports.toArray(FileDescriptor[]::new));
        } catch (DescriptorValidationException | RuntimeException e) {
            // Protobuf answers some damage with an unchecked exception. If it is in an extension, the messages can do
            // without.
            FileDescriptorProto.Builder plain = source.toBuilder().clearExtension();
            plain.getMessageTypeBuilderList().forEach(Linker::clearExtensions);
            if (plain.build().equals(source)) {
                throw new TypeMismatchException("its file " + source.getName() + " is invalid: " + e.getMessage());
            }
            return build(plain.build(), imports);
        }
    }

    private static void clearExtensions(DescriptorProto.Builder message) {
        message.clearExtension().getNestedTypeBuilderList().forEach(Linker::clearExtensions);
    }

    /** Services go, as decoding does not need them and they may name types that are absent. */
    private FileDescriptorProto withUsableImports(FileDescriptorProto source) {
        FileDescriptorProto.Builder file =
                source.toBuilder().clearSourceCodeInfo().clearService();
        if (incomplete) {
            Set<String> imports = new LinkedHashSet<>(source.getDependencyList());
            imports.removeIf(name -> files.file(name) == null);
            Set<String> used = new LinkedHashSet<>();
            file.getMessageTypeBuilderList().forEach(message -> repair(message, used));
            file.clearExtension().addAllExtension(repaired(source.getExtensionList(), used));
            used.remove(source.getName());
            imports.addAll(used);
            file.clearDependency().clearPublicDependency().clearWeakDependency().addAllDependency(imports);
        }
        return file.build();
    }

    /** Collects the files whose types the message uses. */
    private void repair(DescriptorProto.Builder message, Set<String> used) {
        message.getNestedTypeBuilderList().forEach(nested -> repair(nested, used));
        message.getFieldBuilderList().forEach(field -> repair(field, used));
        List<FieldDescriptorProto> extensions = repaired(message.getExtensionList(), used);
        message.clearExtension().addAllExtension(extensions);
    }

    private void repair(FieldDescriptorProto.Builder field, Set<String> used) {
        boolean isEnum = field.getType() == FieldDescriptorProto.Type.TYPE_ENUM;
        if (isAbsent(field.getTypeName(), used)
                && (isEnum || field.getType() == FieldDescriptorProto.Type.TYPE_MESSAGE)) {
            field.setType(isEnum ? FieldDescriptorProto.Type.TYPE_INT32 : FieldDescriptorProto.Type.TYPE_BYTES)
                    .clearTypeName()
                    .clearDefaultValue()
                    .clearOptions();
        }
    }

    /** Without the extensions of absent messages. */
    private List<FieldDescriptorProto> repaired(List<FieldDescriptorProto> extensions, Set<String> used) {
        List<FieldDescriptorProto> kept = new ArrayList<>();
        for (FieldDescriptorProto extension : extensions) {
            if (!isAbsent(extension.getExtendee(), used)) {
                FieldDescriptorProto.Builder field = extension.toBuilder();
                repair(field, used);
                kept.add(field.build());
            }
        }
        return kept;
    }

    /** Adds the file of a type that is present to {@code used}. A relative name is left to protobuf. */
    private boolean isAbsent(String reference, Set<String> used) {
        if (!reference.startsWith(".")) {
            return false;
        }
        String home = files.fileOf(reference.substring(1));
        if (home != null) {
            used.add(home);
        }
        return home == null;
    }
}
