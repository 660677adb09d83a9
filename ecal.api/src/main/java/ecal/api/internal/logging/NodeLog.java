package ecal.api.internal.logging;

import ecal.api.config.LoggingOptions;
import ecal.api.core.Handle;
import ecal.api.core.LogLevel;
import ecal.api.internal.registration.Origin;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.logging.Log;
import ecal.api.logging.LogEntry;
import ecal.api.spi.LogCarrier;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Hands a node's entries to the sinks that take their level. */
public final class NodeLog implements Log {
    private final NodeRuntime runtime;
    private final @Nullable LogCarrier carrier;
    private final Set<LogLevel> consoleLevels;
    private final Set<LogLevel> fileLevels;
    private final Set<LogLevel> sentLevels;
    private final LogFile file;
    private final Reception reception;
    private final @Nullable Ecal5Copies copies;

    /** Without a carrier, the node hears only itself. */
    public NodeLog(NodeRuntime runtime, @Nullable LogCarrier carrier) {
        this.runtime = runtime;
        this.carrier = carrier;
        LoggingOptions options = runtime.configuration().logging();
        consoleLevels = options.console() ? options.consoleLevels() : Set.of();
        fileLevels = options.file() ? options.fileLevels() : Set.of();
        sentLevels = options.udp() ? options.udpLevels() : Set.of();
        file = new LogFile(runtime);
        copies = carrier == null ? null : new Ecal5Copies(runtime, carrier);
        reception = new Reception(runtime, carrier);
    }

    @Override
    public void write(LogLevel level, String message) {
        if (Objects.requireNonNull(message, "message").isEmpty() || !isEnabled(level)) {
            return;
        }
        Origin origin = runtime.identity().origin();
        Entry entry = new Entry(
                runtime.clock().micros(),
                runtime.hostName(),
                runtime.processId(),
                origin.processName(),
                origin.unitName(),
                level,
                message);
        if (fileLevels.contains(level)) {
            file.append(entry.toString());
        }
        if (sentLevels.contains(level)) {
            send(entry);
        }
        if (consoleLevels.contains(level)) {
            System.out.println(entry);
        }
    }

    @Override
    public boolean isEnabled(LogLevel level) {
        Objects.requireNonNull(level, "level");
        return consoleLevels.contains(level) || fileLevels.contains(level) || sentLevels.contains(level);
    }

    @Override
    public Handle onEntry(Consumer<? super LogEntry> listener) {
        return reception.add(listener);
    }

    public void close(long deadline) {
        reception.close(deadline);
        file.close();
    }

    /** A process of eCAL 5 has registered, and may be listening. Never blocks. */
    public void noticeEcal5() {
        if (copies != null) {
            copies.noticeProcess();
        }
    }

    private void send(Entry entry) {
        if (carrier == null || copies == null) {
            reception.accept(entry);
        } else {
            carrier.send(EntryFormat.encode(entry));
            copies.add(entry);
        }
    }
}
