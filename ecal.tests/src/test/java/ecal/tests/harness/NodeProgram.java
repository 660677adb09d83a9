package ecal.tests.harness;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.core.LogLevel;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.service.Call;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Response;
import java.io.BufferedReader;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The process behind a {@link JavaPeer}: a node that obeys one command per line, until its input ends. */
public final class NodeProgram {
    private static final Duration WAIT = Duration.ofSeconds(20);
    private static final int PROBE_MILLIS = 500;
    private static final Method<String, String> ECHO = Method.of("echo", Codec.string(), Codec.string());

    private final Ecal ecal;
    private final List<FileOutputStream> hoard = new ArrayList<>();
    private final Map<String, Source> sources = new HashMap<>();
    private final Map<String, Sink> sinks = new HashMap<>();

    private NodeProgram(Ecal ecal) {
        this.ecal = ecal;
    }

    public static void main(String[] arguments) throws IOException {
        try (Ecal ecal = Ecal.initialize("java peer");
                BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))) {
            ecal.onError(problem -> System.out.println("problem " + problem.getMessage()));
            NodeProgram program = new NodeProgram(ecal);
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                System.out.println("reply " + program.obey(line.split(" ", -1)));
            }
        }
    }

    private Object obey(String[] words) {
        String topic = words[1];
        return switch (words[0]) {
            case "publish" -> {
                Reliability reliability = Reliability.valueOf(words[2]);
                sources.put(topic, new Source(ecal.publisher(topic, Codec.bytes(), o -> o.reliability(reliability))));
                yield true;
            }
            case "subscribe" -> {
                List<Layer> layers =
                        Stream.of(words).skip(2).map(Layer::valueOf).toList();
                sinks.put(
                        topic,
                        new Sink(ecal.subscriber(topic, Codec.bytes(), layers.isEmpty() ? o -> o : only(layers))));
                yield true;
            }
            case "await" -> sources.get(topic).publisher.awaitSubscribers(Integer.parseInt(words[2]), WAIT);
            case "subscribers" -> sources.get(topic).publisher.subscriberCount();
            case "send" ->
                sources.get(topic)
                        .send(Integer.parseInt(words[2]), Integer.parseInt(words[3]), Long.parseLong(words[4]));
            case "acknowledged" -> sources.get(topic).sendAcknowledged(Duration.ofMillis(Long.parseLong(words[2])));
            case "tally" -> sinks.get(topic).tally();
            case "serve" -> ecal.server(words[1]).method(ECHO, Call::request).isOpen();
            case "call" -> call(words[1], words[2]);
            case "log" -> {
                ecal.log().write(LogLevel.INFO, words[1]);
                yield true;
            }
            case "listen" -> {
                ecal.log()
                        .onEntry(
                                entry -> System.out.println(words[1] + " " + entry.hostName() + " " + entry.message()));
                yield true;
            }
            case "fill" -> {
                FullHeap.hold(Duration.ofMillis(Long.parseLong(words[1])));
                yield true;
            }
            case "hoard" -> hoardDescriptors(Boolean.parseBoolean(words[1]));
            case "probe" -> keepsConnection(words[1], Integer.parseInt(words[2]));
            default -> throw new IllegalArgumentException("Unknown command " + words[0]);
        };
    }

    /** Enables these layers of a subscriber and disables the others. */
    public static UnaryOperator<SubscriberOptions> only(List<Layer> layers) {
        return options -> {
            SubscriberOptions result = options;
            for (Layer layer : Layer.values()) {
                result = result.layer(layer, layers.contains(layer));
            }
            return result;
        };
    }

    private int hoardDescriptors(boolean all) {
        try {
            while (!all && !hoard.isEmpty()) {
                hoard.removeLast().close();
            }
            while (all) {
                hoard.add(new FileOutputStream("/dev/null"));
            }
        } catch (IOException _) {
            // There are no more.
        }
        return hoard.size();
    }

    private String call(String service, String request) {
        try (Client client = ecal.client(service)) {
            client.awaitServers(1, WAIT);
            Response<String> response = client.call(ECHO, request);
            return response.isExecuted() ? response.server().hostName() + " " + response.value() : response.error();
        }
    }

    private static boolean keepsConnection(String address, int port) {
        try (Socket socket = new Socket(InetAddress.ofLiteral(address), port)) {
            socket.setSoTimeout(PROBE_MILLIS);
            return socket.getInputStream().read() >= 0;
        } catch (IOException e) {
            return e instanceof SocketTimeoutException;
        }
    }

    private static final class Source {
        private final Publisher<byte[]> publisher;
        private long sent;

        Source(Publisher<byte[]> publisher) {
            this.publisher = publisher;
        }

        SendResult sendAcknowledged(Duration timeout) {
            return publisher.send(Pattern.of(8, ++sent), SendOptions.defaults().acknowledgeTimeout(timeout));
        }

        long send(int count, int size, long pauseNanos) {
            long before = sent;
            for (int i = 0; i < count; i++) {
                try {
                    sent += publisher.send(Pattern.of(size, sent + 1)).wasSent() ? 1 : 0;
                } catch (EcalException e) {
                    System.out.println("problem " + e.getMessage());
                }
                LockSupport.parkNanos(pauseNanos);
            }
            return sent - before;
        }
    }

    private static final class Sink {
        private final Subscriber<byte[]> subscriber;
        private long received;
        private long faulty;
        private long lastClock;
        private Layer layer = Layer.IN_PROCESS;

        Sink(Subscriber<byte[]> subscriber) {
            this.subscriber = subscriber;
            subscriber.onMessage(this::count);
        }

        private synchronized void count(Sample<byte[]> sample) {
            byte[] value = sample.value();
            boolean intact = isPattern(value, sample.clock());
            faulty += intact && sample.clock() > lastClock ? 0 : 1;
            received++;
            lastClock = sample.clock();
            layer = sample.layer();
        }

        private static boolean isPattern(byte[] value, long clock) {
            while (true) {
                try {
                    return Arrays.equals(value, Pattern.of(value.length, clock));
                } catch (OutOfMemoryError _) {
                    // A test has filled the heap for a moment.
                }
            }
        }

        synchronized String tally() {
            return received + " " + subscriber.dropCount() + " " + faulty + " " + lastClock + " " + layer + " "
                    + subscriber.publisherCount();
        }
    }
}
