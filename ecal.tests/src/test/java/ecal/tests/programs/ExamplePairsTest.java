package ecal.tests.programs;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Child;
import ecal.tests.harness.Sandbox;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ExamplePairsTest {
    private record Exchange(List<String> sent, List<String> received) {}

    @Test
    @Tag("shm")
    void everyGreetingArrivesEvenWithoutPauses() {
        Exchange exchange = exchange("hello", 3000);

        assertThat(exchange.received()).isEqualTo(exchange.sent()).endsWith("Hello from Java 3000");
    }

    @Test
    void blobsArriveWithSizeTimeAndClock() {
        Exchange exchange = exchange("blob", 3);

        for (int i = 0; i < 3; i++) {
            assertThat(exchange.sent().get(i)).matches("[!-~]{16}");
            assertThat(exchange.received().get(i))
                    .matches("size=16 time=\\d{16} clock=" + (i + 1) + " content=.{16}")
                    .endsWith(exchange.sent().get(i));
        }
    }

    @Test
    void personsArriveWithEveryField() {
        Exchange exchange = exchange("person", 2);

        assertThat(exchange.received())
                .isEqualTo(exchange.sent())
                .endsWith(
                        "id=2 name=Example stype=FEMALE email=person@example.org dog.name=Rex dog.colour=brown house.rooms=4");
    }

    @Test
    @Tag("shm")
    void tablesKeepTheFieldsThatAreWrittenOnlyOnce() {
        Exchange exchange = exchange("table", 258);

        assertThat(exchange.received())
                .isEqualTo(exchange.sent())
                .endsWith("version=1 rows=5 cols=3 clock=258 bytes=" + "02".repeat(15));
    }

    @Test
    void framesTravelAtTheirOwnSize() {
        Exchange exchange = exchange("image", 5);
        assertThat(exchange.received())
                .isEqualTo(exchange.sent())
                .endsWith(
                        "frame 4 from front: 1920x1080, brightness 4, 2073648 bytes",
                        "frame 5 from front: 320x180, brightness 5, 57648 bytes");
    }

    @Test
    void aLoneSenderSaysThatItWaitsAndStopsOnCtrlC() {
        try (Sandbox sandbox = Sandbox.create();
                Child sender = Programs.start(sandbox, "hello-send", "--count=1")) {
            sender.awaitErrorLine(line -> line.startsWith("Waiting for a subscriber on topic 'hello'"));
            sender.signal("INT");

            assertThat(sender.awaitExit()).isEqualTo(130);
            assertThat(sender.lines()).isEmpty();
        }
    }

    private static Exchange exchange(String example, int count) {
        String limit = "--count=" + count;
        try (Sandbox sandbox = Sandbox.create();
                Child sender = Programs.start(sandbox, example + "-send", limit, "--period", "0");
                Child receiver = Programs.start(sandbox, example + "-receive", limit)) {
            Exchange exchange =
                    new Exchange(Programs.output(sender, "sent: "), Programs.output(receiver, "received: "));
            assertThat(exchange.received()).hasSize(count);
            return exchange;
        }
    }
}
