package ecal.net.peers;

import ecal.api.core.EcalException;
import ecal.api.spi.Daemons;
import ecal.api.spi.MalformedException;
import ecal.api.spi.NodeContext;
import java.time.Duration;
import javax.net.ssl.SSLException;

/** The attempts to reach one node or address: one at a time, and their failure is told once. Thread-safe. */
final class Attempts {
    private final NodeContext node;
    private final long patienceNanos;
    private boolean running;
    private boolean failing;
    private long failingSince;
    private boolean toldOfSilence;
    private String toldRefusal = "";

    /** What may only mean that the other is not up yet is told after some patience. */
    Attempts(NodeContext node, Duration patience) {
        this.node = node;
        patienceNanos = patience.toNanos();
    }

    /** Runs an attempt on a thread of its own, unless one is under way. */
    synchronized void start(Runnable attempt) {
        if (!running) {
            Daemons.start("ecal-dial", node, () -> {
                try {
                    attempt.run();
                } finally {
                    finish();
                }
                return false;
            });
            running = true;
        }
    }

    synchronized void succeeded() {
        failing = false;
        toldOfSilence = false;
        toldRefusal = "";
    }

    synchronized void failed(String whom, Exception cause, String remedy) {
        long now = System.nanoTime();
        failingSince = failing ? failingSince : now;
        failing = true;
        String reason = Door.explain(cause);
        if (cause instanceof SSLException || cause instanceof MalformedException) {
            if (!reason.equals(toldRefusal)) {
                node.report(new EcalException("Cannot link to " + whom + ": " + reason));
            }
            toldRefusal = reason;
        } else if (!toldOfSilence && now - failingSince >= patienceNanos) {
            toldOfSilence = true;
            node.report(new EcalException("This node keeps trying to reach " + whom + ": " + reason + "; " + remedy));
        }
    }

    private synchronized void finish() {
        running = false;
    }
}
