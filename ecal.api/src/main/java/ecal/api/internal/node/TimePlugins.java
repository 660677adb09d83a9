package ecal.api.internal.node;

import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.internal.configfile.Entry;
import ecal.api.internal.configfile.Findings;
import ecal.api.internal.configfile.SearchPath;
import ecal.api.internal.configfile.YamlFile;
import ecal.api.internal.runtime.NodeClock;
import ecal.api.internal.runtime.NodeRuntime;
import ecal.api.internal.time.SimTimeFollower;
import java.nio.file.Files;
import java.util.List;

/** Gives a node the clock that {@code time.rt} names. */
final class TimePlugins {
    private static final String DEVICE_KEY = "linuxptp.device";

    private TimePlugins() {}

    static void start(Node node, Transports transports) {
        NodeRuntime runtime = node.runtime();
        Configuration configuration = runtime.configuration();
        switch (runtime.lockstep() == null ? configuration.time().plugin() : "") {
            case "ecaltime-simtime" -> {
                SimTimeFollower follower = new SimTimeFollower(runtime);
                // A lossless player on another host needs TCP.
                SubscriberOptions options = Configuration.defaults()
                        .subscriber()
                        .layer(Layer.SHM, configuration.subscriber().layer(Layer.SHM))
                        .layer(Layer.UDP, configuration.subscriber().layer(Layer.UDP))
                        .layer(Layer.TCP, true);
                node.subscriber(SimTimeFollower.TOPIC, Codec.segment(), options).onMessage(follower);
            }
            case "ecaltime-linuxptp" -> {
                NodeClock.Steady device = transports.openClock(device(configuration))::instant;
                boolean _ = runtime.clock().configure(device);
                runtime.alarms().setClock(device);
            }
            default -> {}
        }
    }

    private static String device(Configuration configuration) {
        Findings findings = new Findings();
        List<Entry> entries = configuration
                .file()
                .map(file -> file.resolveSibling("ecaltime.yaml"))
                .filter(Files::exists)
                .or(() -> SearchPath.ofThisProcess().find("ecaltime.yaml", findings))
                .map(file -> YamlFile.read(file, findings))
                .orElse(List.of());
        findings.requireNoErrors();
        return entries.stream()
                .filter(entry -> entry.key().equals(DEVICE_KEY))
                .map(Entry::text)
                .findFirst()
                .orElse("/dev/ptp0");
    }
}
