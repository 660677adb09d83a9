package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Outlet;
import ecal.api.spi.PayloadBuffer;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Several outlets as one. A message is produced in the first, and the others copy it from there. */
final class FanOut implements Outlet {
    private final Outlet[] outlets;
    private final Consumer<Throwable> onFailure;

    FanOut(List<Outlet> outlets, Consumer<Throwable> onFailure) {
        this.outlets = outlets.toArray(Outlet[]::new);
        this.onFailure = onFailure;
    }

    @Override
    public boolean awaitRoom(long size, PublisherOptions options) {
        for (Outlet outlet : outlets) {
            if (!outlet.hasRoom(size) && !outlet.awaitRoom(size, options)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public @Nullable PayloadBuffer claim(long size) {
        return outlets[0].claim(size);
    }

    @Override
    public void abort() {
        outlets[0].abort();
    }

    @Override
    public void reconsider() {
        for (Outlet outlet : outlets) {
            outlet.reconsider();
        }
    }

    /** One layer's failure must not cost the subscribers of the others their message. */
    @Override
    public boolean commit(MessageHeader header, MemorySegment payload) {
        boolean all = true;
        for (Outlet outlet : outlets) {
            try {
                all &= outlet.commit(header, payload) && outlet.wake();
            } catch (Throwable failure) {
                all = false;
                onFailure.accept(failure);
            }
        }
        return all;
    }
}
