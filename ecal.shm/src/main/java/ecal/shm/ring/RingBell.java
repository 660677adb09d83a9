package ecal.shm.ring;

import ecal.api.spi.Bell;
import ecal.shm.posix.Scheduler;

/** One of the bells in a {@link WakeFile}, which it keeps open. If there are too few, their sleepers wake each other. */
record RingBell(WakeFile file, int number) implements Bell {
    @Override
    public int ticket() {
        try {
            return file.bellTicket(number);
        } catch (InternalError _) {
            file.check();
            return 0;
        }
    }

    @Override
    public void await(int ticket, long timeoutNanos) {
        file.awaitBell(number, ticket, timeoutNanos);
    }

    @Override
    public void ring() {
        try {
            file.ring(~number);
        } catch (InternalError _) {
            file.check();
        } catch (IllegalStateException _) {
            /* The sleeper has closed it. */
        }
    }

    @Override
    public void adoptThread() {
        Scheduler.runPromptly();
    }

    @Override
    public void close() {
        file.close();
    }
}
