package ecal.tests.architecture;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaModifier.NATIVE;
import static com.tngtech.archunit.core.domain.JavaModifier.PROTECTED;
import static com.tngtech.archunit.core.domain.JavaModifier.PUBLIC;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import ecal.api.internal.logging.NodeLog;
import java.lang.module.ModuleDescriptor.Exports;
import java.lang.module.ModuleDescriptor.Provides;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

class ArchitectureTest {
    private static final BuiltModule API = BuiltModule.named("ecal.api");
    private static final BuiltModule SHM = BuiltModule.named("ecal.shm");
    private static final BuiltModule NET = BuiltModule.named("ecal.net");
    private static final BuiltModule CODEGEN = BuiltModule.named("ecal.codegen");
    private static final BuiltModule LINK = BuiltModule.named("ecal.link");
    private static final BuiltModule RECORD = BuiltModule.named("ecal.record");
    private static final BuiltModule MQTT = BuiltModule.named("ecal.mqtt");
    private static final List<BuiltModule> LIBRARY = List.of(API, SHM, NET, CODEGEN, RECORD, MQTT);
    static final List<BuiltModule> ALL =
            List.of(API, SHM, NET, CODEGEN, RECORD, MQTT, LINK, BuiltModule.named("ecal.examples"));

    private static final String SPI = "ecal.api.spi";
    private static final List<String> API_PACKAGES = List.of(
            "ecal.api",
            "ecal.api.codec",
            "ecal.api.config",
            "ecal.api.core",
            "ecal.api.dispatch",
            "ecal.api.logging",
            "ecal.api.monitoring",
            "ecal.api.protobuf",
            "ecal.api.pubsub",
            "ecal.api.service",
            "ecal.api.struct",
            "ecal.api.time");

    @ParameterizedTest
    @FieldSource("ALL")
    void packagesFormNoCycle(BuiltModule module) {
        module.assertNoCycles();
    }

    @ParameterizedTest
    @FieldSource("ALL")
    void everyPackageIsNullMarked(BuiltModule module) {
        module.assertNullMarked();
    }

    @ParameterizedTest
    @FieldSource("ALL")
    void aModuleUsesOnlyWhatIsExportedToIt(BuiltModule module) {
        module.assertUsesOnlyWhatIsExportedToIt();
    }

    @Test
    void modulesRequireNothingElse() {
        assertThat(API.requires()).containsOnly("com.google.protobuf", "org.snakeyaml.engine");
        assertThat(SHM.requires())
                .containsOnly("ecal.api", "chronicle.bytes", "chronicle.core", "jdk.unsupported", "org.slf4j");
        assertThat(NET.requires()).containsOnly("ecal.api", "jdk.net");
        assertThat(CODEGEN.requires()).containsOnly("com.palantir.javapoet", "java.compiler");
        assertThat(RECORD.requires()).containsOnly("ecal.api", "com.github.luben.zstd_jni");
        assertThat(MQTT.requires())
                .containsOnly(
                        "ecal.api",
                        "com.hivemq.client.mqtt",
                        "io.netty.buffer",
                        "io.netty.codec",
                        "io.netty.common",
                        "io.netty.transport",
                        "io.reactivex.rxjava2",
                        "org.reactivestreams");
        assertThat(LINK.requires()).isEmpty();
    }

    @Test
    void theApiIsForEveryoneAndTheSpiForTheTransports() {
        Set<Exports> exports = API.descriptor().exports();

        assertThat(exports)
                .filteredOn(export -> !export.isQualified())
                .extracting(Exports::source)
                .containsExactlyInAnyOrderElementsOf(API_PACKAGES);
        assertThat(exports).filteredOn(Exports::isQualified).singleElement().satisfies(export -> {
            assertThat(export.source()).isEqualTo(SPI);
            assertThat(export.targets()).containsOnly("ecal.shm", "ecal.net");
        });
    }

    @Test
    void onlyRecordingsAndTheBridgeHaveAnotherApiAndNoModuleOpens() {
        assertThat(MQTT.descriptor().exports()).extracting(Exports::source).containsOnly("ecal.mqtt");
        assertThat(RECORD.descriptor().exports()).extracting(Exports::source).containsOnly("ecal.record");
        assertThat(List.of(SHM, NET, CODEGEN, LINK))
                .allMatch(module -> module.descriptor().exports().isEmpty());
        assertThat(LIBRARY)
                .noneMatch(module -> module.descriptor().isOpen())
                .allMatch(module -> module.descriptor().opens().isEmpty());
    }

