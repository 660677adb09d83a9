package ecal.tools.topic;

import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.tools.cli.Content;
import ecal.tools.cli.Count;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Seconds;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import ecal.tools.payload.Types;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "pub",
        description = "Publish text, a file, or JSON as the protobuf or struct type that the topic's peers announce.",
        footer = {
            "  ecal topic pub hello 'Good morning'",
            "  ecal topic pub person '{\"id\": 7, \"name\": \"Ada\"}' -n 0 --rate 10",
            "  ecal topic pub blob --file frame.bin"
        })
final class TopicPub extends DataCommand {
    /** Nothing acknowledges a datagram, and a reader may still be opening our files. */
    private static final Duration LINGER = Duration.ofMillis(200);

    @Parameters(index = "0", paramLabel = "TOPIC", description = "The topic's name.")
    String topic = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "MESSAGE", description = "Text, or JSON for a typed topic.")
    @Nullable
    String message;

    @Mixin
    Content content = new Content();

    @Option(names = "--text", description = "Publish as text, whatever the peers announce.")
    boolean text;

    @Option(
            names = {"-n", "--count"},
            paramLabel = "N",
            converter = Count.class,
            description = "Send N times (default: once); 0 goes on until Ctrl-C.")
    long count = 1;

    @Option(names = "--rate", paramLabel = "HZ", description = "Messages per second (default: 1).")
    double rate = 1;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "How long to wait for a subscriber (default: 5); 0 sends without one.")
    Duration timeout = Duration.ofSeconds(5);

    private long confirmed;

    @Override
    public void run() {
        if (!(rate >= 1e-6 && rate <= 1e9)) {
            throw new Failure(Failure.USAGE, "--rate takes 0.000001 to 1000000000 messages per second");
        }
        Function<DataType, byte[]> encoder = content.load(message);
        try (Session session = joinToFinish(configuration().shutdownGrace())) {
            session.pause(session.discoveryTime());
            if (!timeout.isZero() && subscribers(session).isEmpty() && !awaitSubscriber(session)) {
                session.absence("subscriber of", topic, Snapshot::subscribers).ifPresent(sentence -> {
                    throw new Failure(Failure.NOT_FOUND, sentence + " (--timeout 0 sends anyway)");
                });
            }
            DataType type = text ? Codec.string().type() : typeOfPeers(session);
            byte[] payload = encoder.apply(type);
            Publisher<MemorySegment> publisher = session.ecal().publisher(topic, Codec.segment(type));
            boolean connected = session.await(
                    timeout,
                    () -> timeout.isZero()
                            || publisher.subscriberCount()
                                    >= subscribers(session).size());
            if (!connected) {
                if (publisher.subscriberCount() == 0) {
                    throw new Failure(Failure.TIMED_OUT, "no subscriber connected in time; 'ecal doctor' may say why");
                }
                Terminal.note("some subscribers did not connect; 'ecal doctor' may say why");
            }
            long sent = send(session, publisher, payload);
            if (json) {
                Terminal.printJson(Json.object(
                        "topic", topic, "type", Types.describe(type), "size", payload.length, "sent", sent));
            } else {
                Terminal.note("sent " + sent + " x " + payload.length + " bytes"
                        + (type.isUnspecified() ? "" : " of " + type));
            }
            if (!connected || (sent < count && !timeout.isZero()) || confirmed < sent) {
                throw new Failure(
                        Failure.INCOMPLETE,
                        sent < count
                                ? "only " + sent + " of " + count + " messages reached a subscriber"
                                : "not every subscriber is known to have got every message");
            }
        }
    }

    /** A bridge or recorder with a glob subscribes only once there is a publisher. One without a type offends nobody. */
    private boolean awaitSubscriber(Session session) {
        try (Publisher<byte[]> _ = session.ecal().publisher(topic, Codec.bytes())) {
            return session.await(timeout, () -> !subscribers(session).isEmpty());
        }
    }

    private List<TopicInfo> subscribers(Session session) {
        return session.named(topic, Snapshot::subscribers);
    }

    private DataType typeOfPeers(Session session) {
        List<DataType> types = TopicCommand.types(session.named(topic, TopicCommand::ends));
        if (types.isEmpty()) {
            return message == null ? DataType.NONE : Codec.string().type();
        }
        if (!types.stream().allMatch(type -> Types.agree(type, types.getFirst()))) {
            throw new Failure(Failure.FAILED, "the peers disagree on the type: " + types + "; see 'ecal topic info'");
        }
        return types.getFirst();
    }

    private long send(Session session, Publisher<MemorySegment> publisher, byte[] payload) {
        long start = System.nanoTime();
        long sent = 0;
        for (long i = 0; count == 0 || i < count; i++) {
            long early = (long) (i * 1e9 / rate) - (System.nanoTime() - start);
            if (session.ecal().awaitShutdown(Duration.ofNanos(Math.max(0, early)))) {
                break;
            }
            SendResult result = publisher.send(MemorySegment.ofArray(payload));
            if (result == SendResult.TIMED_OUT) {
                throw new Failure(Failure.TIMED_OUT, "a subscriber had no room for message " + (i + 1));
            }
            sent += result.wasSent() ? 1 : 0;
            confirmed += result == SendResult.SENT ? 1 : 0;
        }
        session.ecal().awaitShutdown(LINGER);
        return sent;
    }
}
