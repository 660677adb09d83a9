package ecal.tools.monitor;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.DescriptorProto.ReservedRange;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.LogLevel;
import ecal.api.core.ProcessState;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@NeedsChromium
class MonitorPageTest {
    private static final String MARKUP = "<img src=x onerror=alert(1)>";
    private static final String FOCUSED = "document.activeElement.textContent";

    private static Browser browser;

    private final Nodes nodes = new Nodes();
    private MonitorServer server;

    @BeforeAll
    static void startBrowser(@TempDir Path profile) throws IOException {
        browser = new Browser(profile);
    }

    @AfterAll
    static void stopBrowser() {
        if (browser != null) {
            browser.close();
        }
    }

    @BeforeEach
    void openPage() throws IOException {
        server = new MonitorServer(nodes.start("monitor"), 0, Duration.ofSeconds(1));
        browser.open(server.url());
        browser.takeComplaints();
        browser.awaitText("#status", "live");
    }

    @AfterEach
    void stop() {
        server.close();
        nodes.close();
    }

    @Test
    void followsATopicFromItsArrivalToItsPlot() {
        browser.awaitText(".empty", "No topics yet");
        Publisher<ReservedRange> ranges =
                nodes.start("sensor").publisher("range", Protobuf.codec(ReservedRange.getDefaultInstance()));
        browser.awaitText("#topics-view td", "range");
        assertThat(ranges.subscriberCount()).isZero();

        browser.click("#topics-view tbody tr");
        connected(ranges, 1).send(ReservedRange.newBuilder().setStart(111).build());
        browser.awaitText("#tree label", "start111");
        browser.click("#tree input");
        ranges.send(ReservedRange.newBuilder().setStart(333).build());
        browser.awaitText("#tree label", "start333");
        browser.awaitValue("document.querySelector('#plot polyline').getBBox().height > 100", "true");
        browser.awaitText("#plot text", "100,225,350");
        browser.click("#registrations summary");
        browser.awaitText("#registrations pre", "\"sensor\"");

        browser.press(Browser.ESCAPE);
        until(() -> ranges.subscriberCount() == 0);
        assertThat(browser.takeComplaints()).isEmpty();
        server.close();
        browser.awaitText("#banner", "does not answer");
    }

    @Test
    void showsMarkupAsTextInEveryView() {
        Ecal node = nodes.start(MARKUP);
        Publisher<String> texts = node.publisher(MARKUP, Codec.string());
        node.setState(new ProcessState(ProcessState.Severity.CRITICAL, 1, MARKUP));
        node.client(MARKUP);
        node.log().write(LogLevel.ERROR, MARKUP);

        browser.awaitText("#topics-view td", MARKUP);
        browser.click("#topics-view tbody tr");
        connected(texts, 1).send(MARKUP);
        browser.awaitText("#tree .value", MARKUP);
        for (String view : new String[] {"graph", "services", "log", "processes"}) {
            browser.click("nav a[href^='#" + view + "']");
            browser.awaitText("#" + view + "-view :is(td, text)", MARKUP);
        }
        browser.awaitText("#processes-view td", "critical," + MARKUP);
        assertThat(browser.evaluate("document.querySelectorAll('main img').length"))
                .isEqualTo("0");
        assertThat(browser.takeComplaints()).isEmpty();
    }

    @Test
    void keepsFocusAndStaysReadableAmongHundredsOfTopics() {
        Ecal fleet = nodes.start("fleet");
        for (int i = 0; i < 300; i++) {
            fleet.publisher("robot/" + i, Codec.string());
        }
        browser.awaitText("nav a", "Topics 300");
        browser.click("#topics-view th button");
        browser.awaitText("#topics-view tr:first-child td", "robot/299");
        browser.evaluate("document.querySelector('#topics-view tbody tr:nth-child(200)').focus()");
        browser.press(Browser.DOWN);
        browser.awaitValue(FOCUSED, "robot/99");
        String scrolled = "document.getElementById('topics-view').scrollTop";
        String position = browser.evaluate(scrolled);

        fleet.publisher("arm", Codec.string());
        nodes.start("driver").subscriber("arm", Codec.string());
        browser.awaitText("#topics-view tr:last-child td", "ring");
        assertThat(browser.evaluate(FOCUSED)).startsWith("robot/99");
        assertThat(browser.evaluate(scrolled)).isEqualTo(position).isNotEqualTo("0");
        browser.press(Browser.ENTER);
        browser.awaitText("#topic-name", "robot/99");
        browser.press("/robot/29");
        assertThat(browser.evaluate("document.querySelectorAll('#topics-view tbody tr').length"))
                .isEqualTo("11");

        browser.click("nav a[href^='#graph']");
        browser.awaitText(".bundle text", "300 topics: robot/");
        browser.awaitText("path.ring", "ring");
        browser.click(".bundle");
        browser.awaitText(".node.topic text", "robot/299");
        assertThat(browser.takeComplaints()).isEmpty();
    }
}
