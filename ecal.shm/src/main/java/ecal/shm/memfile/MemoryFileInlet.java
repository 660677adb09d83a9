package ecal.shm.memfile;

import ecal.api.spi.Inlet;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.Peer;
import ecal.shm.file.Owner;
import org.jspecify.annotations.Nullable;

/** One subscriber's membership in the {@link ReaderGroup} of a publisher. */
final class MemoryFileInlet implements Inlet {
    private final NodeContext node;
    private final long token;
    private final MessageSink sink;
    private @Nullable ReaderGroup group;
    private long publisherToken;

    MemoryFileInlet(NodeContext node, long token, MessageSink sink) {
        this.node = node;
        this.token = token;
        this.sink = sink;
    }

    @Override
    public void update(Peer publisher) {
        if (group == null) {
            String reader = EventNames.readerName(publisher.isJava(), node.processId(), token);
            group = ReaderGroups.join(publisher, reader, sink);
        }
        publisherToken = publisher.isJava() ? publisher.offer().token() : 0;
        group.follow(node, publisher.offer().files());
    }

    @Override
    public boolean isAttached() {
        return group != null && group.isAttached();
    }

    @Override
    public boolean isUnfit() {
        return group != null && group.isForeign();
    }

    @Override
    public boolean isPublisherAlive() {
        return publisherToken != 0 && Owner.isAlive(publisherToken);
    }

    @Override
    public void close(Runnable drained) {
        if (group == null) {
            drained.run();
        } else {
            group.leave(sink, drained);
        }
    }
}
