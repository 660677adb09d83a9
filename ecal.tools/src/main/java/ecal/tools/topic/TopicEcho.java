package ecal.tools.topic;

import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.tools.cli.Display;
import ecal.tools.cli.Session;
import ecal.tools.payload.Decoded;
import ecal.tools.payload.Json;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "echo",
        description = "Print a topic's messages: text as it is, protobuf and structs as JSON, the rest as hex.",
        footer = {"  ecal topic echo person", "  ecal topic echo person -n 1 --timeout 5 --json | jq .value.name"})
final class TopicEcho extends TopicFollower {

    @Mixin
    Display display = new Display();

    /** Prints from a copy, so that a slow terminal does not hold a publisher's buffer. */
    @Override
    boolean step(Session session, Subscriber<MemorySegment> subscriber) {
        List<Sample<MemorySegment>> taken = new ArrayList<>();
        subscriber.poll(Duration.ofMillis(50), sample -> taken.add(sample.copy()));
        taken.forEach(this::print);
        return !taken.isEmpty();
    }

    private void print(Sample<MemorySegment> sample) {
        Decoded decoded = display.decode(sample.type(), sample.payload());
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
