package ecal.tests.programs;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Child;
import ecal.tests.harness.Fleet;
import ecal.tests.harness.NativeMessage;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsWheel;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@NeedsWheel
class NativeExamplesTest extends SharedPeer {
    private static final String TABLE = "<IHHI15Bx";

    @Test
    void helloSendReachesTheWheel() {
        List<NativeMessage> messages = new ArrayList<>();
        List<String> sent = send("hello-send", NativeOptions.text(), messages);

        assertThat(messages).extracting(NativeMessage::text).isEqualTo(sent);
    }

    @Test
    void blobSendReachesTheWheel() {
        List<NativeMessage> messages = new ArrayList<>();
        List<String> sent = send("blob-send", NativeOptions.bytes(), messages);

        assertThat(messages)
                .extracting(message -> new String(message.content(), US_ASCII))
                .isEqualTo(sent);
    }

    @Test
    void personSendIsUnderstoodFromItsDescriptorAlone() {
        List<NativeMessage> messages = new ArrayList<>();
        send("person-send", NativeOptions.dynamic(), messages);

        assertThat(messages.getLast().typeName()).isEqualTo("pb.People.Person");
        assertThat(messages.getLast().text()).contains("id: 3", "stype: FEMALE", "colour: \"brown\"", "rooms: 4");
    }

    @Test
    void helloReceiveKeepsControlCharactersFromTheTerminal() {
        String line = receive("hello-receive", NativeOptions.text(), publisher -> publisher.sendText("Grüße\n\033[2J"));

        assertThat(line).isEqualTo("Grüße\\n\\u001b[2J");
    }

    @Test
    void blobReceiveShowsAnyByte() {
        byte[] blob = {'o', 'k', 0, (byte) 0xff};
        String line = receive("blob-receive", NativeOptions.bytes(), publisher -> publisher.send(blob, 1234));

        assertThat(line).isEqualTo("size=4 time=1234 clock=1 content=ok\\x00\\xff");
    }

    @Test
    void personReceiveShowsTheWheelsPerson() {
        String person = "id: 7 name: 'a\\tb' dog { colour: 'black' } house { rooms: 2 }";
        String line = receive("person-receive", NativeOptions.person(), publisher -> publisher.sendPerson(person));

        assertThat(line).isEqualTo("id=7 name=a\\tb stype=MALE email= dog.name= dog.colour=black house.rooms=2");
    }

    @Test
    void personDynamicShowsEveryFieldOfAnyType() {
        String fleet = receive(
                "person-dynamic", NativeOptions.protobuf(Fleet.type()), publisher -> publisher.sendPerson(Fleet.TEXT));
        String person = receive(
                "person-dynamic", NativeOptions.person(), publisher -> publisher.sendPerson("name: 'a\\nb' dog {}"));

        assertThat(fleet)
                .isEqualTo("cars[0].wheel.changed.seconds=5 cars[0].wheel.changed.nanos=0 cars[0].mileage=0 "
                        + "cars[0].plate= cars[1].mileage=18446744073709551615 cars[1].plate=\\xff");
        assertThat(person).isEqualTo("id=0 name=a\\nb stype=MALE email= dog.name= dog.colour=");
    }

    @Test
    void tableSendIsUnpackedByPythonsStructModule() {
        List<NativeMessage> messages = new ArrayList<>();
        send("table-send", NativeOptions.bytes().struct(TABLE), messages);

        assertThat(messages)
                .extracting(NativeMessage::text)
                .containsExactly("1 5 3 1" + " 1".repeat(15), "1 5 3 2" + " 2".repeat(15), "1 5 3 3" + " 3".repeat(15));
        assertThat(messages.getLast().content()).hasSize(28).endsWith(0);
        assertThat(messages.getLast().typeName()).isEqualTo("Table");
        assertThat(messages.getLast().encoding()).isEqualTo("ecal-struct");
    }

    @ParameterizedTest
    @CsvSource({"'', ''", "Table, ecal-struct"})
    void tableReceiveReadsWhatPythonPacksWithoutALayout(String typeName, String encoding) {
        NativeOptions format =
                NativeOptions.bytes(typeName, encoding, new byte[0]).zeroCopy(true);
        String values = "1 5 3 4294967294" + " 254".repeat(15);
        String line = receive("table-receive", format, publisher -> publisher.sendStruct(TABLE, values));

        assertThat(line).isEqualTo("version=1 rows=5 cols=3 clock=4294967294 bytes=" + "fe".repeat(15));
    }

    private static List<String> send(String program, NativeOptions format, List<NativeMessage> messages) {
        String topic = sandbox.topic(program);
        try (NativeSubscriber subscriber = peer.subscriber(topic, format);
                Child sender = Programs.start(sandbox, program, "--topic", topic, "--count", "3", "--period", "0")) {
            List<String> sent = Programs.output(sender, "sent: ");
            assertThat(sent).hasSize(3);
            sent.forEach(_ -> messages.add(subscriber.next()));
            return sent;
        }
    }

    private static String receive(String program, NativeOptions format, Predicate<NativePublisher> send) {
        String topic = sandbox.topic(program);
        try (NativePublisher publisher = peer.publisher(topic, format);
                Child receiver = Programs.start(sandbox, program, "--topic", topic, "--count", "1")) {
            publisher.awaitSubscribers(1);
            assertThat(send.test(publisher)).isTrue();
            List<String> lines = Programs.output(receiver, "received: ");
            assertThat(lines).hasSize(1);
            return lines.getFirst();
        }
    }
}
