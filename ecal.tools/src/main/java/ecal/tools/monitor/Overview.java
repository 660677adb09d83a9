package ecal.tools.monitor;

import ecal.api.core.DataType;
import ecal.api.monitoring.EntityInfo;
import ecal.api.monitoring.ProcessInfo;
import ecal.api.monitoring.ServiceInfo;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.api.service.MethodSignature;
import ecal.tools.cli.Figures;
import ecal.tools.cli.Lag;
import ecal.tools.payload.Json;
import ecal.tools.payload.Types;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns one snapshot into the rows of the page's tables, from which it also draws the graph. */
final class Overview {
    private static final int MOST_ROWS = 2000;
    private static final int MOST_ENDS = 64;
    private static final int CHARACTERS_PER_TABLE = 2_000_000;
    private static final String NO_LAYER = "none";

    private record Ends(String topic, List<TopicInfo> publishers, List<TopicInfo> subscribers) {}

    private boolean incomplete;

    private Overview() {}

    /** Leaves out the monitor's own subscribers, so that looking at a topic does not change its row. */
    static Map<String, Object> of(Snapshot snapshot, Predicate<EntityInfo> isOwn) {
        Map<String, Ends> topics = new TreeMap<>();
        for (TopicInfo publisher : snapshot.publishers()) {
            endsOf(publisher, topics).publishers().add(publisher);
        }
        for (TopicInfo subscriber : snapshot.subscribers()) {
            if (!isOwn.test(subscriber)) {
                endsOf(subscriber, topics).subscribers().add(subscriber);
            }
        }
        List<ServiceInfo> services = Stream.concat(snapshot.servers().stream(), snapshot.clients().stream())
                .toList();
        Overview overview = new Overview();
        return Map.of(
                "topics", overview.rows(topics.values(), overview::topic),
                "processes", overview.rows(snapshot.processes(), Overview::process),
                "services", overview.rows(services, Overview::service),
                "incomplete", overview.incomplete);
    }

    private static Ends endsOf(TopicInfo end, Map<String, Ends> topics) {
        return topics.computeIfAbsent(end.name(), name -> new Ends(name, new ArrayList<>(), new ArrayList<>()));
    }

    private <T> List<Object> rows(Collection<T> items, BiFunction<T, Budget, Object> toRow) {
        Budget budget = new Budget(CHARACTERS_PER_TABLE);
        List<Object> rows = new ArrayList<>();
        for (T item : items) {
            if (rows.size() == MOST_ROWS || budget.isSpent()) {
                incomplete = true;
                break;
            }
            rows.add(toRow.apply(item, budget));
        }
        return rows;
    }

    private Object topic(Ends ends, Budget budget) {
        List<TopicInfo> publishers = ends.publishers();
        List<TopicInfo> subscribers = ends.subscribers();
        Set<String> types = Stream.concat(publishers.stream(), subscribers.stream())
                .filter(end -> !end.type().isUnspecified())
                .map(end -> Labels.of(end.type()))
                .collect(Collectors.toCollection(TreeSet::new));
        double rate = publishers.stream().mapToDouble(TopicInfo::frequency).sum();
        long size = publishers.stream().mapToLong(TopicInfo::messageSize).max().orElse(0);
        long drops = subscribers.stream()
                .filter(subscriber -> !subscriber.isLatestOnly())
                .mapToLong(TopicInfo::dropCount)
                .sum();
        // The slowest come first, so that the limit never hides them.
        subscribers.sort(Comparator.comparing(
                        (TopicInfo subscriber) -> Lag.of(subscriber, publishers).time())
                .reversed());
        return Map.of(
                // The page asks for a topic by this name, so it is never cut.
                "name", budget.text(ends.topic(), Integer.MAX_VALUE),
                "type", budget.text(String.join(", ", types)),
                "publishers",
                        first(publishers).stream()
                                .map(publisher -> end(publisher, budget))
                                .toList(),
                "subscribers",
                        first(subscribers).stream()
                                .map(subscriber -> subscriber(subscriber, publishers, budget))
                                .toList(),
                "rate", rate,
                "size", size,
                "drops", drops,
                "problem", problem(publishers, subscribers));
    }