    @Test
    void theTransportsAreServices() {
        assertThat(API.descriptor().uses()).containsOnly(SPI + ".TransportProvider");
        assertThat(List.of(SHM, NET))
                .allSatisfy(transport -> assertThat(transport.descriptor().provides())
                        .extracting(Provides::service)
                        .containsOnly(SPI + ".TransportProvider"));
    }

    @Test
    void exportedSignaturesNameOnlyTypesThatTheirCallersCanSee() {
        assertThat(API.classes().stream()
                        .filter(type -> isVisibleFrom(type.getPackageName(), type))
                        .toList())
                .isNotEmpty()
                .allSatisfy(type -> assertThat(signatureOf(type).filter(BuiltModule::isOurs))
                        .as("the types that %s shows", type.getName())
                        .allMatch(named -> isVisibleFrom(type.getPackageName(), named)));
    }

    @Test
    void onlyTheNetworkTransportOpensSockets() {
        String addresses = "java\\.net\\.(Inet[46]?Address|InetSocketAddress|UnknownHostException)";
        String sockets = "java\\.net\\..*|java\\.nio\\.channels\\..*(Socket|Datagram|Selector).*";

        for (BuiltModule module : List.of(API, SHM, CODEGEN, RECORD)) {
            noClasses()
                    .should()
                    .dependOnClassesThat()
                    .haveNameMatching("(?!" + addresses + ")(" + sockets + ")")
                    .check(module.classes());
        }
    }

    @Test
    void onlyTheSharedMemoryTransportNeedsNativeAccess() {
        for (BuiltModule module : List.of(API, NET, CODEGEN, RECORD, MQTT)) {
            noMethods().should().haveModifier(NATIVE).check(module.classes());
            noClasses()
                    .should()
                    .dependOnClassesThat()
                    .haveNameMatching("java\\.lang\\.foreign\\.(Linker|SymbolLookup).*|sun\\..*")
                    .orShould()
                    .accessTargetWhere(oneOf(
                            "MemorySegment.reinterpret",
                            "AddressLayout.withTargetLayout",
                            "System.load",
                            "System.loadLibrary",
                            "Runtime.load",
                            "Runtime.loadLibrary"))
                    .check(module.classes());
        }
    }

    @Test
    void theLibraryPrintsOnlyThroughTheConsoleSinkOfTheLog() {
        for (BuiltModule module : LIBRARY) {
            noClasses()
                    .that()
                    .doNotBelongToAnyOf(NodeLog.class)
                    .should()
                    .accessTargetWhere(oneOf(
                            "System.out",
                            "System.err",
                            "System.console",
                            "FileDescriptor.out",
                            "FileDescriptor.err",
                            "IO.print",
                            "IO.println",
                            "Thread.dumpStack",
                            "printStackTrace"))
                    .check(module.classes());
        }
    }

    @Test
    void theLibraryNeverEndsTheJvm() {
        for (BuiltModule module : LIBRARY) {
            noClasses()
                    .should()
                    .accessTargetWhere(oneOf("System.exit", "Runtime.exit", "Runtime.halt"))
                    .check(module.classes());
        }
    }

    /** Members are given as Class.member, or by name alone for any class. */
    private static DescribedPredicate<JavaAccess<?>> oneOf(String... members) {
        List<String> names = List.of(members);
        return describe(
                "it is one of " + names,
                access -> names.contains(access.getName())
                        || names.contains(access.getTargetOwner().getSimpleName() + "." + access.getName()));
    }

    private static Stream<JavaClass> signatureOf(JavaClass type) {
        Stream<JavaType> declaration = Stream.of(
                        type.getSuperclass().stream(), type.getInterfaces().stream(), type.getTypeParameters().stream())
                .flatMap(part -> part);
        return Stream.concat(
                declaration.flatMap(part -> part.getAllInvolvedRawTypes().stream()),
                type.getMembers().stream()
                        .filter(ArchitectureTest::isAccessible)
                        .flatMap(member -> member.getAllInvolvedRawTypes().stream()));
    }

    /** The SPI may name the API, but the API may not name the SPI. */
    private static boolean isVisibleFrom(String user, JavaClass type) {
        String home = type.getPackageName();
        return (API_PACKAGES.contains(home) || (home.equals(SPI) && user.equals(SPI)))
                && isAccessible(type)
                && type.getEnclosingClass()
                        .map(outer -> isVisibleFrom(user, outer))
                        .orElse(true);
    }

    private static boolean isAccessible(HasModifiers element) {
        return element.getModifiers().contains(PUBLIC) || element.getModifiers().contains(PROTECTED);
    }
}
