package ecal.api.internal.subscribe;

import ecal.api.core.EcalException;
import ecal.api.core.Stats;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Tells the program, once, that its subscriber stays behind. For the discovery thread. */
final class LagWatch {
    /** A stall that is made up for within this time is not worth a report. */
    private static final long STAY_NANOS = TimeUnit.SECONDS.toNanos(3);

    private final NodeSubscriber<?> subscriber;
    private long laggingSince;
    private long deliveredThen;
    private boolean lagging;
    private boolean reported;

    LagWatch(NodeSubscriber<?> subscriber) {
        this.subscriber = subscriber;
    }

    void look(long now) {
        boolean wasLagging = lagging;
        lagging =
                subscriber.counters.backlog.messages() > 0 && subscriber.stats().isLagging();
        if (!lagging || !wasLagging) {
            laggingSince = now;
            deliveredThen = subscriber.counters.delivered();
        } else if (!reported && now - laggingSince >= STAY_NANOS && subscriber.runtime.lockstep() == null) {
            reported = true;
            Stats stats = subscriber.stats();
            subscriber.runtime.report(new EcalException(String.format(
                    Locale.ROOT,
                    "The %s is %.1f s behind, with a backlog of %d: %s, or set latestOnly if only the newest message matters",
                    subscriber,
                    stats.backlogAge().toMillis() / 1e3,
                    stats.backlog(),
                    remedy(stats))));
        }
    }

    private String remedy(Stats stats) {
        if (!subscriber.delivery.callbacks.isSet()) {
            return "poll it more often";
        }
        String took = stats.callbackTime()
                .filter(_ -> stats.messages() > deliveredThen)
                .map(time -> String.format(
                        Locale.ROOT,
                        "its callback takes %.1f ms as a rule and up to %.1f ms",
                        time.median().toNanos() / 1e6,
                        time.max().toNanos() / 1e6))
                .orElse("no callback has ended lately");
        return took
                + (subscriber.delivery.callbacks.strand() == null
                        ? "; make that faster"
                        : "; make the callbacks of its dispatcher faster");
    }
}
