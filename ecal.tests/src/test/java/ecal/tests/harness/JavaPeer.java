package ecal.tests.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.api.config.Reliability;
import ecal.api.core.Layer;
import ecal.api.pubsub.SendResult;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A Java node in a process of its own. Each message is the {@link Pattern} whose seed is the message's clock. */
public final class JavaPeer implements AutoCloseable {
    private static final String REPLY = "reply ";

    private final Child process;

    /** What a subscriber has seen. Faulty messages are damaged, repeated or out of order; the layer is the last one's. */
    public record Tally(long received, long dropped, long faulty, long lastClock, Layer layer, int publishers) {}

    /** Starts a JVM whose main class is {@link NodeProgram}. */
    public JavaPeer(Jvm jvm) {
        process = jvm.start();
    }

    public Child process() {
        return process;
    }

    public void publish(String topic, Reliability reliability) {
        ask("publish", topic, reliability);
    }

    /** Subscribes with these layers alone, or without any with the default ones. */
    public void subscribe(String topic, Layer... layers) {
        ask("subscribe", topic + Stream.of(layers).map(layer -> " " + layer).collect(Collectors.joining()));
    }

    public void awaitSubscribers(String topic, int count) {
        assertThat(ask("await", topic, count))
                .as("%d subscribers of %s in %s", count, topic, process)
                .isEqualTo("true");
    }

    public int subscriberCount(String topic) {
        return Integer.parseInt(ask("subscribers", topic));
    }

    /** Returns how many of the messages were sent. */
    public int send(String topic, int count, int size, Duration pause) {
        return Integer.parseInt(ask("send", topic, count, size, pause.toNanos()));
    }

    public SendResult sendAcknowledged(String topic, Duration timeout) {
        return SendResult.valueOf(ask("acknowledged", topic, timeout.toMillis()));
    }

    public Tally tally(String topic) {
        String[] words = ask("tally", topic).split(" ", -1);
        return new Tally(
                Long.parseLong(words[0]),
                Long.parseLong(words[1]),
                Long.parseLong(words[2]),
                Long.parseLong(words[3]),
                Layer.valueOf(words[4]),
                Integer.parseInt(words[5]));
    }

    /** The tally once the message with this clock has arrived. */
    public Tally awaitClock(String topic, long clock) {
        return await().atMost(Child.PATIENCE)
                .pollInterval(Duration.ofMillis(10))
                .until(() -> tally(topic), tally -> tally.lastClock() >= clock);
    }

    /** Offers a service with the method {@code echo}. */
    public void serve(String service) {
        ask("serve", service);
    }

    /** Calls {@code echo} with one word, and returns the server's host name and its response, or else the error. */
    public String call(String service, String word) {
        return ask("call", service, word);
    }

    public void log(String word) {
        ask("log", word);
    }

    /** From now on, prints each log entry as the prefix, the host name and the message. */
    public void printLog(String prefix) {
        ask("listen", prefix);
    }

    /** Whether a TCP connection from this peer to a port of a host is accepted and kept open. */
    public boolean canConnect(Host host, int port) {
        return Boolean.parseBoolean(ask("probe", host.address(), port));
    }

    /** Keeps the heap full for half a second. */
    public void fillHeap() {
        ask("fill", 500);
    }

    /** Takes every free file descriptor, or gives them back. */
    public void hoardDescriptors(boolean all) {
        ask("hoard", all);
    }

    /** What the node has reported to its error handler so far. */
    public List<String> problems() {
        return process.lines().stream()
                .filter(line -> line.startsWith("problem "))
                .toList();
    }

    @Override
    public void close() {
        try (process) {
            process.closeInput();
            process.awaitExit();
        }
    }

    private String ask(Object... words) {
        String line = Stream.of(words).map(String::valueOf).collect(Collectors.joining(" "));
        return process.ask(line, answer -> answer.startsWith(REPLY), Child.PATIENCE.multipliedBy(2))
                .substring(REPLY.length());
    }
}
