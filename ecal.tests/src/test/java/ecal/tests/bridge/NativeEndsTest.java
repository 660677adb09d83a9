package ecal.tests.bridge;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.core.DataType;
import ecal.api.struct.Structs;
import ecal.tests.harness.Child;
import ecal.tests.harness.Fleet;
import ecal.tests.harness.NativeClient;
import ecal.tests.harness.NativeMessage;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeServer;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Pattern;
import ecal.tests.harness.Sandbox;
import ecal.tests.tools.Commands;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two systems of native nodes, joined by the command. */
@NeedsWheel
class NativeEndsTest {
    private static final int STRUCT_BYTES = 4 << 20;
    private static final DataType FRAME = DataType.of(
            "Frame",
            Structs.ENCODING,
            "ecal-struct 1\nstruct Frame %1$d 1\nfield data u8[%1$d] 0\n"
                    .formatted(STRUCT_BYTES)
                    .getBytes(US_ASCII));
    private static final NativeOptions TEXT = NativeOptions.text().acknowledgeTimeout(Duration.ofSeconds(5));

    @Test
    void everythingCrossesAndEveryLossInABrokersRestartIsCounted(@TempDir Path folder) throws IOException {
        try (Mosquitto broker = new Mosquitto(folder);
                Sandbox here = Sandbox.create().withRefresh(Commands.REFRESH);
                Sandbox there = Sandbox.create().withRefresh(Commands.REFRESH);
                NativePeer rover = NativePeer.start(here);
                NativePeer office = NativePeer.start(there);
                Child out = Commands.start(
                        Commands.jvm(here),
                        "bridge mqtt --json --site rover --out * --service-out mirror --qos text=0 --broker "
                                + broker.url());
                Child in = Commands.start(
                        Commands.jvm(there), "bridge mqtt --json --in * --service-in * --broker " + broker.url())) {
            NativeServer _ = new NativeServer(rover, "mirror");
            NativeClient client = new NativeClient(office, "mirror");
            NativePublisher text = rover.publisher("text", TEXT);
            NativePublisher fleet = rover.publisher("fleet", NativeOptions.protobuf(Fleet.type()));
            NativePublisher frames =
                    rover.publisher("frame", NativeOptions.bytes(FRAME.name(), FRAME.encoding(), FRAME.descriptor()));
            NativeSubscriber texts = office.subscriber("text", NativeOptions.text());
            NativeSubscriber fleets = office.subscriber("fleet", NativeOptions.dynamic());
            NativeSubscriber frame = office.subscriber("frame", NativeOptions.bytes());
            Stream.of(text, fleet, frames).forEach(publisher -> publisher.awaitSubscribers(1));
            Stream.of(texts, fleets, frame).forEach(subscriber -> subscriber.awaitPublishers(1));
            Runnable exchange = () -> {
                fleet.sendPerson(Fleet.TEXT);
                frames.sendPattern(STRUCT_BYTES, 5);
                assertThat(fleets.next().text()).isEqualTo(Fleet.TEXT);
                NativeMessage struct = frame.next();
                assertThat(List.of(struct.typeName(), struct.crc32()))
                        .containsExactly("Frame", Pattern.crc32(Pattern.of(STRUCT_BYTES, 5)));
                client.awaitServers(1);
                assertThat(client.call("echo", "hi".getBytes(UTF_8), Child.PATIENCE))
                        .singleElement()
                        .extracting(answer -> answer.text() + answer.returnValue())
                        .isEqualTo("hi7");
            };
            exchange.run();

            int sent = 0;
            for (Runnable mishap : List.<Runnable>of(
                    () -> broker.signal("STOP"), broker::kill, () -> client.awaitServers(0), broker::start, exchange)) {
                for (int i = 0; i < 20; i++) {
                    assertThat(text.sendText(Integer.toString(sent++))).isTrue();
                }
                mishap.run();
            }
            text.sendText(Integer.toString(sent++));
            List<Integer> received = new ArrayList<>();
            while (!received.contains(sent - 1)) {
                received.add(Integer.valueOf(texts.next().text()));
            }
            in.signal("INT");

            assertThat(in.awaitExit()).isEqualTo(received.size() == sent ? 130 : 5);
            assertThat(Commands.column(in, "topic")).containsExactly("fleet", "frame", "text");
            assertThat(received)
                    .isSorted()
                    .doesNotHaveDuplicates()
                    .hasSize(Integer.parseInt(Commands.column(in, "passed").getLast()));
            assertThat(Integer.parseInt(Commands.column(in, "lost").getLast()))
                    .isPositive()
                    .isEqualTo(sent - received.size());

            client.awaitServers(0);
            out.awaitErrorLine(line -> line.contains("Connected to the broker"));
        }
    }
}
