package ecal.tests.harness;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Writes dotted keys as an ecal.yaml that means to native eCAL what it says. */
final class EcalYaml {
    private static final String LEVELS = "[info, warning, error, fatal]";

    /** Native eCAL loses these defaults when the key's section is present and the key is not. */
    private static final Map<String, String> FRAGILE_DEFAULTS = Map.ofEntries(
            Map.entry("publisher.priority_local", "[shm, udp, tcp]"),
            Map.entry("publisher.priority_network", "[udp, tcp]"),
            Map.entry("transport_layer.udp.local.group", "127.255.255.255"),
            Map.entry("transport_layer.udp.local.ttl", "1"),
            Map.entry("transport_layer.udp.network.ttl", "3"),
            Map.entry("logging.provider.console.enable", "true"),
            Map.entry("logging.provider.console.log_level", LEVELS),
            Map.entry("logging.provider.file.enable", "false"),
            Map.entry("logging.provider.udp.enable", "true"),
            Map.entry("logging.provider.udp.log_level", LEVELS));

    private EcalYaml() {}

    static String of(Map<String, String> settings) {
        SortedMap<String, String> complete = new TreeMap<>(FRAGILE_DEFAULTS);
        complete.putAll(settings);
        StringBuilder yaml = new StringBuilder();
        String previous = "";
        for (var setting : complete.entrySet()) {
            String[] path = setting.getKey().split("\\.");
            String section = "";
            for (int depth = 0; depth < path.length; depth++) {
                section += path[depth] + ".";
                if (!previous.startsWith(section)) {
                    String value = depth == path.length - 1 ? " " + scalarOrList(setting.getValue()) : "";
                    yaml.append("  ".repeat(depth) + path[depth] + ":" + value + "\n");
                }
            }
            previous = setting.getKey();
        }
        return yaml.toString();
    }

    private static String scalarOrList(String value) {
        return value.matches("[\\w.]+|\\[.*]") ? value : "'" + value.replace("'", "''") + "'";
    }
}
