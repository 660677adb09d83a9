package ecal.api.internal.runtime;

import ecal.api.codec.PayloadWriter;
import java.lang.foreign.MemorySegment;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Lets a writer that gets only a buffer find the loan that it belongs to, among those that this thread has asked for theirs. */
public final class OpenLoans {
    /** Weak, so that a thread keeps neither a publisher nor the library's classes. */
    private static final ThreadLocal<List<WeakReference<Member>>> OF_THREAD = ThreadLocal.withInitial(ArrayList::new);

    /** A loan. */
    public interface Member {
        boolean isOpen();

        /** If the buffer is this loan's, refuses a writer of another type, or else calls back with it when the loan ends. */
        void admit(MemorySegment buffer, PayloadWriter writer, Consumer<MemorySegment> onEnd);
    }

    private OpenLoans() {}

    public static void add(WeakReference<Member> loan) {
        List<WeakReference<Member>> loans = OF_THREAD.get();
        if (!loans.contains(loan)) {
            loans.removeIf(other -> ifOpen(other) == null);
            loans.add(loan);
        }
    }

    public static void join(MemorySegment buffer, PayloadWriter writer, Consumer<MemorySegment> onEnd) {
        List<WeakReference<Member>> loans = OF_THREAD.get();
        for (int i = 0; i < loans.size(); i++) {
            Member member = ifOpen(loans.get(i));
            if (member != null) {
                member.admit(buffer, writer, onEnd);
            }
        }
    }

    private static @Nullable Member ifOpen(WeakReference<Member> loan) {
        Member member = loan.get();
        return member != null && member.isOpen() ? member : null;
    }
}
