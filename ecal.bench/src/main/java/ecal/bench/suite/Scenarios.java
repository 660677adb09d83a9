package ecal.bench.suite;

import static ecal.bench.report.Metric.ALLOCATION;
import static ecal.bench.report.Metric.CPU;
import static ecal.bench.report.Metric.LOAD;
import static ecal.bench.report.Metric.MEDIAN;
import static ecal.bench.report.Metric.P99;
import static ecal.bench.report.Metric.RATE;

import ecal.bench.report.Target;
import ecal.bench.suite.Scenario.Kind;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The table of scenarios and targets. The first contestant of each is the one that is judged. */
final class Scenarios {
    private static final int KIB = 1 << 10;
    private static final int FRAME = 8 << 20;

    /** Not quite zero: a round's own bookkeeping allocates a few hundred bytes. */
    private static final double NO_GARBAGE = 0.05;

    private static final Contestant JAVA = Contestant.of("eCAL for Java", Program.JAVA);
    private static final Contestant DISPATCHED = JAVA.with("wait=dispatcher");
    private static final Contestant CALLBACK = Contestant.of("our plain callback", Program.JAVA);
    private static final Contestant OUR_TCP = Contestant.of("our TCP row", Program.JAVA);
    private static final Contestant AERON_UDP =
            Contestant.of("Aeron over UDP, spinning", Program.AERON).with("link=udp");
    private static final Contestant NATIVE = Contestant.of("native eCAL", Program.NATIVE);
    private static final Contestant AERON =
            Contestant.of("Aeron", Program.AERON).with("term_mib=64");
    private static final Contestant AERON_SHORT =
            Contestant.of("Aeron, 8 MiB terms", Program.AERON).with("term_mib=8");
    private static final Contestant NATIVE_IN_PLACE =
            Contestant.of("native eCAL, written in place", Program.NATIVE).with("zero_copy=true", "full=true");
    private static final Contestant NATIVE_COPYING =
            Contestant.of("native eCAL, copying", Program.NATIVE).with("zero_copy=false");
    private static final Contestant NATIVE_TO_JAVA =
            new Contestant("native to Java", Program.NATIVE, Program.JAVA, List.of("layer=SHM"));
    private static final Contestant ICEORYX2 = Contestant.of("iceoryx2", Program.ICEORYX2);
    private static final Contestant CACHE_LINE = Contestant.of("cache line", Program.FLOOR);
    private static final Contestant FUTEX =
            Contestant.of("futex", Program.FLOOR).with("wait=futex");
    private static final Contestant JAVA_SMALL =
            Contestant.of("ours at 64 B", Program.JAVA).with("size=64", "copy=true");
    private static final Contestant MIXED = new Contestant("Java with native", Program.JAVA, Program.NATIVE, List.of());

    private Scenarios() {}

    static List<Scenario> all() {
        return Stream.of(everyday(), spinning(), large(), others())
                .flatMap(List::stream)
                .toList();
    }

    private static List<Scenario> everyday() {
        return List.of(
                new Scenario("cold", "Fresh JVMs, 100 Hz, 64 B", Kind.COLD, 64, JAVA, NATIVE)
                        .withDefaultJvm()
                        .on(2, ofNative(0.95), Target.of(P99, 1.5, NATIVE.name())),
                new Scenario(
                                "cold-first",
                                "A fresh JVM's first message, from send to callback",
                                Kind.COLD_FIRST,
                                64,
                                JAVA,
                                NATIVE)
                        .withDefaultJvm()
                        .on(2, Target.of(MEDIAN, 1000)),
                new Scenario("paced", "Default settings, 1 kHz, 64 B", Kind.PACED, 64, JAVA, NATIVE)
                        .onBoth(ofNative(0.9), Target.of(CPU, 1, NATIVE.name())),
                predictive("predictive-1k", "Predictive, 1 kHz, 64 B", Kind.PACED, JAVA)
                        .on(2, ofNative(0.1), Target.of(LOAD, 10)),
                predictive("predictive-100", "Predictive, 100 Hz, 64 B", Kind.SLOW, JAVA)
                        .on(2, ofNative(0.25), Target.of(LOAD, 2)),
                predictive("predictive-native", "Predictive, native publisher, 1 kHz, 64 B", Kind.PACED, NATIVE_TO_JAVA)
                        .on(2, ofNative(1), Target.of(LOAD, 10)),
                new Scenario("dispatcher", "Dispatcher, 1 kHz, 64 B", Kind.PACED, 64, DISPATCHED, CALLBACK)
                        .onBoth(Target.of(MEDIAN, 1.1, CALLBACK.name())),
                new Scenario("dispatcher-busy", "Dispatcher, back to back, 64 B", Kind.ECHO, 64, DISPATCHED, CALLBACK)
                        .onBoth(Target.of(MEDIAN, 1.1, CALLBACK.name())),
                new Scenario("default", "Default settings, back to back, 64 B", Kind.ECHO, 64, JAVA, NATIVE, FUTEX)
                        .on(2, ofNative(0.1))
                        .on(1, Target.shown(MEDIAN, NATIVE.name())),
                onDefaultJvm("bytes", "Fresh JVMs, byte[] of 1 MiB at 1 kHz", Kind.GROWING_HEAP, KIB * KIB)
                        .on(2, Target.shown(MEDIAN, NATIVE.name()), Target.of(P99, 3, NATIVE.name())),
                onDefaultJvm("protobuf", "Default JVM, protobuf of 1 KiB at 1 kHz", Kind.PACED, KIB)
                        .on(2, Target.shown(MEDIAN, NATIVE.name()), Target.shown(P99, NATIVE.name())));
    }

