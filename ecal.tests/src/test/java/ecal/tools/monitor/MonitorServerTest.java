package ecal.tools.monitor;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.core.DataType;
import ecal.api.core.LogLevel;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MonitorServerTest {
    private final Nodes nodes = new Nodes();
    private final Ecal monitor = nodes.start("monitor");
    private MonitorServer server = new MonitorServer(monitor, 0, Duration.ofMinutes(1));

    MonitorServerTest() throws IOException {}

    @AfterEach
    void stop() {
        server.close();
        nodes.close();
    }

    @Test
    void servesThePageUnderAStrictPolicyAndNothingElse() {
        Http page = get("/");
        assertThat(page.body()).contains("<title>eCAL monitor</title>");
        assertThat(page.lowerCaseHeaders())
                .contains("default-src 'none'", "nosniff")
                .doesNotContain("unsafe");
        assertThat(get("/page.js").lowerCaseHeaders()).contains("text/javascript");
        assertThat(send("HEAD /", "Host: localhost")).returns(200, Http::status).returns("", Http::body);
        for (String path : new String[] {"/Guard.class", "/../monitor/page.js", "/absent.js", "/api/absent"}) {
            assertThat(get(path).status()).as(path).isEqualTo(404);
        }
    }

    @Test
    void refusesOtherSitesAndWrites() {
        String own = "Host: localhost:9";
        assertThat(send("GET /", own, "Origin: http://localhost:9").status()).isEqualTo(200);
        for (String header : new String[] {"Host: site.invalid", "Host: localhost.site.invalid", "Accept: */*"}) {
            assertThat(send("GET /api/system", header).status()).as(header).isEqualTo(403);
        }
        for (String header : new String[] {
            "Origin: http://site.invalid", "Origin: http://localhost:8", "Origin: null", "Sec-Fetch-Site: cross-site"
        }) {
            assertThat(send("GET /api/system", own, header).status()).as(header).isEqualTo(403);
        }
        assertThat(send("POST /api/system", own).status()).isEqualTo(405);
    }

    @Test
    void explainsBadRequestsAndItsLimit() {
        assertThat(get("/api/message"))
                .returns(400, Http::status)
                .extracting(Http::body)
                .asString()
                .contains("topic");
        assertThat(get("/api/log?after=x").status()).isEqualTo(400);
        assertThat(get("/api/message?topic=" + "x".repeat(5000)).status()).isEqualTo(400);
        for (int i = 0; i < Taps.MOST_TOPICS; i++) {
            assertThat(get("/api/message?topic=t" + i).status()).isEqualTo(200);
        }
        assertThat(get("/api/message?topic=more").status()).isEqualTo(429);
        assertThat(get("/api/message?topic=t0").status()).isEqualTo(200);
    }

    @Test
    void subscribesOnlyWhileSomeoneAsks() throws IOException {
        server.close();
        server = new MonitorServer(monitor, 0, Duration.ofMillis(300));
        Publisher<String> words = nodes.start("talker").publisher("words", Codec.string());
        awaitBody("/api/system", "\"name\":\"words\"");
        assertThat(monitor.monitoring().snapshot().subscribers()).isEmpty();

        until(() -> words.send("hello") != SendResult.CLOSED
                && get("/api/message?topic=words").body().contains("hello"));

        until(() -> words.send("unheard") == SendResult.NO_SUBSCRIBERS);
    }

    @Test
    void neverMakesAReliablePublisherOfLargeFramesWaitForThePage() {
        Publisher<byte[]> frames = watched(
                nodes.start("camera")
                        .publisher(
                                "frames",
                                Codec.bytes(),
                                options -> options.reliability(Reliability.RELIABLE)
                                        .zeroCopy(true)
                                        .acknowledgeTimeout(Nodes.WAIT)),
                "frames");
        byte[] frame = new byte[8 << 20];
        for (int i = 0; i < 40; i++) {
            assertThat(frames.send(frame)).isEqualTo(SendResult.SENT);
        }
        assertThat(get("/api/message?topic=frames").body())
                .contains("\"size\":8388608")
                .hasSizeLessThan(20_000);

        byte[] larger = new byte[(int) Tap.LARGEST_DECODED + 1];
        until(() -> frames.send(larger) == SendResult.SENT
                && get("/api/message?topic=frames").body().contains("too large"));
    }

    @Test
    void showsTheBytesOfAMessageThatItCannotDecode() {
        Publisher<byte[]> broken = nodes.start("talker")
                .publisher("broken", Codec.of(DataType.of("Absent", "proto"), bytes -> bytes, bytes -> bytes));
        watched(broken, "broken").send(new byte[] {0x5a, 0x5b});
        assertThat(awaitBody("/api/message?topic=broken", "\"size\":2"))
                .contains("5a 5b", "Absent", "cannot be decoded");
    }

    @Test
    void reportsLayersRegistrationsAndTheLog() {
        Ecal talker = nodes.start("talker");
        talker.publisher("words", Codec.string());
        Ecal listener = nodes.start("listener");
        listener.subscriber("words", Codec.string());
        listener.subscriber("wrods", Codec.string());
        awaitBody("/api/system", "\"layers\":[\"ring\"]");
        awaitBody("/api/system", "no publisher");
        awaitBody("/api/registrations?topic=words", "\\\"talker\\\"");

        talker.log().write(LogLevel.WARNING, "long " + "x".repeat(3000));
        assertThat(awaitBody("/api/log?after=0", "long xxx"))
                .contains("warning")
                .hasSizeLessThan(2500);
        assertThat(get("/api/log?after=" + Long.MAX_VALUE).body()).isEqualTo("[]");
    }

    private <T> Publisher<T> watched(Publisher<T> publisher, String topic) {
        get("/api/message?topic=" + topic);
        return connected(publisher, 1);
    }

    private String awaitBody(String target, String part) {
        until(() -> get(target).body().contains(part));
        return get(target).body();
    }

    private Http get(String target) {
        return Http.get(server.url(), target);
    }

    private Http send(String methodAndTarget, String... headers) {
        return Http.send(server.url(), methodAndTarget, headers);
    }
}
