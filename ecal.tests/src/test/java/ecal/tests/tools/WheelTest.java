package ecal.tests.tools;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Child;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NativeServer;
import ecal.tests.harness.NativeSubscriber;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Sandbox;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The commands against native eCAL. */
@NeedsWheel
class WheelTest {
    @AutoClose
    private static Sandbox sandbox;

    private static NativePeer peer;

    @BeforeAll
    static void startPeer() {
        sandbox = Sandbox.create().withRefresh(Commands.REFRESH);
        peer = NativePeer.start(sandbox);
    }

    @AfterAll
    static void stopPeer() {
        peer.close();
    }

    @Test
    void listsAndEchoesProtobuf() {
        NativePublisher publisher = peer.publisher("person", NativeOptions.person());
        assertThat(Commands.run(sandbox, 0, "topic list").lines())
                .anyMatch(line -> line.matches("person +proto:pb.People.Person +1 +0 .*"));
        try (Child echo = Commands.start(Commands.jvm(sandbox), "topic echo person -n 1")) {
            Nodes.until(() -> {
                publisher.sendPerson("id: 7 stype: FEMALE house { rooms: 4 }");
                return !echo.isAlive();
            });
            assertThat(echo.awaitExit()).isZero();
            assertThat(echo.lines())
                    .containsExactly(
                            "{\"id\":7,\"name\":\"\",\"stype\":\"FEMALE\",\"email\":\"\",\"house\":{\"rooms\":4}}");
        }
    }

    @Test
    void oneMessageFromJsonArrives() {
        NativeSubscriber subscriber = peer.subscriber("guest", NativeOptions.person());
        Commands.run(sandbox, 0, "topic pub guest", "{\"name\": \"Ada\"}");
        assertThat(subscriber.next().text()).contains("Ada");
    }

    @Test
    void callsAServer() {
        new NativeServer(peer, "mirror");
        Child call = Commands.run(sandbox, 0, "service call mirror echo hi --json --timeout 20");
        assertThat(Commands.column(call, "value")).containsExactly("6869");
        assertThat(Commands.column(call, "return_value")).containsExactly("7");
    }
}
