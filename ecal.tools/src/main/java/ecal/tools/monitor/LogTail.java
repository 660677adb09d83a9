package ecal.tools.monitor;

import ecal.api.logging.LogEntry;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;

/** The latest entries of the system's log, numbered so that the page can ask for those it lacks. Thread-safe. */
final class LogTail {
    private static final int MOST_ENTRIES = 1000;
    private static final int NAME_CHARACTERS = 128;
    private static final int MESSAGE_CHARACTERS = 2048;

    private record Row(long id, Map<String, Object> cells) {}

    private final Deque<Row> rows = new ArrayDeque<>();
    /** Starts above the numbers of earlier runs, which a page that stayed open still asks with. */
    private long lastId = System.currentTimeMillis() * 1000;

    synchronized void add(LogEntry entry) {
        if (rows.size() == MOST_ENTRIES) {
            rows.removeFirst();
        }
        lastId++;
        Map<String, Object> cells = Map.of(
                "id", lastId,
                "time", entry.time().toEpochMilli(),
                "level", Labels.of(entry.level()),
                "process", Budget.cut(entry.unitName(), NAME_CHARACTERS),
                "host", Budget.cut(entry.hostName(), NAME_CHARACTERS),
                "message", Budget.cut(entry.message(), MESSAGE_CHARACTERS));
        rows.add(new Row(lastId, cells));
    }

    synchronized List<Map<String, Object>> after(long id) {
        return rows.stream().filter(row -> row.id() > id).map(Row::cells).toList();
    }
}
