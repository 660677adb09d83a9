package ecal.api.struct;

import ecal.api.internal.runtime.Lender;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.function.Supplier;

/**
 * Makes the views of one publisher's messages. A message whose outermost struct alone has more or fewer fields is read in
 * place. One in which a nested struct differs is converted first.
 */
final class ViewLender<V extends StructView> implements Lender<V> {
    private final Supplier<V> views;
    private final Conversion conversion;
    private final Match match;
    private final Lease lease = new Lease();
    private MemorySegment memory = MemorySegment.NULL;

    ViewLender(Supplier<V> views, boolean reused, Conversion conversion) {
        this.views = reused ? always(views.get()) : views;
        this.conversion = conversion;
        match = conversion.match;
        if (match.inPlace) {
            lease.pending = conversion;
            lease.held = match.common();
        }
        if (lease.held < match.own.fieldCount()) {
            lease.zeros = Arena.ofAuto().allocate(match.own.size(), Long.BYTES);
        }
    }

    @Override
    public void take(MemorySegment payload) {
        recall();
        match.check(payload);
        memory = match.inPlace ? payload : conversion.of(payload);
    }

    @Override
    public V lend() {
        V view = views.get();
        if (view instanceof EvolvingView evolving) {
            evolving.match = match;
        }
        view.place(lease, memory, 0);
        return view;
    }

    @Override
    public void recall() {
        lease.ticket++;
    }

    private static <V> Supplier<V> always(V view) {
        return () -> view;
    }
}
