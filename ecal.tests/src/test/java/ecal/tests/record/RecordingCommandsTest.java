package ecal.tests.record;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import ecal.examples.person.pb.Person;
import ecal.record.RecordingWriter;
import ecal.record.WriteOptions;
import ecal.tests.harness.Child;
import ecal.tests.harness.Sandbox;
import ecal.tests.tools.Commands;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands on files. */
class RecordingCommandsTest {
    @TempDir
    static Path folder;

    private static Path people;
    private static Path words;

    @AutoClose
    private final Sandbox sandbox = Sandbox.create();

    @BeforeAll
    static void record() {
        List<Person> persons = List.of(
                Person.newBuilder().setId(1).setName("=A1, \"x\"").build(),
                Person.newBuilder().setId(-2).setName("Ada").build());
        people = Drives.record(
                folder.resolve("people.mcap"),
                "people",
                Protobuf.codec(Person.getDefaultInstance()),
                persons,
                Duration.ofSeconds(3));
        words = Drives.record(
                folder.resolve("words.mcap"),
                "words",
                Codec.string(),
                List.of("one", "\033[2Jtwo", "three"),
                Duration.ofSeconds(2));
    }

    @Test
    void mergesAndCutsIntoAMeasurementThatInfoAndCatShow() {
        Path merged = folder.resolve("merged");
        run(0, "convert --start 1 --end 3.5", people, words, merged);

        assertThat(run(0, "cat", merged).lines())
                .satisfiesExactly(
                        line -> assertThat(line).isEqualTo("words: \\u001b[2Jtwo"),
                        line -> assertThat(line).startsWith("people: {\"id\":-2,\"name\":\"Ada\""));
        assertThat(run(0, "info", merged).lines())
                .contains("Duration:   1.000 s")
                .anyMatch(line -> line.matches("people +proto:pb.People.Person +1 +1 +1.0 +0"));
    }

    @Test
    void jsonHasAllThatAMessageSays() {
        assertThat(run(0, "cat --json -n 1", words, "words").lines())
                .singleElement()
                .asString()
                .startsWith(
                        "{\"topic\":\"words\",\"receive_time_us\":1700000000000000,\"time_us\":1,\"clock\":1,\"publisher\":{")
                .endsWith("\"size\":3,\"format\":\"text\",\"value\":\"one\",\"truncated\":false,\"problem\":null}");
        assertThat(run(0, "info --json", words).lines())
                .singleElement()
                .asString()
                .contains("\"end_us\":1700000004000000,\"messages\":3", "\"encoding\":\"utf-8\"");
    }

    @Test
    void csvHasAColumnForEachFieldAndNoFormula() {
        assertThat(run(0, "cat --csv", people).lines())
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("topic,receive_time_us,time_us,clock,value.id,value.name,"),
                        line -> assertThat(line).startsWith("people,1700000000000000,1,1,1,\"'=A1, \"\"x\"\"\","),
                        line -> assertThat(line).startsWith("people,1700000003000000,2,2,-2,Ada,"));
    }

    @Test
    void csvHasAColumnForEachValueOfJson() {
        Path file = folder.resolve("battery.MCAP");
        try (RecordingWriter writer = RecordingWriter.create(file, WriteOptions.defaults())) {
            Codec<String> json =
                    Codec.of(DataType.of("Battery", "json"), text -> text.getBytes(StandardCharsets.UTF_8), _ -> "");
            writer.write("b", json, Instant.EPOCH, "{\"volts\": 12.5, \"cells\": [3, 4]}");
        }

        assertThat(run(0, "cat --csv", file).lines())
                .containsExactly(
                        "topic,receive_time_us,time_us,clock,value.volts,value.cells[0],value.cells[1]",
                        "b,0,0,1,12.5,3,4");
    }

    @Test
    void mistakesAreNamedAndChangeNothing() {
        assertThat(run(3, "cat", words, "word").errorLines())
                .containsExactly("ecal: found no recorded topic 'word'; nearest: 'words'");
        assertThat(run(3, "info", folder.resolve("absent")).errorLines())
                .singleElement()
                .asString()
                .contains("absent");
        assertThat(run(1, "convert", people, words).errorLines())
                .singleElement()
                .asString()
                .contains("words.mcap", "--force");
        assertThat(Commands.run(sandbox, 1, "record -o", words.toString()).errorLines())
                .singleElement()
                .asString()
                .contains("--force");
        assertThat(Drives.values(words, Codec.string())).hasSize(3);
    }

    private Child run(int exitCode, String command, Object... arguments) {
        return Commands.run(
                sandbox,
                exitCode,
                "recording " + command,
                Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
    }
}
