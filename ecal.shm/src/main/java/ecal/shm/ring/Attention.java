package ecal.shm.ring;

import ecal.shm.posix.Scheduler;
import ecal.shm.posix.Words;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * How a subscriber that goes to sleep is sure to be woken. It calls and then looks for a message, and the publisher writes a message and then
 * listens; with a fence between the two steps on both sides, one sees the other.
 *
 * <p>The fence would cost a busy publisher most of its speed. After many messages without a call it therefore says that it does
 * without, and the next subscriber to call has the kernel run the fence on the publisher's core. An instance is for the sender.
 */
final class Attention {
    private static final int CALM_MESSAGES = 1024;

    private static final long UNFENCED_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final AtomicBoolean ASKED = new AtomicBoolean();

    private final RingFile ring;
    private final Blocks blocks;

    /** How many more messages are fenced. */
    private int fenced = CALM_MESSAGES;

    Attention(RingFile ring, Blocks blocks) {
        this.ring = ring;
        this.blocks = blocks;
    }

    /** The subscriber's side. After true, a message that it does not see now will wake it. */
    static boolean call(MemorySegment control) {
        Words.setVolatile(control, Layout.ATTENTION, Layout.CALLED);
        if (Words.getVolatile(control, Layout.UNFENCED) == 0 || Scheduler.fenceOthers()) {
            return true;
        }
        // This process may not make that system call, so it polls until the publisher has heard it.
        LockSupport.parkNanos(UNFENCED_PAUSE_NANOS);
        return false;
    }

    /** To be asked after a message, unless the sender reads the word by itself. */
    boolean isCalm() {
        if (fenced > 0 && --fenced == 0) {
            if (Scheduler.acceptsFences()) {
                Words.setRelease(ring.control, Layout.UNFENCED, 1);
            } else {
                fenced = CALM_MESSAGES;
                askKernel();
            }
        }
        VarHandle.fullFence();
        return Words.getVolatile(ring.control, Layout.ATTENTION) == Layout.CALM;
    }

    /** Whether the sender may read the word by itself, without a fence. */
    boolean isUnfenced() {
        return fenced == 0;
    }

    /** Wakes whoever has called, after which messages need fences again. Returns false if the file was cut short. */
    boolean answer() {
        if (Words.getVolatile(ring.control, Layout.ATTENTION) != Layout.CALLED && ring.isCut()) {
            return false;
        }

        fenced = CALM_MESSAGES;
        Words.setRelease(ring.control, Layout.UNFENCED, 0);
        Words.setVolatile(ring.control, Layout.ATTENTION, Layout.CALM);
        for (Seat seat : blocks.seats()) {
            seat.wakeIfAsleep();
            seat.lookAtState();
        }
        return true;
    }

    private static void askKernel() {
        if (!ASKED.getAndSet(true)) {
            try {
                Thread.ofPlatform().daemon().name("ecal-ring-fences").start(Scheduler::acceptFences);
            } catch (OutOfMemoryError _) {
                ASKED.set(false);
            }
        }
    }
}
