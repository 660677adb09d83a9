package ecal.tools.monitor;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.BytesValue;
import com.google.protobuf.DescriptorProtos.DescriptorProto.ReservedRange;
import com.google.protobuf.DescriptorProtos.UninterpretedOption;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.LayerMode;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.core.LogLevel;
import ecal.api.core.ProcessState;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.struct.Structs;
import ecal.examples.image.Image;
import ecal.examples.image.ImageStruct;
import ecal.examples.table.Table;
import ecal.examples.table.TableStruct;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.Nodes;
import ecal.tools.payload.Json;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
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
    private static final DataType JSON = DataType.of("", "json");
    private static final String FOCUSED = "document.activeElement.textContent";

    /** Its size, and the colour of its first pixel. */
    private static final String PICTURE = """
        ((picture, canvas = document.createElement('canvas').getContext('2d')) => picture.hidden ? 'hidden'
          : (canvas.drawImage(picture, 0, 0), `${picture.naturalWidth}x${picture.naturalHeight} ${canvas.getImageData(0, 0, 1, 1).data}`)
        )(document.getElementById('picture'))""";

    /** Nothing is wider than the page, and the plot is on the screen, below the fields. */
    private static final String FITS = """
        ['html', 'main', '#topic', '#topics-view'].map(each => document.querySelector(each))
          .every(each => each.scrollWidth <= each.clientWidth)
        && document.querySelector('#plot canvas').clientWidth === document.querySelector('#plot > div').clientWidth
        && document.getElementById('plot').getBoundingClientRect().bottom <= innerHeight
        && document.getElementById('plot').offsetTop
          >= document.getElementById('topic-body').offsetTop + document.getElementById('topic-body').offsetHeight""";

    private static Browser browser;

    private final Nodes nodes = new Nodes();
    private final Drawing drawing = new Drawing(browser);
    private Ecal monitor;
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
        monitor = nodes.start("monitor");
        server = new MonitorServer(monitor, 0, Duration.ofSeconds(1));
        browser.resize(1400, 800);
        browser.open(server.url());
        browser.takeComplaints();
        browser.awaitText("#status.healthy", "connected");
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
        drawing.assertAxisSpans(111, 333);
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

    @Test
    void namesTheEndsOfATopicAndShowsWhichOneLags() throws IOException {
        Publisher<String> frames = nodes.start("camera").publisher("frames", Codec.string());
        Ecal fusion = nodes.start("fusion");
        Semaphore release = new Semaphore(0);
        fusion.subscriber("frames", Codec.string()).onMessage(_ -> release.acquireUninterruptibly());
        Ecal display = nodes.start("display");
        display.subscriber("frames", Codec.string()).onMessage(_ -> {});
        display.publisher("clicks", Codec.string());
        try {
            connected(frames, 2);
            IntStream.range(0, 5).forEach(_ -> frames.send("frame"));
            browser.awaitText("#topics-view td", "clicks");
            browser.awaitText("#topics-view td", "camera,display, fusion,");
            browser.press("/fusion" + Browser.ENTER);
            browser.awaitText("#topics-view td .lagging", " s behind");
            browser.awaitText("#ends li:first-child", "Publishercamera (");
            browser.awaitText("#ends li:has(.lagging)", "Subscriberfusion (");
            browser.awaitText("#ends li:has(.lagging)", "backlog 4");
            browser.awaitText("#ends li:not(:has(.lagging))", "Subscriberdisplay (");
            browser.saveScreenshot("lag");

            browser.click("#ends li:last-child button");
            browser.awaitText("#topics-view .name", "clicks,frames");
            browser.click("nav a[href^='#processes']");
            browser.click("#processes-view tbody tr");
            browser.awaitText("#topics-view .name", "Topic,frames");
        } finally {
            release.release(5);
        }
        browser.awaitText("#topics-view td", "display, fusion,none");
        // Only a lag of some seconds is reported.
        assertThat(nodes.takeProblems())
                .allMatch(problem -> problem.getMessage().contains("behind"));
    }

    @Test
    void plotsAGapWhereNothingWasSent() {
        Ecal node = nodes.start("sender");
        Publisher<String> first = json(node, "person");
        watch("person", first).send("{\"id\": 1}");
        browser.awaitText("#tree label", "id1");
        tick("id");
        until(() -> drawing.strokes().equals("."));
        first.close();
        browser.awaitText("#age", "its publisher has gone");

        Publisher<String> second = connected(json(node, "person"), 1);
        drawLine(second, 1);
        second.send("{\"name\": \"Max\"}");
        browser.awaitText("#plot button", "id (absent)");
        second.send("{\"name\": \"Moritz\"}");
        browser.awaitText("#tree label", "Moritz");
        drawLine(second, drawing.strokes().length());
        browser.awaitText("#age.quiet", " s ago");
        drawLine(second, drawing.strokes().length());

        second.send("{}");
        browser.awaitText("#plot button", "id (absent)");
        browser.click("#plot button");
        browser.awaitValue("document.getElementById('plot').hidden", "true");
        assertThat(browser.takeComplaints()).isEmpty();
    }

    @Test
    void marksWhatItCutsAndKeepsTheShortTextsAfterIt() {
        Publisher<UninterpretedOption> options =
                nodes.start("camera").publisher("cut", Protobuf.codec(UninterpretedOption.getDefaultInstance()));
        watch("cut", options)
                .send(UninterpretedOption.newBuilder()
                        .setIdentifierValue("x".repeat(5000))
                        .setStringValue(ByteString.copyFrom(new byte[56 << 10]))
                        .setAggregateValue("rgb8")
                        .build());
        browser.awaitText("#tree .value", "x… 5000 characters in all");
        browser.awaitText("#tree .value", "AA==… 57344 bytes in all,rgb8");

        Publisher<String> wide = connected(json(nodes.start("sender"), "cut"), 1);
        wide.send(IntStream.range(0, 3000).mapToObj(i -> "\"f" + i + "\": 0").collect(joining(",", "{", "}")));
        browser.awaitText("#tree > li:last-child", "…3000 fields in all");
        wide.send("no JSON ".repeat(1000));
        browser.awaitText("#tree .value", "no JSON … 8000 bytes in all");
        browser.awaitText("#topic-problem", "it is not JSON");
    }

    @Test
    void saysThatAPicturesPublisherHasGoneAndTakesNoTableForOne() {
        Ecal node = nodes.start("sender");
        node.subscriber("image", Codec.bytes()).onMessage(_ -> {});
        Publisher<Image> images = node.publisher("image", ImageStruct.CODEC);
        show("image");
        connected(images, 2).send(new Image(1, Instant.EPOCH, 5, 3, "front", new byte[15]));
        browser.awaitValue(PICTURE, "5x3");
        images.close();
        browser.awaitText("#age.error", " s ago · its publisher has gone");
        assertThat(browser.evaluate("document.body.innerText")).doesNotContain("spelling", "live");

        connected(node.publisher("image", TableStruct.CODEC), 2)
                .send(new Table(1, (short) 5, (short) 3, 1, new byte[15]));
        browser.awaitText("#tree label", "rows5");
        assertThat(browser.evaluate(PICTURE)).isEqualTo("hidden");
        assertThat(browser.evaluate("document.getElementById('age').textContent"))
                .doesNotContain("gone");
    }

    @Test
    void labelsAnAxisOfAnySizeAndKeepsThePlotTrueToItsBoxes() {
        Publisher<String> numbers = watch("numbers", json(nodes.start("sender"), "numbers"));
        double[] from = {48.137154, 2e7, -0.0012, 1.7e18, 1e-30, -1e300, 0};
        double[] to = {48.137156, 2e7 + 3, -0.00121, 1.7e18 + 1e9, 3e-30, 1e300, 1};
        numbers.send(Json.write(from));
        for (int i = 0; i < 6; i++) {
            browser.awaitText("#tree label", "60.0");
            tick("value." + i);
        }
        tick("value.6");
        browser.awaitText("#tree label:has(:checked) .key", "0,1,2,3,4,5");
        browser.awaitText("#plot figcaption", "value.0value.1value.2value.3value.4value.5");
        browser.awaitText("#plot-hint", "The plot is full");
        numbers.send(Json.write(to));
        browser.awaitText("#tree label", "61.0");

        // The page hands its samples to the next plot, as on a reload, so each field can be seen alone.
        for (int i = 0; i < 6; i++) {
            browser.evaluate(
                    "dispatchEvent(new Event('pagehide')), location.hash = 'topics/numbers?plot=value." + i + "'");
            browser.awaitValue("document.querySelector('#plot figcaption').textContent + '|'", "value." + i + "|");
            drawing.assertAxisSpans(from[i], to[i]);
        }
        browser.evaluate("(now => Date.now = () => now() + 60_000)(Date.now)");
        browser.awaitText("#age", "received 6");
        assertThat(drawing.strokes()).isNotEmpty();
        assertThat(browser.takeComplaints()).isEmpty();
    }

    @Test
    void fitsNarrowScreensAndSurvivesAReload() throws IOException {
        Ecal node = nodes.start("sender");
        Publisher<String> left = json(node, "vehicle/sensors/camera/left/exposure/measured/value");
        json(node, "vehicle/sensors/camera/right/exposure/measured/value");
        browser.click("nav a[href^='#graph']");
        browser.awaitText(".node.topic text", "/left/");
        browser.awaitText(".node.topic text", "/right/");
        browser.click("nav a[href^='#topics']");
        browser.press("/camera" + Browser.DOWN + Browser.ENTER);
        connected(left, 1)
                .send(IntStream.range(0, 60)
                        .mapToObj(i -> "\"f" + i + "\": 0")
                        .collect(joining(",", "{\"id\": 0,", "}")));
        browser.awaitText("#tree label", "id0");
        tick("id");
        for (int width : new int[] {390, 850, 1400}) {
            browser.resize(width, 800);
            browser.awaitValue(FITS, "true");
            browser.saveScreenshot("width-" + width);
        }

        drawLine(left, 0);
        browser.reload();
        browser.awaitValue("document.getElementById('filter').value", "camera");
        browser.awaitText("#tree label:has(:checked)", "id");
        until(() -> drawing.strokes().contains("-"));
        assertThat(browser.takeComplaints()).isEmpty();
    }

    @Test
    void showsAMessageFromEachLayer() {
        Ecal sender = nodes.start("sender");
        show("words");
        for (Layer layer : Layer.values()) {
            Ecal node = layer == Layer.IN_PROCESS ? monitor : sender;
            try (Publisher<String> words = node.publisher("words", Codec.string(), options -> switch (layer) {
                case IN_PROCESS, RING -> options;
                case SHM -> options.layer(Layer.RING, LayerMode.OFF);
                case UDP, TCP -> options.localPriority(List.of(layer));
            })) {
                connected(words, 1).send("by " + layer);
                browser.awaitText("#tree .value", "by " + layer);
                browser.awaitText("#topic-facts", "over " + Labels.of(layer));
            }
        }
    }

    @Test
    @NeedsWheel
    void showsANativePublisherOnEachLayerAndANativeSubscribersLatency() {
        try (NativePeer peer = NativePeer.start(nodes.sandbox().withRefresh(Duration.ofMillis(100)))) {
            show("person");
            for (NativeOptions.Layer layer : NativeOptions.Layer.values()) {
                try (NativePublisher people =
                        peer.publisher("person", NativeOptions.person().layers(layer))) {
                    until(() -> people.sendPerson("name: '" + layer + "'") && shows("tree", layer.name()));
                    browser.awaitText("#topic-facts", "over " + Labels.of(layer));
                    browser.awaitText("#ends", "native peer (");
                }
            }
            browser.awaitText("#age", "its publisher has gone");

            peer.subscriber("old", NativeOptions.text());
            Publisher<String> old = nodes.start("sender").publisher("old", Codec.string());
            until(() -> old.send("fresh") == SendResult.SENT && shows("topics-view", "s late"));
            until(() -> {
                old.send("news", SendOptions.defaults().timeMicros(System.currentTimeMillis() * 1000 - 5_000_000));
                return shows("topics-view", " s late");
            });
            browser.awaitText("#topics-view tr:has(.lagging) td", "sender,native peer,");
        }
    }

    private static Publisher<String> json(Ecal node, String topic) {
        return node.publisher(
                topic, Codec.of(JSON, text -> text.getBytes(US_ASCII), bytes -> new String(bytes, US_ASCII)));
    }

    private void show(String topic) {
        browser.open(server.url().resolve("#topics/" + topic));
    }

    private <T> Publisher<T> watch(String topic, Publisher<T> publisher) {
        show(topic);
        return connected(publisher, 1);
    }

    private static boolean shows(String id, String text) {
        return browser.evaluate("document.getElementById('" + id + "').textContent")
                .contains(text);
    }

    private static void tick(String field) {
        browser.click("input[aria-label='Plot " + field + "']");
    }

    /** Sends until the plot ends in a line that is apart from so many strokes before it. */
    private void drawLine(Publisher<String> publisher, int before) {
        until(() -> publisher.send("{\"id\": 7}") == SendResult.SENT
                && drawing.strokes().matches(".{" + before + ",}-"));
    }
}
