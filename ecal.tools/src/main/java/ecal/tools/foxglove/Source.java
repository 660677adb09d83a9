package ecal.tools.foxglove;

import java.util.Collection;
import java.util.List;

/** Where the messages for viewers come from. One thread calls it. */
interface Source extends AutoCloseable {
    /** What it can do, in the protocol's words. */
    List<String> capabilities();

    /** The topics that there are now. A topic keeps its feed while it keeps its type. */
    Collection<Feed> feeds();

    /** Starts and stops whatever the viewers' subscriptions need. The collection is thread-safe, and shows a newcomer at once. */
    void serve(Collection<Viewer> viewers);

    @Override
    void close();
}
