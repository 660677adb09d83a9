package ecal.net.socket;

import ecal.api.config.Configuration;
import ecal.api.core.EcalException;
import ecal.api.spi.NodeContext;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** A node that has only settings, and keeps what is reported to it. */
public final class StubNode implements NodeContext {
    public static final String HOST = "this-host";

    private final Configuration configuration;
    private final BlockingQueue<EcalException> problems = new LinkedBlockingQueue<>();

    public StubNode(Configuration configuration) {
        this.configuration = configuration;
    }

    public String nextProblem() throws InterruptedException {
        return problems.take().getMessage();
    }

    public boolean hasProblems() {
        return !problems.isEmpty();
    }

    @Override
    public Configuration configuration() {
        return configuration;
    }

    @Override
    public String hostName() {
        return HOST;
    }

    @Override
    public int processId() {
        return 1;
    }

    @Override
    public void report(EcalException problem) {
        problems.add(problem);
    }
}
