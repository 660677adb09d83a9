package ecal.tests.ledger;

import ecal.api.codec.Codec;
import ecal.record.Recording;
import ecal.record.Selection;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.zip.CRC32;

/** Holds the recorder's files against what was sent to it. */
final class Tapes {
    /** What a recorder that is killed may have had in memory, on a busy machine. */
    private static final long UNWRITTEN = Duration.ofSeconds(2).toNanos();

    private final List<Tape> tapes = new ArrayList<>();
    private final List<Entry> published = new ArrayList<>();
    private final List<Entry> owed = new ArrayList<>();

    private record Id(long stream, long sequence) {}

    private static final class Tape {
        Path file;
        long from = System.nanoTime();
        long until;
        boolean killed;
    }

    void begin(Path file) {
        tapes.add(new Tape());
        tapes.getLast().file = file;
    }

    void end(boolean killed) {
        tapes.getLast().until = System.nanoTime();
        tapes.getLast().killed = killed;
    }

    void noteSent(Entry send, boolean isOwed) {
        published.add(send);
        if (isOwed) {
            owed.add(send);
        }
    }

    /** For when the last recorder has ended. */
    List<String> findings(Map<String, Long> totals) {
        List<String> findings = new ArrayList<>();
        Map<Lane, Set<Id>> stored = new HashMap<>();
        for (Tape tape : tapes) {
            try (Recording recording = Recording.open(tape.file)) {
                if (!tape.killed) {
                    findings.addAll(recording.warnings());
                }
                for (Lane lane : Lane.ALL.stream()
                        .filter(lane -> lane.to() == Role.RECORDER)
                        .toList()) {
                    Set<Id> ids = read(recording, lane, findings);
                    long lost = recording.losses().getOrDefault(lane.topic(), 0L);
                    if (!tape.killed) {
                        checkCounts(tape, lane, ids, lost, findings);
                    }
                    stored.computeIfAbsent(lane, _ -> new HashSet<>()).addAll(ids);
                    totals.merge("messages recorded", (long) ids.size(), Long::sum);
                    totals.merge("messages that a recorder counted as lost", lost, Long::sum);
                }
            }
            totals.merge(tape.killed ? "recorders killed" : "recorders stopped", 1L, Long::sum);
        }
        for (Entry send : owed) {
            boolean excused =
                    tapes.stream().anyMatch(tape -> tape.killed && Math.abs(send.time() - tape.until) < UNWRITTEN);
            totals.merge("sends owed to a recorder", excused ? 0L : 1L, Long::sum);
            if (!excused && !stored.get(send.lane()).contains(new Id(send.stream(), send.sequence()))) {
                findings.add("SENT, but in no recording: " + send);
            }
        }
        return findings.stream().limit(30).toList();
    }

    private static Set<Id> read(Recording recording, Lane lane, List<String> findings) {
        Set<Id> ids = new HashSet<>();
        Map<Long, Long> last = new HashMap<>();
        recording.messages(Selection.topics(lane.topic()), Codec.bytes()).forEach(message -> {
            ByteBuffer bytes = ByteBuffer.wrap(message.value());
            CRC32 crc = new CRC32();
            crc.update(bytes.array(), 0, bytes.limit() - Integer.BYTES);
            Id id = new Id(bytes.getLong(), bytes.getLong());
            if (bytes.getInt(bytes.limit() - Integer.BYTES) != (int) crc.getValue()
                    || id.sequence() <= last.getOrDefault(id.stream(), 0L)) {
                findings.add("wrong, repeated or out of order in " + recording.files() + ": " + id + " on " + lane);
            }
            last.put(id.stream(), id.sequence());
            ids.add(id);
        });
        return ids;
    }

    /** Each hole is a loss. What was sent before a stream's first message or after its last may be one too. */
    private void checkCounts(Tape tape, Lane lane, Set<Id> ids, long lost, List<String> findings) {
        Map<Long, TreeSet<Long>> streams = new HashMap<>();
        ids.forEach(
                id -> streams.computeIfAbsent(id.stream(), _ -> new TreeSet<>()).add(id.sequence()));
        long holes = 0;
        long around = 0;
        for (Entry send : published) {
            TreeSet<Long> sequences = streams.getOrDefault(send.stream(), new TreeSet<>());
            if (send.lane().equals(lane) && !sequences.contains(send.sequence())) {
                boolean within = sequences.lower(send.sequence()) != null && sequences.higher(send.sequence()) != null;
                holes += within ? 1 : 0;
                around += !within && send.time() > tape.from && send.time() < tape.until ? 1 : 0;
            }
        }
        if (lost < holes || lost > holes + around) {
            findings.add(tape.file + " counts " + lost + " losses, but has " + holes + " holes and lacks " + around
                    + " at its ends, on " + lane);
        }
    }
}
