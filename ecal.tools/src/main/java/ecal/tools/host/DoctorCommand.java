package ecal.tools.host;

import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.api.monitoring.ProcessInfo;
import ecal.api.monitoring.Snapshot;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Failure;
import ecal.tools.cli.Seconds;
import ecal.tools.cli.Session;
import ecal.tools.cli.Terminal;
import ecal.tools.payload.Json;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Looks for the usual reasons why messages arrive late or not at all. */
@Command(
        name = "doctor",
        description = "Check the configuration, this machine and the running system, and give remedies.",
        footer = {"  ecal doctor", "  ecal doctor --config robot.yaml"})
public final class DoctorCommand extends DataCommand {
    private static final Duration LAG_PATIENCE = Duration.ofSeconds(3);
    private static final List<Finding> ALL_WELL = List.of(
            Finding.ok("types", "no conflict between a publisher and a subscriber"),
            Finding.ok("layers", "no conflict between a publisher and a subscriber"),
            Finding.ok("names", "no subscriber waits beside a publisher of a like name"),
            Finding.ok("lag", "no subscriber is more than a second behind"),
            Finding.ok("drops", "no subscriber has lost a message"));

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description = "How long to listen for nodes (default: one registration period).")
    @Nullable
    Duration timeout;

    private int errors;

    DoctorCommand() {}

    @Override
    public void run() {
        boolean canJoin = checkConfiguration();
        report(HostChecks.sharedMemory());
        report(HostChecks.jvmFlags());
        if (canJoin) {
            try (Session session = join()) {
                checkSystem(session);
            } catch (EcalException e) {
                report(Finding.error(
                        "discovery", String.valueOf(e.getMessage()), "see the settings with 'ecal config'"));
            }
        }
        if (errors > 0) {
            throw new Failure(Failure.FAILED, "checks that failed: " + errors);
        }
    }

    private boolean checkConfiguration() {
        try {
            Configuration configuration = configuration();
            report(Finding.ok(
                    "configuration", configuration.file().map(Path::toString).orElse("no file, so the defaults")));
            configuration
                    .warnings()
                    .forEach(text -> report(Finding.warning("configuration", text, "correct or remove that entry")));
            report(HostChecks.route(configuration));
            configuration.peers().tls().map(PeerChecks::tls).ifPresent(this::report);
            if (errors == 0) {
                PeerChecks.reach(configuration.peers().addresses()).forEach(this::report);
                return true;
            }
        } catch (EcalException e) {
            report(Finding.error(
                    "configuration",
                    String.valueOf(e.getMessage()).replaceAll("\\s*\n\\s*", " "),
                    "correct the file, or name another with --config"));
        }
        return errors == 0;
    }

    private void checkSystem(Session session) {
        Set<String> refusals = ConcurrentHashMap.newKeySet();
        session.ecal().onError(problem -> refusals.add(String.valueOf(problem.getMessage())));
        session.pause(timeout == null ? session.discoveryTime() : timeout);
        if (!session.ecal().configuration().peers().addresses().isEmpty()) {
            // The first handshake of TLS takes its time.
            session.await(
                    session.discoveryTime().multipliedBy(2),
                    () -> !refusals.isEmpty()
                            || !session.others(Snapshot::processes).isEmpty());
        }
        refusals.stream()
                .filter(text -> text.startsWith("Cannot link"))
                .forEach(text -> report(
                        Finding.error("peers", text, "give both nodes java.tls with one authority, or neither")));
        List<ProcessInfo> nodes = session.others(Snapshot::processes);
        report(
                nodes.isEmpty()
                        ? Finding.warning(
                                "discovery",
                                "found no other node",
                                "if one is running, give it the same communication_mode and registration settings, or name it in java.peers, and check the firewall")
                        : Finding.ok("discovery", "other nodes: " + nodes.size()));
        Stream.concat(
                        Stream.of(session.ecal().hostName()),
                        nodes.stream()
                                .filter(node -> !node.isJava())
                                .map(node -> node.id().hostName()))
                .distinct()
                .map(HostChecks::hostName)
                .forEach(this::report);
        // A pair that has just met takes two periods to agree on a layer.
        session.await(
                session.discoveryTime().multipliedBy(2),
                () -> PairChecks.problems(session).stream()
                        .noneMatch(problem -> problem.check().equals("layers")));
        List<Finding> problems = new ArrayList<>(PairChecks.problems(session));
        // One that takes its messages in batches catches up now and then.
        AtomicReference<List<Finding>> ofSubscribers = new AtomicReference<>(List.of());
        session.await(LAG_PATIENCE, () -> {
            ofSubscribers.set(SubscriberChecks.problems(session));
            return ofSubscribers.get().stream()
                    .noneMatch(problem -> problem.check().equals("lag"));
        });
        problems.addAll(ofSubscribers.get());
        problems.forEach(this::report);
        ALL_WELL.stream()
                .filter(well ->
                        problems.stream().noneMatch(problem -> problem.check().equals(well.check())))
                .forEach(this::report);
    }

    private void report(Finding finding) {
        errors += finding.status() == Finding.Status.ERROR ? 1 : 0;
        if (json) {
            Terminal.printJson(Json.object(
                    "check",
                    finding.check(),
                    "status",
                    word(finding.status()),
                    "detail",
                    finding.detail(),
                    "remedy",
                    finding.remedy()));
            return;
        }
        Terminal.print("%-8s %-14s %s".formatted(word(finding.status()), finding.check(), finding.detail()));
        if (!finding.remedy().isEmpty()) {
            Terminal.print(" ".repeat(24) + "remedy: " + finding.remedy());
        }
    }
}
