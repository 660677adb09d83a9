package ecal.api.internal.registration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.config.Configuration;
import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.core.ProcessState;
import ecal.api.core.Stats;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.internal.registration.TopicFigures.Latency;
import ecal.api.internal.registration.TopicRegistration.LayerEntry;
import ecal.api.spi.DataTypeFormat;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeAddress;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SampleFormatTest {
    private static final Limits LIMITS = Configuration.defaults().limits();

    private static Announcement decode(byte[] sample) throws MalformedException {
        return SampleFormat.decode(ByteBuffer.wrap(sample), LIMITS);
    }

    private static Announcement anyAnnouncement(Random random) {
        Origin origin =
                new Origin("/opt/ü", "unit" + random.nextInt(), "domain", new NodeAddress(random.nextLong() | 1, 0));
        Role role = Role.values()[random.nextInt(3)];
        if (role == Role.PROCESS) {
            return anyProcess(random, origin);
        }
        List<LayerEntry> layers = new ArrayList<>();
        List<Pairing> pairings = new ArrayList<>();
        for (Layer layer : List.of(Layer.SHM, Layer.UDP, Layer.TCP, Layer.RING, Layer.IN_PROCESS)) {
            if (random.nextBoolean()) {
                List<String> files = Collections.nCopies(random.nextInt(3), "file" + random.nextInt());
                int port = layer == Layer.TCP ? random.nextInt(65_536) : 0;
                layers.add(new LayerEntry(
                        new LayerOffer(layer, files, port, random.nextLong()),
                        random.nextBoolean(),
                        random.nextBoolean()));
                pairings.add(new Pairing(
                        random.nextLong(),
                        layer,
                        random.nextLong(),
                        random.nextLong(-1, 3),
                        random.nextLong(),
                        random.nextBoolean(),
                        random.nextInt(99)));
            }
        }
        byte[] descriptor = new byte[random.nextInt(200)];
        random.nextBytes(descriptor);
        Latency latency = new Latency(random.nextLong(), random.nextDouble(), 1, 2, 3, 4);
        TopicFigures figures = new TopicFigures(
                random.nextInt(),
                1,
                2,
                3,
                random.nextLong(),
                random.nextLong(),
                random.nextInt(),
                latency,
                anyStats(random),
                random.nextBoolean());
        return new Announcement(
                new TopicRegistration(
                        role,
                        new EntityId(random.nextLong(), random.nextInt(), "host"),
                        origin,
                        "topic ü",
                        DataType.of("name", "encoding", descriptor),
                        layers,
                        figures,
                        new Handshake(
                                random.nextLong(),
                                random.nextBoolean(),
                                random.nextInt(9),
                                random.nextInt(9),
                                Map.of(1, DataType.of("Metres", "text"), 2, DataType.NONE),
                                pairings,
                                Map.of(random.nextLong(), "another typü")),
                        Map.of("place", "ü" + random.nextInt(), "empty", "")),
                random.nextBoolean());
    }

    @Property(seed = "5", tries = 300)
    void announcementsRoundTrip(@ForAll Random random) throws MalformedException {
        Announcement announcement = anyAnnouncement(random);
        assertThat(decode(SampleFormat.encode(announcement))).isEqualTo(announcement);
    }

    @Property(seed = "6", tries = 2000)
    void aDamagedSampleIsMalformedOrHasAnIdentity(@ForAll Random random) {
        byte[] sample = SampleFormat.encode(anyAnnouncement(random));
        for (int i = random.nextInt(3); i >= 0; i--) {
            sample[random.nextInt(sample.length)] = (byte) random.nextInt();
        }
        try {
            Announcement decoded =
                    decode(random.nextInt(8) == 0 ? Arrays.copyOf(sample, random.nextInt(sample.length)) : sample);
            if (decoded != null && decoded.registration() instanceof TopicRegistration topic) {
                assertThat(topic.name()).isNotEmpty();
            }
        } catch (MalformedException e) {
            assertThat(e.getMessage()).isNotBlank();
        }
    }

    private static WireWriter topic() {
        return new WireWriter().string(2, "host").entityNumber(6, 9).string(7, "t");
    }

    private static TopicRegistration decodeSubscriber(WireWriter topic) throws MalformedException {
        return (TopicRegistration)
                decode(new WireWriter().number(1, 3).message(5, topic).toBytes())
                        .registration();
    }

    @Test
    void typeComesFromTheOldFieldsOnlyIfTheNewOneIsMissing() throws MalformedException {
        WireWriter topic = new WireWriter()
                .entityNumber(6, 1)
                .string(7, "topic")
                .string(9, "base:std::string")
                .bytes(10, new byte[] {1});
        assertThat(typeOf(topic)).isEqualTo(DataType.of("std::string", "base", new byte[] {1}));

        topic.message(30, DataTypeFormat.encode(DataType.of("Frame", "raw")));
        assertThat(typeOf(topic)).isEqualTo(DataType.of("Frame", "raw"));
    }

    private static DataType typeOf(WireWriter topic) throws MalformedException {
        return TopicFormat.decode(Role.PUBLISHER, new WireReader(ByteBuffer.wrap(topic.toBytes())), LIMITS)
                .type();
    }

    @Test
    void whatIsUnknownIsSkipped() throws MalformedException {
        TopicRegistration decoded = decodeSubscriber(
                topic().string(999, "new").string(1000, "someone else's").message(12, new WireWriter().number(1, 42)));
        assertThat(decoded.origin().isJava()).isFalse();
        assertThat(decoded.layers()).isEmpty();
        assertThat(decode(new WireWriter().number(1, 77).toBytes())).isNull();
    }

    @Test
    void aLayerBelowVersionTwoIsEnabled() throws MalformedException {
        TopicRegistration decoded = decodeSubscriber(
                topic().message(12, new WireWriter().number(1, 1).number(2, 1))
                        .message(12, new WireWriter().number(1, 4).number(2, 2)));
        assertThat(decoded.offer(Layer.UDP)).isNotNull();
        assertThat(decoded.offer(Layer.SHM)).isNull();
    }

    @Test
    void attributesAreBounded() throws MalformedException {
        WireWriter topic = topic();
        for (int i = 0; i < 64; i++) {
            topic.message(27, new WireWriter().string(1, "name" + i));
        }
        assertThat(decodeSubscriber(topic).attributes()).hasSize(64).containsEntry("name7", "");
        assertThatThrownBy(() -> decodeSubscriber(topic.message(27, new WireWriter())))
                .hasMessageContaining("more than 64 attributes");
        assertThatThrownBy(() -> decodeSubscriber(topic().message(27, new WireWriter().string(2, "x".repeat(1025)))))
                .hasMessageContaining("limit is 1024");
    }

    @Test
    void missingAndOversizedFieldsAreMalformed() {
        assertThatThrownBy(() -> decodeSubscriber(new WireWriter().string(7, "t")))
                .hasMessageContaining("id or name");
        assertThatThrownBy(() -> decodeSubscriber(topic().string(7, "x".repeat(1025))))
                .hasMessageContaining("limit is 1024");
        assertThatThrownBy(() -> decode(new WireWriter().number(1, 2).toBytes()))
                .hasMessageContaining("lacks the entity");
    }

    private static Stats anyStats(Random random) {
        Duration time = Duration.ofNanos(random.nextLong());
        Optional<Stats.Percentiles> times =
                Optional.of(new Stats.Percentiles(time, Duration.ZERO, time.negated(), Duration.ofDays(1)));
        return random.nextBoolean()
                ? null
                : new Stats(
                        random.nextInt(9),
                        2,
                        Map.of("SENT", 3L, "CLOSED", 0L),
                        4,
                        5,
                        time.abs(),
                        times,
                        times.filter(_ -> random.nextBoolean()));
    }

    private static Announcement anyProcess(Random random, Origin origin) {
        ProcessState state =
                new ProcessState(ProcessState.Severity.values()[random.nextInt(5)], random.nextInt(6), "info");
        EntityId id = new EntityId(origin.node(), random.nextInt(), "host");
        return new Announcement(
                new ProcessRegistration(id, origin, "run it", state, "v1", "ecal.yaml"), random.nextBoolean());
    }
}
