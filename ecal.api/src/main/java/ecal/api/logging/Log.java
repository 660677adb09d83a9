package ecal.api.logging;

import ecal.api.config.LoggingOptions;
import ecal.api.core.EcalException;
import ecal.api.core.Handle;
import ecal.api.core.LogLevel;
import java.util.function.Consumer;

/**
 * Writes entries to the console, a file and other processes, as the {@link LoggingOptions} say, and receives the entries
 * of the whole system. Thread-safe.
 *
 * {@snippet :
 * Log log = ecal.log();
 * log.onEntry(entry -> System.out.println(entry));
 * log.write(LogLevel.WARNING, "The battery is low");
 * }
 */
public interface Log {
    /**
     * Writes an entry, on this thread, to each sink that takes its level. A failing sink is reported to the error
     * handler and does not keep the entry from the others. Once the node is closed, only the console remains.
     *
     * @param level the kind of entry
     * @param message an empty one is ignored; other processes get the first 64 KiB
     */
    void write(LogLevel level, String message);

    /**
     * {@return whether any sink takes a level} Ask before building a costly message.
     *
     * @param level the kind of entry
     */
    boolean isEnabled(LogLevel level);

    /**
     * Adds a listener for the entries that nodes send, this one included. It hears those that arrive from now on. With
     * {@link LoggingOptions#receive()}, it first hears the latest ones since the node started.
     *
     * @param listener runs on a library thread, for one entry at a time; its exceptions go to the error handler
     * @return a handle that removes the listener
     * @throws EcalException if the log port cannot be opened
     * @throws IllegalStateException if the node is closed
     */
    Handle onEntry(Consumer<? super LogEntry> listener);
}
