package ecal.examples.console;

import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.api.service.Client;
import java.time.Duration;
import java.util.HexFormat;
import java.util.function.Predicate;

/** What the examples tell their user. Messages go to stdout, one a line, and everything else to stderr. */
public final class Terminal {
    private static final Duration QUIET_WAIT = Duration.ofSeconds(1);
    private static final Duration STOP_CHECK = Duration.ofMillis(100);

    private Terminal() {}

    /** Waits for a subscriber or for the request to stop, and says so when neither comes soon. */
    public static void awaitSubscriber(Ecal ecal, Publisher<?> publisher) {
        await(ecal, time -> publisher.awaitSubscribers(1, time), "a subscriber on topic '" + publisher.topic() + "'");
    }

    /** Waits likewise for a server, and returns false if it is time to stop. */
    public static boolean awaitServer(Ecal ecal, Client client) {
        await(ecal, time -> client.awaitServers(1, time), "a server of '" + client.service() + "'");
        return ecal.ok();
    }

    private static void await(Ecal ecal, Predicate<Duration> arrivesWithin, String whom) {
        if (!ecal.ok() || arrivesWithin.test(QUIET_WAIT) || !ecal.ok()) {
            return;
        }
        System.err.println("Waiting for " + escape(whom) + ". Ctrl-C stops.");
        boolean connected = false;
        while (!connected && ecal.ok()) {
            connected = arrivesWithin.test(STOP_CHECK);
        }
    }

    /** Prints a message's content with what became of it. */
    public static void printSent(SendResult result, String content) {
        System.out.println((result.wasSent() ? "sent: " : "not sent (" + result + "): ") + content);
    }

    /** Makes text from another process harmless: it stays on one line and cannot command the terminal. */
    public static String escape(String text) {
        StringBuilder shown = new StringBuilder();
        text.codePoints().forEach(point -> {
            switch (point) {
                case '\n' -> shown.append("\\n");
                case '\r' -> shown.append("\\r");
                case '\t' -> shown.append("\\t");
                default -> shown.append(isControl(point) ? "\\u" + hex(point) : Character.toString(point));
            }
        });
        return shown.toString();
    }

    /** Shows printable ASCII as it is, and every other byte as {@code \xNN}. */
    public static String escape(byte[] bytes) {
        StringBuilder shown = new StringBuilder();
        for (byte value : bytes) {
            if (value >= ' ' && value <= '~') {
                shown.append((char) value);
            } else {
                shown.append("\\x").append(HexFormat.of().toHexDigits(value));
            }
        }
        return shown.toString();
    }

    /** A wrong setting, name or environment that ends this thread gets its message printed, without a stack trace. */
    public static void explainFailures(String program) {
        Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> {
            if (failure instanceof EcalException || failure instanceof IllegalArgumentException) {
                System.err.println(program + ": " + escape(String.valueOf(failure.getMessage())));
            } else {
                thread.getThreadGroup().uncaughtException(thread, failure);
            }
        });
    }

    private static boolean isControl(int point) {
        boolean breaksLineOrReorders = (point >= 0x2028 && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069);
        return Character.isISOControl(point) || breaksLineOrReorders;
    }

    private static String hex(int point) {
        return HexFormat.of().toHexDigits((char) point);
    }
}