    private static List<Scenario> spinning() {
        return List.of(
                polling(new Scenario(
                        "poll-64", "Polling, 64 B", Kind.ECHO, 64, JAVA, AERON, AERON_SHORT, ICEORYX2, CACHE_LINE)),
                polling(new Scenario("poll-1k", "Polling, 1 KiB", Kind.ECHO, KIB, JAVA, AERON, AERON_SHORT, ICEORYX2)),
                new Scenario(
                                "poll-mixed",
                                "Polling, 64 B, beside other layers and codecs",
                                Kind.ECHO,
                                64,
                                JAVA,
                                AERON_SHORT)
                        .with("wait=poll", "medley=true")
                        .on(2, Target.shown(MEDIAN, AERON_SHORT.name())),
                new Scenario(
                                "throughput",
                                "Reliable throughput, 64 B",
                                Kind.STREAM,
                                64,
                                JAVA,
                                AERON,
                                AERON_SHORT,
                                ICEORYX2)
                        .with("wait=poll")
                        .on(2, Target.of(RATE, 1.2, AERON.name(), AERON_SHORT.name())));
    }

    private static List<Scenario> large() {
        return List.of(
                new Scenario(
                                "zero-copy",
                                "Zero copy, small change to 8 MiB",
                                Kind.ECHO,
                                FRAME,
                                JAVA,
                                JAVA_SMALL,
                                NATIVE,
                                ICEORYX2.with("changes=true"))
                        .set(Scenario.ZERO_COPY, "true")
                        .onBoth(Target.of(MEDIAN, 1.5, JAVA_SMALL.name())),
                new Scenario("copy", "Copied 8 MiB", Kind.ECHO, FRAME, JAVA, NATIVE, NATIVE_IN_PLACE, ICEORYX2)
                        .onBoth(ofNative(0.7), Target.shown(MEDIAN, NATIVE_IN_PLACE.name(), ICEORYX2.name())),
                new Scenario(
                                "fan-out",
                                "Four 1 ms callbacks on one frame",
                                Kind.FAN_OUT,
                                FRAME,
                                JAVA,
                                NATIVE,
                                NATIVE_COPYING)
                        .set(Scenario.ZERO_COPY, "true")
                        .onBoth(Target.of(MEDIAN, 0.4, NATIVE.name(), NATIVE_COPYING.name())));
    }

    private static List<Scenario> others() {
        return List.of(
                new Scenario("memory-file", "Memory file with a native peer, 1 KiB", Kind.ECHO, KIB, MIXED, NATIVE)
                        .with("layer=SHM")
                        .onBoth(ofNative(1.1)),
                socket("udp", "UDP", "UDP", JAVA, NATIVE).onBoth(ofNative(1)),
                socket("tcp", "TCP", "TCP", JAVA, NATIVE).onBoth(ofNative(0.5)),
                socket("peers", "Peer link", "TCP", JAVA.with("link=peer"), OUR_TCP, AERON_UDP)
                        .on(2, Target.of(MEDIAN, 1, OUR_TCP.name()), Target.shown(MEDIAN, AERON_UDP.name()))
                        .on(1, Target.of(MEDIAN, 1, OUR_TCP.name())),
                socket("tls", "Peer link with TLS", "TCP", JAVA.with("link=tls"), OUR_TCP)
                        .onBoth(Target.shown(MEDIAN, OUR_TCP.name())),
                new Scenario("service", "Service call, 64 B", Kind.CALL, 64, JAVA, NATIVE).onBoth(ofNative(1.1)),
                new Scenario("first-message", "First message", Kind.FIRST_MESSAGE, 64, JAVA, NATIVE)
                        .onBoth(ofNative(0.05)),
                allocation("bytes", "segment", "bytes", 64),
                allocation("dispatcher", "segment", "bytes through a dispatcher", 64)
                        .with("wait=dispatcher"),
                allocation("struct", "struct", "struct views", 64),
                allocation("image", "image", "loaned frames of 300 KiB", 640 * 480));
    }

    private static Scenario predictive(String name, String title, Kind kind, Contestant ours) {
        return new Scenario(name, title, kind, 64, ours, NATIVE).with("wait=predictive");
    }

    /** The native worker sends as many raw bytes, and so does less work. */
    private static Scenario onDefaultJvm(String codec, String title, Kind kind, int size) {
        return new Scenario(codec, title, kind, size, JAVA, NATIVE)
                .with("codec=" + codec)
                .withDefaultJvm();
    }

    private static Target ofNative(double factor) {
        return Target.of(MEDIAN, factor, NATIVE.name());
    }

    private static Scenario polling(Scenario scenario) {
        String[] peers = {AERON.name(), AERON_SHORT.name(), ICEORYX2.name()};
        return scenario.with("wait=poll").on(2, Target.of(MEDIAN, 0.95, peers), Target.of(P99, 0.95, peers));
    }

    private static Scenario socket(String name, String title, String layer, Contestant... contestants) {
        String word = layer.toLowerCase(Locale.ROOT);
        Scenario scenario = new Scenario(name, title + ", 1 KiB", Kind.ECHO, KIB, contestants).with("layer=" + layer);
        for (String each : List.of("shm", "udp", "tcp")) {
            String enabled = String.valueOf(each.equals(word));
            scenario.set("publisher.layer." + each + ".enable", enabled)
                    .set("subscriber.layer." + each + ".enable", enabled);
        }
        return scenario;
    }

    private static Scenario allocation(String name, String codec, String title, int size) {
        return new Scenario("garbage-" + name, "Allocation per message, " + title, Kind.ALLOCATION, size, JAVA)
                .with("codec=" + codec, "allocation=true")
                .onBoth(Target.of(ALLOCATION, NO_GARBAGE));
    }
}
