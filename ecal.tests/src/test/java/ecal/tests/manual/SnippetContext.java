package ecal.tests.manual;

import ecal.api.Ecal;
import ecal.api.pubsub.Publisher;
import java.lang.foreign.MemorySegment;
import java.time.Instant;

/** What the manual's snippets take for granted: variables of an earlier snippet, and methods that stand for the reader's own. */
public abstract class SnippetContext {
    protected Ecal ecal;
    protected Publisher<String> publisher;
    protected Publisher<String> lines;
    protected Publisher<MemorySegment> frames;
    protected Simulation simulation;

    protected byte[] bytes;
    protected long size;

    /** A source of time. */
    protected interface Simulation {
        Instant now();
    }

    protected abstract String read();

    protected abstract String measure();

    protected abstract void render(MemorySegment buffer);

    protected abstract void report(Instant time);

    protected abstract void show(Object... values);

    protected abstract void use(long value);
}
