package ecal.tests.registration;

import ecal.api.config.Configuration;
import ecal.api.config.RegistrationTransport;
import ecal.tests.harness.Sandbox;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The files of one sandbox's registration queue. */
record DomainFiles(Sandbox sandbox) {
    private static final Path DIRECTORY = Path.of("/dev/shm");

    static Configuration overShm(Configuration configuration) {
        return configuration.registration(options -> options.localTransport(RegistrationTransport.SHM));
    }

    Path queue() {
        return DIRECTORY.resolve(sandbox.domain());
    }

    Path file(String suffix) {
        return DIRECTORY.resolve(sandbox.domain() + "_" + suffix);
    }

    /** The lists of the nodes, with their locks and claims. */
    List<String> lists() {
        return Stream.of(DIRECTORY.toFile().list())
                .filter(name -> name.matches(sandbox.domain() + "_\\d.*"))
                .toList();
    }
}
