package ecal.bench.suite;

import static ecal.bench.report.Metric.ALLOCATION;
import static ecal.bench.report.Metric.CPU;
import static ecal.bench.report.Metric.MEDIAN;
import static ecal.bench.report.Metric.P99;
import static ecal.bench.report.Metric.RATE;

import ecal.bench.report.Target;
import ecal.bench.suite.Scenario.Kind;
import java.util.List;
import java.util.Locale;

/** The table of scenarios and targets. The first contestant of each is the one that is judged. */
final class Scenarios {
    private static final int KIB = 1 << 10;
    private static final int FRAME = 8 << 20;

    /** Not quite zero: a round's own bookkeeping allocates a few hundred bytes. */
    private static final double NO_GARBAGE = 0.05;

    private static final Contestant JAVA = Contestant.of("eCAL for Java", Program.JAVA);
    private static final Contestant NATIVE = Contestant.of("native eCAL", Program.NATIVE);
    private static final Contestant AERON = Contestant.of("Aeron", Program.AERON);
    private static final Contestant ICEORYX2 = Contestant.of("iceoryx2", Program.ICEORYX2);
    private static final Contestant CACHE_LINE = Contestant.of("cache line", Program.FLOOR);
    private static final Contestant FUTEX =
            Contestant.of("futex", Program.FLOOR).with("wait=futex");
    private static final Contestant JAVA_SMALL =
            Contestant.of("ours at 64 B", Program.JAVA).with("size=64", "copy=true");
    private static final Contestant MIXED = new Contestant("Java with native", Program.JAVA, Program.NATIVE, List.of());

    private Scenarios() {}

    static List<Scenario> all() {
        return List.of(
                polling(new Scenario("poll-64", "Polling, 64 B", Kind.ECHO, 64, JAVA, AERON, ICEORYX2, CACHE_LINE)),
                polling(new Scenario("poll-1k", "Polling, 1 KiB", Kind.ECHO, KIB, JAVA, AERON, ICEORYX2)),
                new Scenario("default", "Default settings, back to back, 64 B", Kind.ECHO, 64, JAVA, NATIVE, FUTEX)
                        .on(2, ofNative(0.1))
                        .on(1, Target.shown(MEDIAN, NATIVE.name())),
                new Scenario("paced", "Default settings, 1 kHz, 64 B", Kind.PACED, 64, JAVA, NATIVE)
                        .onBoth(ofNative(0.9), Target.of(CPU, 1, NATIVE.name())),
                new Scenario(
                                "zero-copy",
                                "Zero copy, small change to 8 MiB",
                                Kind.ECHO,
                                FRAME,
                                JAVA,
                                JAVA_SMALL,
                                NATIVE)
                        .set(Scenario.ZERO_COPY, "true")
                        .onBoth(Target.of(MEDIAN, 1.5, JAVA_SMALL.name())),
                new Scenario("copy", "Copied 8 MiB", Kind.ECHO, FRAME, JAVA, NATIVE).onBoth(ofNative(0.7)),
                new Scenario("throughput", "Reliable throughput, 64 B", Kind.STREAM, 64, JAVA, AERON, ICEORYX2)
                        .with("wait=poll")
                        .on(2, Target.of(RATE, 1, AERON.name())),
                new Scenario("fan-out", "Four 1 ms callbacks on one frame", Kind.FAN_OUT, FRAME, JAVA, NATIVE)
                        .set(Scenario.ZERO_COPY, "true")
                        .onBoth(ofNative(0.4)),
                new Scenario("memory-file", "Memory file with a native peer, 1 KiB", Kind.ECHO, KIB, MIXED, NATIVE)
                        .with("layer=SHM")
                        .onBoth(ofNative(1.1)),
                socket("UDP").onBoth(ofNative(1.1)),
                socket("TCP").onBoth(ofNative(0.5)),
                new Scenario("service", "Service call, 64 B", Kind.CALL, 64, JAVA, NATIVE).onBoth(ofNative(1.1)),
                new Scenario("first-message", "First message", Kind.FIRST_MESSAGE, 64, JAVA, NATIVE)
                        .onBoth(ofNative(0.05)),
                allocation("bytes", "bytes"),
                allocation("struct", "struct views"));
    }

    private static Target ofNative(double factor) {
        return Target.of(MEDIAN, factor, NATIVE.name());
    }

    private static Scenario polling(Scenario scenario) {
        String[] peers = {AERON.name(), ICEORYX2.name()};
        return scenario.with("wait=poll").on(2, Target.of(MEDIAN, 1.1, peers), Target.of(P99, 1.1, peers));
    }

    private static Scenario socket(String layer) {
        String word = layer.toLowerCase(Locale.ROOT);
        Scenario scenario = new Scenario(word, layer + ", 1 KiB", Kind.ECHO, KIB, JAVA, NATIVE).with("layer=" + layer);
        for (String each : List.of("shm", "udp", "tcp")) {
            String enabled = String.valueOf(each.equals(word));
            scenario.set("publisher.layer." + each + ".enable", enabled)
                    .set("subscriber.layer." + each + ".enable", enabled);
        }
        return scenario;
    }

    private static Scenario allocation(String codec, String title) {
        return new Scenario("garbage-" + codec, "Allocation per message, " + title, Kind.ALLOCATION, 64, JAVA)
                .with("codec=" + codec, "allocation=true")
                .onBoth(Target.of(ALLOCATION, NO_GARBAGE));
    }
}
