package ecal.api.internal.subscribe;

import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;

/** A dispatcher as a subscriber sees it: the one thread on which its callback may run. As an executor it refuses nothing. */
public interface Strand extends Executor {
    /** Has it look at its subscribers again. Never blocks. */
    void signal();

    /** Whether it is waiting for work. */
    boolean isIdle();

    /** Whether the calling thread is in one of its callbacks. */
    boolean isThisThread();

    /** False if its thread is the program's, whose interrupts are not ours to clear. */
    boolean hasOwnThread();

    /** Gives everything one turn on this thread, if no other is running it. Returns whether there was work. */
    boolean serveIfUnattended();

    /** Returns false if the task has not run and never will, because it was given up first or the dispatcher is closed. */
    boolean runAndWait(Errand errand, BooleanSupplier givenUp);
}
