package ecal.api.protobuf;

import com.google.protobuf.AnyProto;
import com.google.protobuf.ApiProto;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DurationProto;
import com.google.protobuf.EmptyProto;
import com.google.protobuf.FieldMaskProto;
import com.google.protobuf.SourceContextProto;
import com.google.protobuf.StructProto;
import com.google.protobuf.TimestampProto;
import com.google.protobuf.TypeProto;
import com.google.protobuf.WrappersProto;
import ecal.api.core.TypeMismatchException;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The files of an untrusted descriptor set, completed by the well-known ones, and which file declares which type. */
final class AnnouncedFiles {
    /** Protobuf stores every name with its scope, so a small descriptor can ask for much memory. */
    private static final long MAX_NAME_CHARACTERS = 32 << 20;

    /** Fields and their options nest below the innermost message. */
    private static final int EXTRA_LEVELS = 16;

    /** Marks a name of which only the last part is known. */
    static final String ANY_SCOPE = "*.";

    private static final List<FileDescriptor> WELL_KNOWN = List.of(
            AnyProto.getDescriptor(),
            ApiProto.getDescriptor(),
            DescriptorProtos.getDescriptor(),
            DurationProto.getDescriptor(),
            EmptyProto.getDescriptor(),
            FieldMaskProto.getDescriptor(),
            SourceContextProto.getDescriptor(),
            StructProto.getDescriptor(),
            TimestampProto.getDescriptor(),
            TypeProto.getDescriptor(),
            WrappersProto.getDescriptor());

    private final int maxDepth;
    private final Map<String, FileDescriptorProto> files = new LinkedHashMap<>();
    private final Map<String, String> fileOfType = new HashMap<>();
    private final Set<String> messages = new LinkedHashSet<>();
    private final List<FileDescriptorProto> announced;
    private final List<String> announcedMessages;
    private long nameCharacters;

    AnnouncedFiles(byte[] descriptorSet, int maxDepth) {
        this.maxDepth = maxDepth;
        parse(descriptorSet).getFileList().forEach(this::add);
        announced = List.copyOf(files.values());
        announcedMessages = List.copyOf(messages);
        WELL_KNOWN.forEach(file -> add(file.toProto()));
    }

    static String scope(FileDescriptorProto file) {
        return file.getPackage().isEmpty() ? "" : file.getPackage() + ".";
    }

    static String lastPart(String fullName) {
        return fullName.substring(fullName.lastIndexOf('.') + 1);
    }

    /** Without the well-known files that were added. */
    List<FileDescriptorProto> announced() {
        return announced;
    }

    @Nullable
    FileDescriptorProto file(String name) {
        return files.get(name);
    }

    /** The name of the file that declares a message or enum. */
    @Nullable
    String fileOf(String fullName) {
        return fileOfType.get(fullName);
    }

    boolean declares(String message) {
        return messages.contains(message);
    }

    boolean lacksImports() {
        return files.values().stream().anyMatch(file -> !files.keySet().containsAll(file.getDependencyList()));
    }

    /** The full name of a message. Services of C++ announce only its last part. */
    String resolve(String name) {
        if (messages.contains(name)) {
            return name;
        }
        if (announcedMessages.isEmpty()) {
            throw new TypeMismatchException("it comes without a descriptor, or with one that declares no message");
        }
        List<String> matches = endingIn(name.startsWith(ANY_SCOPE) ? name.substring(ANY_SCOPE.length()) : name);
        if (matches.size() > 1) {
            throw new TypeMismatchException("the name fits " + matches.size() + " messages of its descriptor, such as "
                    + matches.get(0) + " and " + matches.get(1)
                    + ", and nothing says which is meant; its sender must announce the full name");
        }
        return matches.stream()
                .findFirst()
                .orElseThrow(() -> new TypeMismatchException("its descriptor declares no message of that name"));
    }

    /** The announced messages whose full names have this last part. */
    List<String> endingIn(String name) {
        return announcedMessages.stream()
                .filter(full -> lastPart(full).equals(name))
                .toList();
    }

    /** The message that a reference means in a scope. A file that was never linked has relative ones. */
    String fullName(String scope, String reference) {
        if (reference.startsWith(".")) {
            return reference.substring(1);
        }
        for (int dot = scope.length() - 1; dot > 0; dot = scope.lastIndexOf('.', dot - 1)) {
            String name = scope.substring(0, dot + 1) + reference;
            if (messages.contains(name)) {
                return name;
            }
        }
        return reference;
    }

    void checkDepth(int depth, String what) {
        if (depth > maxDepth) {
            throw new TypeMismatchException(
                    what + " are nested too deeply: java.limits.descriptor_depth is " + maxDepth);
        }
    }

    private FileDescriptorSet parse(byte[] descriptorSet) {
        CodedInputStream in = CodedInputStream.newInstance(descriptorSet);
        in.setRecursionLimit(maxDepth + EXTRA_LEVELS);
        try {
            return FileDescriptorSet.parseFrom(in);
        } catch (IOException e) {
            throw new TypeMismatchException("its descriptor is no FileDescriptorSet, or is nested more deeply than "
                    + "java.limits.descriptor_depth allows: " + e.getMessage());
        }
    }

    private void add(FileDescriptorProto file) {
        if (files.putIfAbsent(file.getName(), file) == null) {
            String scope = scope(file);
            checkDepth(1 + (int) file.getPackage().chars().filter(c -> c == '.').count(), "its packages");
            countNames(scope, file.getExtensionCount());
            file.getServiceList()
                    .forEach(service -> countNames(scope + service.getName(), 1 + service.getMethodCount()));
            declare(file, scope, file.getMessageTypeList(), file.getEnumTypeList(), 1);
        }
    }

    private void declare(
            FileDescriptorProto file,
            String scope,
            List<DescriptorProto> nested,
            List<EnumDescriptorProto> enums,
            int depth) {
        for (EnumDescriptorProto type : enums) {
            declareType(file, scope + type.getName(), type.getValueCount());
        }
        for (DescriptorProto message : nested) {
            checkDepth(depth, "its messages");
            String name = scope + message.getName();
            int members = message.getFieldCount() + message.getOneofDeclCount() + message.getExtensionCount();
            if (declareType(file, name, members)) {
                messages.add(name);
            }
            declare(file, name + ".", message.getNestedTypeList(), message.getEnumTypeList(), depth + 1);
        }
    }

    /** Returns whether the type is new. */
    private boolean declareType(FileDescriptorProto file, String fullName, int members) {
        countNames(fullName, 1 + members);
        return fileOfType.putIfAbsent(fullName, file.getName()) == null;
    }

    private void countNames(String scope, long names) {
        nameCharacters += scope.length() * names;
        if (nameCharacters > MAX_NAME_CHARACTERS) {
            throw new TypeMismatchException(
                    "the full names in its descriptor have more than " + MAX_NAME_CHARACTERS + " characters");
        }
    }
}
