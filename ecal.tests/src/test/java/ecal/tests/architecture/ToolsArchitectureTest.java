package ecal.tests.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ToolsArchitectureTest {
    private static final BuiltModule TOOLS = BuiltModule.named("ecal.tools");

    @Test
    void packagesFormNoCycle() {
        TOOLS.assertNoCycles();
    }

    @Test
    void everyPackageIsNullMarked() {
        TOOLS.assertNullMarked();
    }

    @Test
    void theToolsUseOnlyTheExportedApi() {
        TOOLS.assertUsesOnlyWhatIsExportedToIt();
    }

    @Test
    void theModuleExportsNothingAndRequiresNothingElse() {
        assertThat(TOOLS.descriptor().exports()).isEmpty();
        assertThat(TOOLS.requires())
                .containsOnly(
                        "ecal.api",
                        "ecal.record",
                        "ecal.mqtt",
                        "org.apache.commons.net",
                        "org.java_websocket",
                        "io.prometheus.metrics.model",
                        "io.prometheus.writer.text",
                        "com.google.gson",
                        "info.picocli",
                        "jdk.httpserver");
    }
}
