package ecal.api.config;

import ecal.api.core.LogLevel;
import java.util.Set;

/** Where eCAL log entries go, and whether a node receives those of others. Immutable. */
public final class LoggingOptions {
    final Values values;

    LoggingOptions(Values values) {
        this.values = values;
    }

    /** {@return whether entries go to the console} */
    public boolean console() {
        return values.get(Keys.CONSOLE_LOG);
    }

    /**
     * {@return a copy with another {@link #console()}}
     *
     * @param enabled true by default
     */
    public LoggingOptions console(boolean enabled) {
        return new LoggingOptions(values.with(Keys.CONSOLE_LOG, enabled));
    }

    /** {@return the levels that go to the console} */
    public Set<LogLevel> consoleLevels() {
        return values.get(Keys.CONSOLE_LOG_LEVELS);
    }

    /**
     * {@return a copy with another {@link #consoleLevels()}}
     *
     * @param levels info to fatal by default
     */
    public LoggingOptions consoleLevels(Set<LogLevel> levels) {
        return new LoggingOptions(values.with(Keys.CONSOLE_LOG_LEVELS, levels));
    }

    /** {@return whether entries go to a file} */
    public boolean file() {
        return values.get(Keys.FILE_LOG);
    }

    /**
     * {@return a copy with another {@link #file()}}
     *
     * @param enabled false by default
     */
    public LoggingOptions file(boolean enabled) {
        return new LoggingOptions(values.with(Keys.FILE_LOG, enabled));
    }

    /** {@return the levels that go to the file} */
    public Set<LogLevel> fileLevels() {
        return values.get(Keys.FILE_LOG_LEVELS);
    }

    /**
     * {@return a copy with another {@link #fileLevels()}}
     *
     * @param levels none by default
     */
    public LoggingOptions fileLevels(Set<LogLevel> levels) {
        return new LoggingOptions(values.with(Keys.FILE_LOG_LEVELS, levels));
    }

    /** {@return the directory for log files} */
    public String directory() {
        return values.get(Keys.LOG_DIRECTORY);
    }

    /**
     * {@return a copy with another {@link #directory()}}
     *
     * @param path empty by default
     */
    public LoggingOptions directory(String path) {
        return new LoggingOptions(values.with(Keys.LOG_DIRECTORY, path));
    }

    /** {@return whether entries are sent to other processes} */
    public boolean udp() {
        return values.get(Keys.UDP_LOG);
    }

    /**
     * {@return a copy with another {@link #udp()}}
     *
     * @param enabled true by default
     */
    public LoggingOptions udp(boolean enabled) {
        return new LoggingOptions(values.with(Keys.UDP_LOG, enabled));
    }

    /** {@return the levels that are sent} */
    public Set<LogLevel> udpLevels() {
        return values.get(Keys.UDP_LOG_LEVELS);
    }

    /**
     * {@return a copy with another {@link #udpLevels()}}
     *
     * @param levels info to fatal by default
     */
    public LoggingOptions udpLevels(Set<LogLevel> levels) {
        return new LoggingOptions(values.with(Keys.UDP_LOG_LEVELS, levels));
    }

    /** {@return the UDP port to which entries are sent} */
    public int sendPort() {
        return values.get(Keys.LOG_SEND_PORT);
    }

    /**
     * {@return a copy with another {@link #sendPort()}}
     *
     * @param port 14001 by default
     */
    public LoggingOptions sendPort(int port) {
        return new LoggingOptions(values.with(Keys.LOG_SEND_PORT, port));
    }

    /** {@return whether the node receives entries} */
    public boolean receive() {
        return values.get(Keys.RECEIVE_LOG);
    }

    /**
     * {@return a copy with another {@link #receive()}}
     *
     * @param enabled false by default
     */
    public LoggingOptions receive(boolean enabled) {
        return new LoggingOptions(values.with(Keys.RECEIVE_LOG, enabled));
    }

    /** {@return the UDP port on which entries are received} */
    public int receivePort() {
        return values.get(Keys.LOG_RECEIVE_PORT);
    }

    /**
     * {@return a copy with another {@link #receivePort()}}
     *
     * @param port 14001 by default
     */
    public LoggingOptions receivePort(int port) {
        return new LoggingOptions(values.with(Keys.LOG_RECEIVE_PORT, port));
    }
}
