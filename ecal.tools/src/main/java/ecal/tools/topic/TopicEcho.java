package ecal.tools.topic;

import ecal.api.core.DataType;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.tools.cli.Display;
import ecal.tools.cli.Session;
import ecal.tools.payload.Decoded;
import ecal.tools.payload.Json;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "echo",
        description = "Print a topic's messages: text as it is, protobuf and structs as JSON, the rest as hex.",
        footer = {"  ecal topic echo person", "  ecal topic echo person -n 1 --timeout 5 --json | jq .value.name"})
final class TopicEcho extends TopicFollower {
    private static final int REMEMBERED_TYPES = 16;

    @Mixin
    Display display = new Display();

    private final Map<DataType, Function<MemorySegment, Decoded>> readers = new HashMap<>();

    /** Prints from a copy, so that a slow terminal does not hold a publisher's buffer. */
    @Override
    boolean step(Session session, Subscriber<MemorySegment> subscriber) {
        List<Sample<MemorySegment>> taken = new ArrayList<>();
        subscriber.poll(Duration.ofMillis(50), sample -> taken.add(sample.copy()));
        taken.forEach(this::print);
        return !taken.isEmpty();
    }

    private void print(Sample<MemorySegment> sample) {
        if (readers.size() > REMEMBERED_TYPES) {
            readers.clear();
        }
        Decoded decoded =
                readers.computeIfAbsent(sample.type(), display::reader).apply(sample.payload());
        if (json) {
            Display.printJson(
                    Json.object(
                            "topic",
                            topic,
                            "publisher",
                            describe(sample.publisher()),
                            "time_us",
                            sample.timeMicros(),
                            "clock",
                            sample.clock(),
                            "layer",
                            word(sample.layer()),
                            "size",
                            sample.payload().byteSize()),
                    decoded);
        } else {
            display.print(decoded);
        }
    }
}
