package ecal.tools.topic;

import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.tools.cli.Display;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Session;
import ecal.tools.payload.Decoded;
import ecal.tools.payload.FieldPath;
import ecal.tools.payload.Json;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "echo",
        description = "Print a topic's messages: text as it is, protobuf and structs as JSON, the rest as hex.",
        footer = {
            "  ecal topic echo person",
            "  ecal topic echo person --field dog.name",
            "  ecal topic echo person -n 1 --timeout 5 --json | jq .value.name"
        })
final class TopicEcho extends TopicFollower {

    @Mixin
    Display display = new Display();

    @Option(
            names = "--field",
            paramLabel = "PATH",
            description = "Print only this part of each message, such as pose.points[0].x.")
    @Nullable
    String field;

    @Override
    void prepare(Session session, Subscriber<MemorySegment> subscriber) {
        try {
            display.select(field == null ? FieldPath.WHOLE : FieldPath.parse(field));
        } catch (IllegalArgumentException e) {
            throw new Failure(Failure.USAGE, "--field: " + e.getMessage());
        }
    }

    /** Prints from a copy, so that a slow terminal does not hold a publisher's buffer. */
    @Override
    boolean step(Session session, Subscriber<MemorySegment> subscriber) {
        List<Sample<MemorySegment>> taken = new ArrayList<>();
        subscriber.poll(Duration.ofMillis(50), sample -> taken.add(sample.copy()));
        taken.forEach(this::print);
        return !taken.isEmpty();
    }

    private void print(Sample<MemorySegment> sample) {
        Decoded decoded = display.decode(sample.type(), sample.payload(), json);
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
            display.print("", decoded);
        }
    }
}
