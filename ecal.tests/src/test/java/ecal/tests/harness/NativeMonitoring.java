package ecal.tests.harness;

import ecal.tests.harness.NativeOptions.Layer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A snapshot of native eCAL's monitoring. */
public record NativeMonitoring(List<Node> processes, List<Topic> publishers, List<Topic> subscribers) {
    /** A process. Severity runs from 0 (unknown) over 1 (healthy) to 4 (failed). */
    public record Node(
            long pid,
            String host,
            String unitName,
            int severity,
            int level,
            String info,
            String version,
            String configurationFile) {}

    /** A publisher or subscriber. */
    public record Topic(
            long pid,
            String unitName,
            String name,
            String typeName,
            String encoding,
            String descriptorHex,
            Set<Layer> activeLayers,
            int size,
            long clock,
            int millihertz,
            int drops,
            int localConnections,
            int externalConnections) {}

    public Optional<Node> process(long pid) {
        return processes.stream().filter(node -> node.pid() == pid).findFirst();
    }

    public Optional<Topic> publisher(String topic) {
        return publishers.stream().filter(entry -> entry.name().equals(topic)).findFirst();
    }

    public Optional<Topic> subscriber(String topic) {
        return subscribers.stream().filter(entry -> entry.name().equals(topic)).findFirst();
    }

    static NativeMonitoring of(List<Fields> rows) {
        return new NativeMonitoring(
                select(rows, "process", NativeMonitoring::node),
                select(rows, "publisher", NativeMonitoring::topic),
                select(rows, "subscriber", NativeMonitoring::topic));
    }

    private static <T> List<T> select(List<Fields> rows, String kind, Function<Fields, T> read) {
        return rows.stream()
                .filter(row -> row.text("kind").equals(kind))
                .map(read)
                .toList();
    }

    private static Node node(Fields row) {
        return new Node(
                row.number("pid"),
                row.text("host"),
                row.text("unit_name"),
                row.integer("severity"),
                row.integer("level"),
                row.text("info"),
                row.text("version"),
                row.text("config_file"));
    }

    private static Topic topic(Fields row) {
        Set<Layer> active = Arrays.stream(Layer.values())
                .filter(layer -> row.text("active_layers").contains(layer.name()))
                .collect(Collectors.toUnmodifiableSet());
        return new Topic(
                row.number("pid"),
                row.text("unit_name"),
                row.text("name"),
                row.text("type_name"),
                row.text("encoding"),
                row.text("descriptor"),
                active,
                row.integer("size"),
                row.number("clock"),
                row.integer("millihertz"),
                row.integer("drops"),
                row.integer("local"),
                row.integer("external"));
    }
}
