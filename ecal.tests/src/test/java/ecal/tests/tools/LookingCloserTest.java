package ecal.tests.tools;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.service.Method;
import ecal.api.struct.Structs;
import ecal.examples.person.pb.Dog;
import ecal.examples.person.pb.Person;
import ecal.tests.harness.Child;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Wheel;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Fields, shortening, schemas and delays, of topics that are published all the time. */
class LookingCloserTest {
    private static final DataType CLOUD = DataType.of("Cloud", Structs.ENCODING, """
            ecal-struct 1
            struct Point 4 4
            field x i32 0
            struct Cloud 80000 4
            field points struct:Point[20000] 0
            """.getBytes(US_ASCII));

    private static final Nodes NODES = new Nodes();

    @BeforeAll
    static void publish() {
        Ecal ecal = NODES.start("sensor");
        Codec<Person> people = Protobuf.codec(Person.getDefaultInstance());
        Publisher<Person> person = ecal.publisher("person", people);
        Publisher<byte[]> cloud = ecal.publisher("cloud", Codec.of(CLOUD, bytes -> bytes, bytes -> bytes));
        Publisher<byte[]> state =
                ecal.publisher("state", Codec.of(DataType.of("State", "json"), bytes -> bytes, bytes -> bytes));
        byte[] points = new byte[80_000];
        points[79_996] = 9;
        ecal.server("registry")
                .method(
                        Method.of("greet", people, Codec.string()),
                        call -> call.request().getName());
        ecal.time().every(Duration.ofMillis(20), Duration.ZERO, () -> {
            person.send(
                    Person.newBuilder().setDog(Dog.newBuilder().setName("Rex")).build(),
                    SendOptions.defaults().timeMicros(ecal.time().micros() - 60_000_000));
            cloud.send(points);
            state.send("{\"a\": [5]}".getBytes(UTF_8));
        });
    }

    @AfterAll
    static void stop() {
        NODES.close();
    }

    private static Child run(int exitCode, String words) {
        return Commands.run(NODES.sandbox(), exitCode, words);
    }

    @Test
    void aFieldIsFoundBeyondTheCutAndAWrongOneNamesTheRightOnes() {
        assertThat(run(0, "topic echo person -n 1 --field dog.name").lines()).containsExactly("Rex");
        assertThat(run(0, "topic echo cloud -n 1 --field points[-1].x --json")
                        .lines()
                        .getFirst())
                .contains("\"value\":9,\"truncated\":false");
        assertThat(run(3, "topic echo person --field dog.nmae").errorLines())
                .singleElement()
                .asString()
                .contains("'nmae'", "name");
    }

    @Test
    void onlyATerminalGetsShortArrays() {
        String pty = "import pty, sys; pty.spawn(sys.argv[1:])";
        assertThat(Commands.run(
                                Commands.jvm(NODES.sandbox())
                                        .under(Wheel.python().toString(), "-c", pty),
                                0,
                                "topic echo cloud -n 1")
                        .lines())
                .anySatisfy(line -> assertThat(line)
                        .endsWith("{\"x\":0},\"… 20000 elements in all\"]}")
                        .hasSizeLessThan(200));
        assertThat(run(0, "topic echo cloud -n 1").lines().getFirst())
                .hasSizeGreaterThan(10_000)
                .doesNotContain("…");
    }

    @Test
    void jsonIsTextForPeopleAndStaysHexForPrograms() {
        assertThat(run(0, "topic echo state -n 1").lines()).containsExactly("{\"a\": [5]}");
        assertThat(run(0, "topic echo state -n 1 --json").lines().getFirst())
                .contains("\"format\":\"hex\",\"value\":\"7b22");
    }

    @Test
    void schemasComeWithTemplatesThatCanBeSent() {
        assertThat(run(0, "topic schema cloud").lines())
                .contains(
                        "field points struct:Point[20000] 0",
                        "// A template for 'ecal topic pub': {\"points\":[{\"x\":0}]}");
        String template = run(0, "service schema registry --template").lines().getFirst();
        assertThat(template).contains("\"dog\":{\"name\":\"\"");
        assertThat(Commands.run(
                                NODES.sandbox(),
                                0,
                                "service call registry greet",
                                template.replaceFirst("\"name\":\"", "$0Ada"))
                        .lines())
                .containsExactly("Ada");
    }

    @Test
    void theDelayCountsFromTheSendTime() {
        assertThat(Double.valueOf(Commands.column(run(0, "topic delay person -n 1 --json"), "min_s")
                        .getFirst()))
                .isBetween(60.0, 90.0);
    }
}
