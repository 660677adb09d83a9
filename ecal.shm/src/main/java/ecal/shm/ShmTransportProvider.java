package ecal.shm;

import ecal.api.core.EcalException;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Transport;
import ecal.api.spi.TransportProvider;
import ecal.shm.file.StaleFiles;
import ecal.shm.posix.Platform;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Starts shared memory for a node, where the platform has it. */
public final class ShmTransportProvider implements TransportProvider {
    /** For the service loader. */
    public ShmTransportProvider() {}

    @Override
    public Optional<Transport> open(NodeContext node) {
        if (!isSupported()) {
            System.getLogger("ecal")
                    .log(
                            Level.INFO,
                            "Shared memory is unavailable: it needs Linux with glibc on x86-64 or aarch64. UDP and TCP carry on");
            return Optional.empty();
        }
        try {
            return Optional.of(new ShmTransport(node));
        } catch (EcalException | LinkageError | IllegalCallerException e) {
            Throwable cause = e instanceof ExceptionInInitializerError && e.getCause() != null ? e.getCause() : e;
            String remedy = getClass().getModule().isNativeAccessEnabled()
                    ? ""
                    : "; start the JVM with --enable-native-access="
                            + Objects.requireNonNullElse(getClass().getModule().getName(), "ALL-UNNAMED");
            node.report(new EcalException(
                    "Shared memory is unavailable, and the other layers carry on: " + cause.getMessage() + remedy));
            return Optional.empty();
        }
    }

    @Override
    public List<Path> clean(boolean dryRun) {
        return isSupported() ? StaleFiles.clean(ShutdownEvent::fileName, dryRun) : List.of();
    }

    private static boolean isSupported() {
        return Platform.IS_SUPPORTED && Platform.hasGlibc();
    }
}
