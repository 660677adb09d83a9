package ecal.mqtt;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Tells the user what goes wrong, without repeating it for every message. Thread-safe. */
final class Notes {
    private static final int MOST_A_MINUTE = 100;
    private static final int MAX_LENGTH = 1000;
    private static final long MINUTE = TimeUnit.MINUTES.toNanos(1);

    private final Set<String> recent = new HashSet<>();
    private final BlockingQueue<String> waiting = new LinkedBlockingQueue<>(2 * MOST_A_MINUTE);
    private final Consumer<? super String> listener;
    private long since = System.nanoTime();

    Notes(Consumer<? super String> listener) {
        this.listener = listener;
    }

    synchronized void problem(String text) {
        if (System.nanoTime() - since > MINUTE) {
            since = System.nanoTime();
            recent.clear();
        }
        if (recent.size() < MOST_A_MINUTE && recent.add(printable(text))) {
            news(text);
        }
    }

    void news(String text) {
        var _ = waiting.offer(printable(text));
    }

    /** The listener runs here, so that it holds up neither the connection nor a topic. */
    void deliver() {
        for (String text = waiting.poll(); text != null; text = waiting.poll()) {
            try {
                listener.accept(text);
            } catch (RuntimeException | Error e) {
                System.getLogger(MqttBridge.class.getName())
                        .log(System.Logger.Level.WARNING, "A bridge's listener failed", e);
            }
            // An interrupt that the listener leaves behind is not meant for the bridge.
            var _ = Thread.interrupted();
        }
    }

    /** Names and reasons come from the broker. */
    static String printable(String text) {
        return text.substring(0, Math.min(text.length(), MAX_LENGTH)).replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?");
    }
}
