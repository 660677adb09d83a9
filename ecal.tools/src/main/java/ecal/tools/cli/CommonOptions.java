package ecal.tools.cli;

import ecal.api.Ecal;
import ecal.api.config.Configuration;
import ecal.api.config.PeerOptions;
import ecal.api.core.EcalException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The options of the root command, which every command inherits. They may stand before or after its name. */
public final class CommonOptions {
    private final Map<String, String> settings = new LinkedHashMap<>();

    @Option(
            names = "--config",
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            order = 100,
            description = "Read this ecal.yaml or ecal.ini instead of searching for one.")
    @Nullable
    Path file;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            order = 102,
            description = "Show this help.")
    boolean help;

    /** The options as given, for a command that has its {@code @Spec}. */
    public static CommonOptions of(CommandSpec command) {
        return (CommonOptions)
                command.root().mixins().values().iterator().next().userObject();
    }

    /** Picocli starts a new map at each level of commands. */
    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            scope = ScopeType.INHERIT,
            order = 101,
            description = "Override one setting. 'ecal config' lists the keys.")
    void set(@Nullable Map<String, String> more) {
        if (more != null) {
            settings.putAll(more);
        }
    }

    /** The file, then system properties, then {@code --set}. */
    public Configuration configuration() {
        Configuration configuration = file == null ? Configuration.load() : Configuration.load(file);
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            try {
                configuration = configuration.set(setting.getKey(), setting.getValue());
            } catch (IllegalArgumentException e) {
                throw new Failure(Failure.USAGE, "--set: " + e.getMessage());
            }
        }
        return configuration;
    }

    /** Starts a node whose problems go to stderr. */
    public Ecal start(String unitName) {
        return start(unitName, UnaryOperator.identity());
    }

    Ecal start(String unitName, UnaryOperator<Configuration> change) {
        Ecal ecal = Ecal.initialize(
                unitName,
                change.apply(withoutTheNodesPort(configuration()).warmUp(false).set("java.remap", "")));
        ecal.onError(problem -> Terminal.note(withCause(problem)));
        return ecal;
    }

    /** A port in a shared file belongs to this host's node, which the command then joins as a peer. */
    private Configuration withoutTheNodesPort(Configuration shared) {
        PeerOptions peers = shared.peers();
        if (peers.port() == 0 || settings.containsKey("java.port")) {
            return shared;
        }
        return shared.set("java.port", "0")
                .set(
                        "java.peers",
                        Stream.concat(
                                        peers.addresses().stream().map(PeerOptions::print),
                                        Stream.of("127.0.0.1:" + peers.port()))
                                .collect(Collectors.joining(",")));
    }

    private static String withCause(EcalException problem) {
        String text = String.valueOf(problem.getMessage());
        return problem.getCause() instanceof EcalException cause && !text.contains(String.valueOf(cause.getMessage()))
                ? text + ": " + cause.getMessage()
                : text;
    }
}
