package ecal.net.udp;

import ecal.api.spi.Cursor;
import ecal.api.spi.Inlet;
import ecal.api.spi.MessageSink;
import ecal.api.spi.Peer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Passes the messages of one topic to the subscribers that have attached to their publishers. Thread-safe. */
final class TopicInlets {
    /** Payload and unregistration come through two sockets, so a closed inlet waits until its publisher is silent. */
    private static final long SILENCE_MILLIS = 100;

    private static final int MAX_DRAIN_PERIODS = 20;

    private final String topic;
    private final EarlyMessages early;
    private final ScheduledExecutorService timer;
    private final List<UdpInlet> inlets = new ArrayList<>();
    private final Cursor incoming = new Cursor();
    private int subscribers;

    TopicInlets(String topic, EarlyMessages early, ScheduledExecutorService timer) {
        this.topic = topic;
        this.early = early;
        this.timer = timer;
    }

    /** Returns how many subscribers there are after the change. */
    synchronized int countSubscribers(int change) {
        subscribers += change;
        return subscribers;
    }

    /** Makes an inlet for a subscriber that has existed since a value of {@link System#nanoTime()}. */
    Inlet attach(MessageSink sink, long since, Ecal5Groups groups) {
        return new UdpInlet(sink, since, groups);
    }

    /** Returns the callback of one subscriber, if the caller is to run it. */
    synchronized @Nullable Runnable dispatch(Arrival message) {
        Runnable errand = null;
        int served = 0;
        for (int i = 0; i < inlets.size(); i++) {
            UdpInlet inlet = inlets.get(i);
            if (inlet.publisher == message.publisher) {
                incoming.set(
                        message.clock, message.timeMicros, message.filterId, message.type, false, message.payload());
                if (errand == null) {
                    errand = inlet.sink.enqueueAndHelp(incoming);
                } else {
                    inlet.sink.enqueue(incoming);
                }
                inlet.heard = true;
                served++;
            }
        }
        if (served < subscribers && !message.paired) {
            early.hold(topic, message);
        }
        return errand;
    }

    /** Guarded by the enclosing instance, so that no new message overtakes the early ones. */
    private final class UdpInlet implements Inlet {
        private final MessageSink sink;
        private final long since;
        private final Ecal5Groups groups;
        private boolean started;
        private boolean ecal5;
        private long publisher;
        private volatile boolean heard;

        UdpInlet(MessageSink sink, long since, Ecal5Groups groups) {
            this.groups = groups;
            this.sink = sink;
            this.since = since;
        }

        @Override
        public void update(Peer peer) {
            synchronized (TopicInlets.this) {
                if (!started) {
                    publisher = peer.id().number();
                    early.replay(topic, publisher, since, sink);
                    inlets.add(this);
                    started = true;
                }
            }
        }

        @Override
        public void expectEcal5() {
            ecal5 = true;
            groups.join();
        }

        @Override
        public boolean isAttached() {
            // eCAL 5 may derive another group from its own settings.
            return !ecal5 || heard;
        }

        @Override
        public void close(Runnable drained) {
            groups.leave();
            drain(drained, 0);
        }

        @SuppressWarnings("FutureReturnValueIgnored") // Nothing in it throws.
        private void drain(Runnable drained, int periods) {
            synchronized (TopicInlets.this) {
                if (sink.isOpen() && (periods == 0 || heard) && periods < MAX_DRAIN_PERIODS) {
                    heard = false;
                    try {
                        timer.schedule(() -> drain(drained, periods + 1), SILENCE_MILLIS, TimeUnit.MILLISECONDS);
                        return;
                    } catch (OutOfMemoryError _) {
                        // Then it ends now, and what is still on its way counts as lost.
                    }
                }
                inlets.remove(this);
            }
            drained.run();
        }
    }
}
