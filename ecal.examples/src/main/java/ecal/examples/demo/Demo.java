package ecal.examples.demo;

import ecal.api.core.EcalException;
import ecal.examples.console.Arguments;
import java.util.Locale;
import java.util.UUID;

/** Runs a publisher and a subscriber as two processes and prints what they measured. Exits 0 if all content was right. */
public final class Demo {
    private static volatile boolean exiting;

    private Demo() {}

    public static void main(String[] args) throws InterruptedException {
        String seconds = Long.toString(Arguments.ofDemo(args).seconds());
        String topic = "demo_" + UUID.randomUUID();
        ChildProcess subscriber = start("subscriber", DemoSubscriber.class, topic);
        ChildProcess publisher = start("publisher", DemoPublisher.class, topic, seconds);
        try (subscriber;
                publisher) {
            System.out.println("Streaming 8 MiB frames from process " + publisher.pid() + " to process "
                    + subscriber.pid() + ", " + seconds + " s in each mode. 4 KiB change in each frame.");
            publisher.awaitEitherEnd(subscriber);
        }
        if (!exiting) {
            printResults(publisher, subscriber);
        }
    }

    private static ChildProcess start(String name, Class<?> main, String... arguments) {
        ChildProcess child = new ChildProcess(name, JavaCommand.of(main, arguments));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            exiting = true;
            child.close();
        }));
        return child;
    }

    private static void printResults(ChildProcess publisher, ChildProcess subscriber) throws InterruptedException {
        StringBuilder table =
                new StringBuilder("\nmode         frames  checked whole   frames/s  frame (us)  latency (us)\n");
        for (Mode mode : Mode.values()) {
            Report received = subscriber.report(mode);
            Report sent = publisher.report(mode);
            if (!received.confirms(sent)) {
                throw new EcalException("Wrong content in " + mode.label + " mode: " + sent.frames()
                        + " frames were sent, " + received.frames() + " arrived, and " + received.wrong()
                        + " of those were damaged or out of turn");
            }
            table.append(String.format(
                    Locale.ROOT,
                    "%-9s %9d %14d %10.0f %11.1f %13.1f\n",
                    mode.label,
                    received.frames(),
                    received.fullChecks(),
                    1e9 / sent.meanNanos(),
                    sent.medianNanos() / 1e3,
                    received.medianNanos() / 1e3));
        }
        double ratio = (double) publisher.report(Mode.COPYING).medianNanos()
                / publisher.report(Mode.ZERO_COPY).medianNanos();
        System.out.println(table);
        System.out.println("Times are medians. Frame: from send to acknowledgement. Latency: from send to callback.");
        System.out.printf(Locale.ROOT, "A zero-copy frame takes 1/%.1f of the time of a copied one.%n", ratio);
        System.out.println("All content was right.");
    }
}
