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
    private static volatile boolean acceptsFences;

    private final MemorySegment control;
    /** How many more messages are fenced. */
    private int fenced = CALM_MESSAGES;

    Attention(MemorySegment control) {
        this.control = control;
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

    /** To be asked after each message. */
    boolean isCalm() {
        if (fenced > 0) {
            fence();
        }
        // Keeps the compiler from moving the load ahead of the message.
        VarHandle.releaseFence();
        return Words.getVolatile(control, Layout.ATTENTION) == Layout.CALM;
    }

    /** To be called before looking at who has called. */
    void answer() {
        fenced = CALM_MESSAGES;
        Words.setRelease(control, Layout.UNFENCED, 0);
        Words.setVolatile(control, Layout.ATTENTION, Layout.CALM);
    }

    private void fence() {
        if (--fenced == 0) {
            if (acceptsFences) {
                Words.setRelease(control, Layout.UNFENCED, 1);
            } else {
                fenced = CALM_MESSAGES;
                askKernel();
            }
        }
        VarHandle.fullFence();
    }

    private static void askKernel() {
        if (!ASKED.getAndSet(true)) {
            try {
                Thread.ofPlatform()
                        .daemon()
                        .name("ecal-ring-fences")
                        .start(() -> acceptsFences = Scheduler.acceptFences());
            } catch (OutOfMemoryError _) {
                ASKED.set(false);
            }
        }
    }
}
