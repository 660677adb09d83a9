package ecal.api;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.config.Configuration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** This module's tests have no transport on their class path. */
class NoTransportTest {
    private final Logger logger = Logger.getLogger("ecal");
    private final List<String> warnings = new CopyOnWriteArrayList<>();

    @BeforeEach
    void listen() {
        logger.setFilter((LogRecord entry) -> !warnings.add(entry.getMessage()));
    }

    @AfterEach
    void stopListening() {
        logger.setFilter(null);
    }

    @Test
    void aNodeSaysOnceThatItIsAlone() {
        Ecal.initialize("alone", Configuration.defaults()).close();
        assertThat(warnings).singleElement().asString().contains("has no transport", "ecal:ecal");
    }

    @Test
    void anIsolatedNodeSaysNothing() {
        Ecal.initialize("alone", Configuration.isolated()).close();
        assertThat(warnings).isEmpty();
    }
}
