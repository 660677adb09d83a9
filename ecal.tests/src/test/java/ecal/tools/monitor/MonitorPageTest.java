package ecal.tools.monitor;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.BytesValue;
import com.google.protobuf.DescriptorProtos.DescriptorProto.ReservedRange;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.core.LogLevel;
import ecal.api.core.ProcessState;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.struct.Structs;
import ecal.tests.harness.Nodes;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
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

    /** Its size, and the colour of its first pixel. */
    private static final String PICTURE = """
        ((picture, canvas = document.createElement('canvas').getContext('2d')) => picture.hidden ? 'hidden'
          : (canvas.drawImage(picture, 0, 0), `${picture.naturalWidth}x${picture.naturalHeight} ${canvas.getImageData(0, 0, 1, 1).data}`)
        )(document.getElementById('picture'))""";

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
        browser.awaitText("#registrations pre", "unit_name: \"sensor\"");
        browser.awaitText("#registrations pre", "type: ring");

        browser.press(Browser.ESCAPE);
        until(() -> ranges.subscriberCount() == 0);
        assertThat(browser.takeComplaints()).isEmpty();
        server.close();
        browser.awaitText("#banner", "does not answer");
    }

    @Test
    void showsPicturesAndTheTrueLengthOfAnArray() throws IOException {
        DataType frame = DataType.of("Frame", Structs.ENCODING, """
            ecal-struct 1
            struct Frame 6220816 4
            field width i32 0
            field height i32 4
            field encoding utf8[8] 8
            field data u8[6220800] 16
            """.getBytes(US_ASCII));
        byte[] pixels = new byte[6_220_800];
        for (int i = 0; i < pixels.length; i += 3) {
            pixels[i] = (byte) (255 - i / 3 % 1920 / 8);
            pixels[i + 1] = (byte) (i / 3 / 1920 / 5);
        }
        Ecal camera = nodes.start("camera");
        Publisher<byte[]> frames = camera.publisher("frame", Codec.of(frame, bytes -> bytes, bytes -> bytes));
        Publisher<BytesValue> photos = camera.publisher("photo", Protobuf.codec(BytesValue.getDefaultInstance()));
        browser.awaitText("#topics-view td", "photo");

        browser.click("#topics-view tbody tr");
        connected(frames, 1)
                .send(Structs.encode(frame, Map.of("width", 1920, "height", 1080, "encoding", "bgr8", "data", pixels)));
        browser.awaitText("#tree summary", "[6220800]");
        browser.awaitValue(PICTURE, "640x360 0,0,255");
        browser.click("#registrations summary");
        browser.awaitText("#registrations pre", "topic_name: \"frame\"");
        browser.saveScreenshot("frame");

        browser.click("#topics-view tbody tr:last-child");
        for (String format : List.of("png", "jpeg")) {
            BufferedImage image = new BufferedImage(100 * format.length(), 200, BufferedImage.TYPE_INT_RGB);
            for (int i = 1000; i < image.getWidth() * 200; i++) {
                image.setRGB(i / 200, i % 200, i / 200 << 16 | i % 200);
            }
            ByteArrayOutputStream file = new ByteArrayOutputStream();
            ImageIO.write(image, format, file);
            connected(photos, 1).send(BytesValue.of(ByteString.copyFrom(file.toByteArray())));
            browser.awaitValue(PICTURE, image.getWidth() + "x200");
        }
        browser.saveScreenshot("photo");
        photos.send(BytesValue.of(ByteString.copyFromUtf8("no picture")));
        browser.awaitValue(PICTURE, "hidden");
        assertThat(browser.takeComplaints()).isEmpty();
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
        assertThat(browser.evaluate("document.querySelectorAll('main img:not(#picture)').length"))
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
