package ecal.tests.architecture;

import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import ecal.tests.harness.Build;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleDescriptor.Exports;
import java.lang.module.ModuleDescriptor.Requires;
import java.lang.module.ModuleFinder;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;

/** The descriptor and main classes of one module of this build, and the rules that hold for every module. */
public record BuiltModule(ModuleDescriptor descriptor, JavaClasses classes) {
    public static BuiltModule named(String name) {
        // The rules need only the names of foreign classes, and reading the JDK's would take seconds.
        ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
        return new BuiltModule(descriptorOf(name), new ClassFileImporter().importPath(folderOf(name)));
    }

    /** The modules that it needs at run time, without java.base. */
    public Set<String> requires() {
        return descriptor.requires().stream()
                .filter(required -> !required.modifiers().contains(Requires.Modifier.STATIC))
                .map(Requires::name)
                .filter(name -> !name.equals("java.base"))
                .collect(toSet());
    }

    public void assertNoCycles() {
        slices().matching("ecal.(**)").should().beFreeOfCycles().check(classes);
    }

    /** Packages named pb are protoc's. */
    public void assertNullMarked() {
        assertThat(descriptor.packages())
                .filteredOn(name -> !name.endsWith(".pb"))
                .isNotEmpty()
                .allMatch(name -> classes.getPackage(name).isAnnotatedWith(NullMarked.class), "is @NullMarked");
    }

    /** Holds without the compiler's help, which a flag such as --add-exports would take away. */
    public void assertUsesOnlyWhatIsExportedToIt() {
        Set<String> visible = Stream.concat(
                        descriptor.packages().stream(),
                        requires().stream()
                                .filter(name -> name.startsWith("ecal."))
                                .flatMap(name -> descriptorOf(name).exports().stream())
                                .filter(export -> !export.isQualified()
                                        || export.targets().contains(descriptor.name()))
                                .map(Exports::source))
                .collect(toSet());

        assertThat(classes.stream().flatMap(type -> type.getDirectDependenciesFromSelf().stream()))
                .filteredOn(use -> isOurs(use.getTargetClass()))
                .isNotEmpty()
                .filteredOn(use -> !visible.contains(use.getTargetClass().getPackageName()))
                .isEmpty();
    }

    @Override
    public String toString() {
        return descriptor.name();
    }

    static boolean isOurs(JavaClass type) {
        return type.getPackageName().startsWith("ecal.");
    }

    private static ModuleDescriptor descriptorOf(String name) {
        return ModuleFinder.of(folderOf(name))
                .find(name)
                .orElseThrow(() -> new AssertionError(name + " is not compiled; build with --also-make"))
                .descriptor();
    }

    private static Path folderOf(String name) {
        return Build.root().resolve(name).resolve("target/classes");
    }
}
