package ecal.tests.ledger;

import ecal.api.core.Layer;
import ecal.api.pubsub.SendResult;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads the ledgers as they grow, and says which promises they show to be broken. */
final class Audit {
    /** What a busy machine may add to the bound of a send. */
    private static final Duration SCHEDULING = Duration.ofSeconds(2);

    private static final int MOST_FINDINGS = 30;

    final Tapes tapes = new Tapes();

    private final Map<Path, Long> positions = new HashMap<>();
    private final Map<Key, Sent> sent = new HashMap<>();
    private final Map<Long, Got> readers = new TreeMap<>();
    private final List<Excuse> pauses = new ArrayList<>();
    private final List<Excuse> cuts = new ArrayList<>();
    private final List<String> findings = new ArrayList<>();
    private final Map<String, Long> totals = new TreeMap<>();

    private record Key(Lane lane, long stream) {}

    private record Excuse(Role role, long from, long to) {}

    /** What one publisher has written down. */
    private static final class Sent {
        final BitSet published = new BitSet();

        /** Promised and SENT while all subscribers counted as connected. */
        final BitSet owed = new BitSet();

        Entry last;
    }

    /** What one subscriber has written down. */
    private static final class Got {
        final Map<Long, BitSet> sequences = new HashMap<>();
        Entry last;
        long count;
        long drops;
        boolean ended;

        /** The clock less all that was received or dropped, which stays the same for as long as the publisher does. */
        long balance;

        long balancedStream = -1;
        Entry candidate;
    }

    void follow(Path ledger) {
        positions.put(ledger, 0L);
    }

    /** The sends of a process may take longer than their bound while it is stopped or has no memory. */
    void excusePause(Role role, long from, long to) {
        pauses.add(new Excuse(role, from, to));
    }

    /** What a ring holds when it is cut is lost, and a view of it reads no more. It must still be counted. */
    void excuseCut(long from, long to) {
        cuts.add(new Excuse(null, from, to));
    }

    /** Says that the readers of a stream, which exist so far, get nothing more. */
    void endReaders(long stream, Role role) {
        read();
        readers.forEach((id, got) -> got.ended |=
                id / LedgerNode.READERS_PER_STREAM == stream && got.last.lane().to() == role);
    }

    /** Whatever stands in the way of saying that every lane has carried a message made since then, and counted right. */
    List<String> unsettled(long since, Map<Role, Long> streams) {
        read();
        List<String> open = new ArrayList<>();
        for (Lane lane : Lane.ALL) {
            long stream = streams.get(lane.from());
            Sent publisher = sent.get(new Key(lane, stream));
            if (publisher == null
                    || publisher.last.time() < since
                    || (lane.from() != Role.NATIVE && publisher.last.peers() != lane.subscribers())) {
                open.add("not sending to all: " + (publisher == null ? lane : publisher.last));
            }
            List<Got> live = readers.values().stream()
                    .filter(got -> !got.ended && got.last.lane().equals(lane))
                    .toList();
            if (live.size() != lane.subscribers() && lane.to() != Role.RECORDER) {
                open.add(live.size() + " subscribers have had a message: " + lane);
            }
            for (Got got : live) {
                if (got.last.stream() != stream || got.last.time() < since) {
                    open.add("delivery has not resumed after " + got.last);
                } else if (!isBalanced(got)) {
                    open.add("received + dropped is " + (got.balance - balanceOf(got)) + " more than sent at "
                            + got.last);
                }
            }
        }
        return open;
    }

    /** The same for the end, when the Java publishers have closed. */
    List<String> unaccounted(Map<Role, Long> streams) {
        read();
        List<String> open = new ArrayList<>();
        for (Got got : readers.values()) {
            Lane lane = got.last.lane();
            if (!got.ended && lane.from() != Role.NATIVE && lane.to() != Role.NATIVE) {
                long missing = sent.get(new Key(lane, streams.get(lane.from())))
                                .published
                                .cardinality()
                        - got.count
                        - got.drops
                        - got.balance;
                if (missing != 0) {
                    open.add(missing + " messages are neither received nor dropped after " + got.last);
                }
            }
        }
        return open;
    }

