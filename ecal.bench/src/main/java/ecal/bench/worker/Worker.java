package ecal.bench.worker;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * One process of a scenario. The C++ and Rust workers follow the same protocol.
 *
 * <p>Arguments are {@code key=value}: {@code role} (lead or follow), {@code pattern} (echo, call, paced or stream),
 * {@code size} in bytes, {@code directory}, {@code hold} (microseconds that a receiver keeps a message), and whatever
 * selects the system's settings. Each line of input is a command. Its answer is one line: {@code ok} and numbers, or
 * {@code error} and the cause. The worker ends with its input.
 *
 * <pre>
 * open TOPIC       replace the endpoints
 * greet            the lead sends a greeting; answers the nanoseconds from the lead's open to the first
 *                  greeting that arrived here, or 0
 * run MILLIS PACE  exchange messages, PACE microseconds apart if paced; answers messages and nanoseconds
 * first TOPIC      Java and C++ only, in place of the above: the lead sends one message as soon as it is connected;
 *                  answers the monotonic clock's nanoseconds before the send, or at the start of the callback
 * samples          move the latencies to DIRECTORY/samples: 64-bit nanoseconds in native order, -1 for a loss
 * compiled         JVMs only: answers the milliseconds that the JIT has worked
 * </pre>
 */
public final class Worker {
    private static final Duration EXIT_GRACE = Duration.ofSeconds(4);
    private static final String END = "end";

    private Worker() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Thread.setDefaultUncaughtExceptionHandler((_, failure) -> fail(failure));
        Arguments arguments = new Arguments(args);
        BlockingQueue<String> commands = new LinkedBlockingQueue<>();
        Thread.ofPlatform().daemon().name("commands").start(() -> read(commands));
        Exchange exchange = new Exchange(arguments);
        try (Link link = exchange.link()) {
            for (String line = commands.take(); !line.equals(END); line = commands.take()) {
                String[] words = line.split(" ", -1);
                StringBuilder answer = new StringBuilder("ok");
                for (long number : execute(words, arguments, exchange, link)) {
                    answer.append(' ').append(number);
                }
                System.out.println(answer);
            }
        }
    }

    private static long[] execute(String[] words, Arguments arguments, Exchange exchange, Link link)
            throws IOException, InterruptedException {
        return switch (words[0]) {
            case "open" -> {
                exchange.forgetGreeting();
                link.open(words[1]);
                yield new long[0];
            }
            case "greet" -> new long[] {exchange.greet()};
            case "run" -> run(Long.parseLong(words[1]), Long.parseLong(words[2]), arguments, exchange);
            case "first" -> new long[] {((TopicLink) link).passFirstMessage(words[1])};
            case "samples" -> {
                exchange.moveSamples(arguments.directory().resolve("samples"));
                yield new long[0];
            }
            case "compiled" -> {
                awaitLibraryWarmUp();
                yield new long[] {ManagementFactory.getCompilationMXBean().getTotalCompilationTime()};
            }
            default -> throw new IllegalArgumentException("unknown command " + words[0]);
        };
    }

    /** With {@code allocation=true}, the answer also has the bytes allocated on the message path and in all. */
    private static long[] run(long millis, long paceMicros, Arguments arguments, Exchange exchange)
            throws InterruptedException {
        Allocation allocation = arguments.is("allocation", "true") ? new Allocation() : null;
        long start = System.nanoTime();
        long messages = exchange.run(start + millis * 1_000_000, paceMicros * 1000);
        long nanos = System.nanoTime() - start;
        if (allocation == null) {
            return new long[] {messages, nanos};
        }
        Allocation.Bytes bytes = allocation.finish(nanos);
        return new long[] {messages, nanos, bytes.onMessagePath(), bytes.inProcess()};
    }

    /** Reading on a thread of its own bounds every spin and wait without a clock in the measured loops. */
    private static void read(BlockingQueue<String> commands) {
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
                .lines()
                .forEach(commands::add);
        commands.add(END);
        try {
            Thread.sleep(EXIT_GRACE);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        System.exit(1);
    }

    /** It would take the core from a worker that spins, in a round that is meant to show the steady state. */
    private static void awaitLibraryWarmUp() throws InterruptedException {
        for (Thread thread : Thread.getAllStackTraces().keySet()) {
            if (thread.getName().equals("ecal-warm-up")) {
                thread.join();
            }
        }
    }

    /** Reports a failure, from any thread. The benchmark then ends this process. */
    static void fail(Throwable failure) {
        failure.printStackTrace(System.err);
        System.out.println("error " + failure);
    }
}
