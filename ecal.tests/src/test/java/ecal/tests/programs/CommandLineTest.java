package ecal.tests.programs;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Child;
import ecal.tests.harness.Sandbox;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandLineTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            hello-send     | --count many      | --count needs a whole number of at least 1, not 'many'
            blob-send      | --period -1       | --period needs a whole number from 0 to 86400000, not '-1'
            person-receive | --topic --count 1 | --topic needs a value
            hello-receive  | --period 5        | unknown option '--period'
            demo           | --seconds         | --seconds needs a value
            """)
    void aWrongArgumentIsExplained(String name, String arguments, String reason) {
        try (Sandbox sandbox = Sandbox.create();
                Child program = Programs.start(sandbox, name, arguments.split(" "))) {
            assertThat(program.awaitExit()).isEqualTo(2);
            assertThat(program.errorLines()).containsExactly(name + ": " + reason + " (--help lists the options)");
            assertThat(program.lines()).isEmpty();
        }
    }

    @Test
    void helpShowsTheDefaults() {
        try (Sandbox sandbox = Sandbox.create();
                Child program = Programs.start(sandbox, "blob-send", "--help")) {
            assertThat(String.join("\n", Programs.output(program, "")))
                    .containsSubsequence("--topic", "default: blob", "--count", "no limit", "--period", "default: 500");
        }
    }

    @Test
    void aWrongSettingIsExplainedInOneLine() {
        try (Sandbox sandbox = Sandbox.create().with("registration.registration_refresh", "soon");
                Child program = Programs.start(sandbox, "hello-receive")) {
            assertThat(program.awaitExit()).isEqualTo(1);
            assertThat(program.errorLines()).singleElement().asString().contains("registration_refresh", "soon");
        }
    }
}