    private static Map<String, @Nullable Object> end(TopicInfo end, Budget budget) {
        return Json.object(
                "id", budget.text(end.id().toString()),
                "name", Budget.cut(end.unitName(), 128),
                "process", budget.text(Labels.process(end)),
                "rate", end.frequency());
    }

    private Object subscriber(TopicInfo subscriber, List<TopicInfo> publishers, Budget budget) {
        Lag lag = Lag.of(subscriber, publishers);
        Map<String, @Nullable Object> row = end(subscriber, budget);
        row.put("layers", layers(subscriber, publishers));
        row.put("lag", Map.of("seconds", Figures.seconds(lag.time()), "text", lag.text(), "lagging", lag.isLagging()));
        row.put("figures", budget.text(Lag.figures(subscriber)));
        return row;
    }

    private List<String> layers(TopicInfo subscriber, List<TopicInfo> publishers) {
        return publishers.isEmpty()
                ? List.of(NO_LAYER)
                : first(publishers).stream()
                        .map(publisher -> layer(publisher, subscriber))
                        .distinct()
                        .sorted()
                        .toList();
    }

    private List<TopicInfo> first(List<TopicInfo> ends) {
        incomplete |= ends.size() > MOST_ENDS;
        return ends.subList(0, Math.min(ends.size(), MOST_ENDS));
    }

    private static String layer(TopicInfo publisher, TopicInfo subscriber) {
        // Native eCAL does not announce its pairs, so there an unknown layer does not mean that there is none.
        boolean mayBeConnected = !(publisher.isJava() && subscriber.isJava())
                && !Collections.disjoint(publisher.layers(), subscriber.layers());
        return publisher.layerTo(subscriber).map(Labels::of).orElse(mayBeConnected ? "unknown" : NO_LAYER);
    }

    private String problem(List<TopicInfo> publishers, List<TopicInfo> subscribers) {
        if (publishers.isEmpty()) {
            return "no publisher";
        }
        List<DataType> types = Stream.concat(first(publishers).stream(), first(subscribers).stream())
                .map(TopicInfo::type)
                .distinct()
                .toList();
        if (types.stream().anyMatch(one -> types.stream().anyMatch(other -> !Types.agree(one, other)))) {
            return "types differ";
        }
        return first(subscribers).stream()
                        .anyMatch(subscriber -> layers(subscriber, publishers).contains(NO_LAYER))
                ? "not connected"
                : "";
    }

    private static Object process(ProcessInfo process, Budget budget) {
        return Map.of(
                "id", budget.text(process.id().toString()),
                "name", budget.text(process.unitName()),
                "process", budget.text(Labels.process(process)),
                "host", budget.text(process.id().hostName()),
                "pid", process.id().processId(),
                "state", Labels.of(process.state().severity()),
                "info", budget.text(process.state().info()),
                "runtime", budget.text((process.isJava() ? "Java, " : "native, ") + process.version()),
                "command", budget.text(process.commandLine()));
    }

    private static Object service(ServiceInfo service, Budget budget) {
        List<ServiceInfo.MethodInfo> methods = service.methods();
        long calls =
                methods.stream().mapToLong(ServiceInfo.MethodInfo::callCount).sum();
        String signatures = methods.stream()
                .map(method -> signature(Types.signature(service.name(), method)))
                .collect(Collectors.joining("\n"));
        return Map.of(
                "id", budget.text(service.id().toString()),
                "name", budget.text(service.name()),
                "role", Labels.of(service.kind()),
                "process", budget.text(Labels.process(service)),
                "calls", calls,
                "methods", budget.text(signatures, 8192));
    }

    private static String signature(MethodSignature method) {
        String response = method.responseType().name();
        return method.name() + "(" + method.requestType().name() + ")" + (response.isEmpty() ? "" : " → " + response);
    }
}