    /** What is wrong whatever may still arrive. With {@code complete}, nothing more will. */
    List<String> findings(boolean complete) {
        read();
        List<String> all = new ArrayList<>(findings);
        readers.forEach((id, got) -> got.sequences.forEach((stream, received) -> {
            Sent publisher = sent.get(new Key(got.last.lane(), stream));
            if (publisher == null) {
                return;
            }
            int recorded = (int) publisher.last.sequence() + 1;
            BitSet phantoms = received.get(0, recorded);
            phantoms.andNot(publisher.published);
            BitSet lost = publisher.owed.get(0, complete && !got.ended ? recorded : received.length());
            lost.clear(0, received.nextSetBit(0));
            lost.andNot(received);
            if (!phantoms.isEmpty()) {
                all.add("reader " + id + " got " + phantoms + ", which were not sent, on " + got.last.lane());
            }
            if (!lost.isEmpty()) {
                all.add("reader " + id + " lost " + lost + " of stream " + stream + " after SENT on "
                        + got.last.lane());
            }
        }));
        return all.stream().limit(MOST_FINDINGS).toList();
    }

    List<String> recordingFindings() {
        read();
        return tapes.findings(totals);
    }

    Map<String, Long> totals() {
        return totals;
    }

    private static long balanceOf(Got got) {
        return got.last.clock() - got.count - got.last.drops();
    }

    /** A new publisher's balance is taken once its predecessor has gone and two samples agree on it. */
    private static boolean isBalanced(Got got) {
        if (got.last.drops() < 0) {
            return true;
        }
        if (got.balancedStream != got.last.stream()) {
            boolean agree = got.candidate != null && got.candidate != got.last && got.balance == balanceOf(got);
            got.balancedStream = agree && got.last.peers() == 1 ? got.last.stream() : -1;
            got.candidate = got.last;
            got.balance = balanceOf(got);
        }
        return got.balancedStream == got.last.stream() && got.balance == balanceOf(got);
    }

    private void read() {
        positions.replaceAll((ledger, position) -> {
            try (FileChannel file = FileChannel.open(ledger)) {
                ByteBuffer bytes = ByteBuffer.allocate((int) (file.size() - position));
                file.read(bytes, position);
                for (bytes.flip(); bytes.remaining() >= Entry.SIZE; ) {
                    take(Entry.read(bytes));
                }
                return position + bytes.position();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    private void take(Entry entry) {
        if (entry.kind() == Entry.SEND) {
            takeSend(entry);
        } else if (entry.kind() != Entry.DROPS) {
            takeSample(entry);
        } else if (readers.containsKey(entry.reader())) {
            readers.get(entry.reader()).drops = entry.drops();
        }
    }

    private void takeSend(Entry send) {
        Lane lane = send.lane();
        Sent publisher = sent.computeIfAbsent(new Key(lane, send.stream()), _ -> new Sent());
        SendResult result = send.result() == Entry.THREW ? null : SendResult.values()[(int) send.result()];
        boolean owed =
                result == SendResult.SENT && send.promised() && send.peers() == lane.subscribers() && !wasCut(send);
        if (lane.to() == Role.RECORDER && result != null && result.wasSent()) {
            // It is the only subscriber, so it is owed even what is SENT as it comes or goes.
            tapes.noteSent(send, result == SendResult.SENT && send.promised() && !wasCut(send));
        }
        publisher.last = send;
        publisher.published.set((int) send.sequence(), result != null && result.wasSent());
        publisher.owed.set((int) send.sequence(), owed);
        totals.merge("sends " + (result == null ? "that threw" : result), 1L, Long::sum);
        totals.merge("sends that promised delivery to all", owed ? 1L : 0, Long::sum);
        boolean paused = pauses.stream()
                .anyMatch(pause -> pause.role() == lane.from()
                        && send.time() < pause.to()
                        && pause.from() < send.time() + send.duration());
        if (!paused && lane.from() != Role.NATIVE) {
            totals.merge("longest send in ms", send.duration() / 1_000_000, Math::max);
            if (send.duration() > lane.sendBound().plus(SCHEDULING).toNanos()) {
                findings.add("a send beyond its bound: " + send);
            }
        }
    }

    private void takeSample(Entry sample) {
        Got got = readers.computeIfAbsent(sample.reader(), _ -> new Got());
        got.count++;
        totals.merge("samples checked", 1L, Long::sum);
        if (sample.kind() == Entry.DAMAGED) {
            got.last = got.last == null ? sample : got.last;
            if (!sample.lane().isInPlace() || !wasCut(got.last)) {
                findings.add("wrong or changing bytes: " + sample);
            }
            return;
        }
        BitSet received = got.sequences.computeIfAbsent(sample.stream(), _ -> new BitSet());
        if (sample.sequence() < received.length()) {
            findings.add("repeated or out of order: " + sample);
        }
        received.set((int) sample.sequence());
        got.last = sample;
    }

    private boolean wasCut(Entry entry) {
        return entry.lane().layer() == Layer.RING
                && cuts.stream().anyMatch(cut -> cut.from() < entry.time() && entry.time() < cut.to());
    }
}
