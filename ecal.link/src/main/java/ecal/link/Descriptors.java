package ecal.link;

import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.CodeModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.attribute.ModuleAttribute;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.constantpool.PoolEntry;
import java.lang.classfile.instruction.ConstantInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ModuleDesc;
import java.lang.constant.PackageDesc;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReader;
import java.lang.module.ModuleReference;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Derives the descriptor that jlink needs for an automatic module from what its classes refer to. */
final class Descriptors {
    /** Chronicle refers to java.beans in code that mapping a file never reaches, and the module is large. */
    private static final Map<String, String> NOT_NEEDED = Map.of("chronicle.core", "java.desktop");

    private final Map<String, ModuleDescriptor> owners = new HashMap<>();

    Descriptors(Collection<ModuleReference> modules) {
        Stream.concat(ModuleFinder.ofSystem().findAll().stream(), modules.stream())
                .map(ModuleReference::descriptor)
                .forEach(module -> module.packages().forEach(name -> owners.put(name, module)));
    }

    /** The module-info.class of an open module that exports everything, as the automatic one does. */
    byte[] derive(ModuleReference automatic) throws IOException {
        ModuleDescriptor module = automatic.descriptor();
        Set<String> types = new TreeSet<>();
        Set<String> services = new TreeSet<>();
        module.provides().forEach(provides -> services.add(provides.service()));
        try (ModuleReader reader = automatic.open();
                Stream<String> entries = reader.list()) {
            for (String entry : entries.filter(name -> name.endsWith(".class")).toList()) {
                try (var in = reader.open(entry).orElseThrow()) {
                    scan(ClassFile.of().parse(in.readAllBytes()), types, services);
                }
            }
        }
        types.addAll(services);
        Set<String> required = new TreeSet<>(Set.of("java.base"));
        types.forEach(type -> ownerOf(type).forEach(owner -> required.add(owner.name())));
        required.remove(module.name());
        required.remove(NOT_NEEDED.getOrDefault(module.name(), ""));
        services.removeIf(
                type -> ownerOf(type).noneMatch(owner -> required.contains(owner.name()) || owner.equals(module)));
        return write(module, required, services);
    }

    private static byte[] write(ModuleDescriptor module, Set<String> required, Set<String> services) {
        return ClassFile.of().buildModule(ModuleAttribute.of(ModuleDesc.of(module.name()), builder -> {
            builder.moduleFlags(ClassFile.ACC_OPEN);
            // Whoever reads one automatic module reads the others too.
            required.forEach(name -> builder.requires(
                    ModuleDesc.of(name),
                    name.equals("java.base") ? ClassFile.ACC_MANDATED : ClassFile.ACC_TRANSITIVE,
                    null));
            new TreeSet<>(module.packages()).forEach(name -> builder.exports(PackageDesc.of(name), 0));
            services.forEach(name -> builder.uses(ClassDesc.of(name)));
            // Netty provides a service of a library that is seldom there, which jlink would refuse.
            module.provides().stream()
                    .filter(provides -> services.contains(provides.service()))
                    .forEach(provides -> builder.provides(
                            ClassDesc.of(provides.service()),
                            provides.providers().stream().map(ClassDesc::of).toArray(ClassDesc[]::new)));
        }));
    }

    /** Any class literal in a class that calls ServiceLoader may be a service that it loads. */
    private static void scan(ClassModel model, Set<String> types, Set<String> services) {
        boolean loadsServices = false;
        for (PoolEntry entry : model.constantPool()) {
            if (entry instanceof ClassEntry type) {
                types.add(nameOf(type.asSymbol()));
                loadsServices |= type.name().equalsString("java/util/ServiceLoader");
            }
        }
        if (loadsServices) {
            model.methods().stream()
                    .map(MethodModel::code)
                    .flatMap(code -> code.stream().flatMap(CodeModel::elementStream))
                    .forEach(element -> {
                        if (element instanceof ConstantInstruction load
                                && load.constantValue() instanceof ClassDesc type) {
                            services.add(nameOf(type));
                        }
                    });
        }
    }

    private static String nameOf(ClassDesc type) {
        return type.isArray() ? nameOf(type.componentType()) : type.packageName() + "." + type.displayName();
    }

    /** Empty for a type of an optional dependency that is absent. */
    private Stream<ModuleDescriptor> ownerOf(String type) {
        return Stream.ofNullable(owners.get(type.substring(0, type.lastIndexOf('.'))));
    }
}
