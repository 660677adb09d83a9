package ecal.api.internal.subscribe;

import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;

/** A dispatcher as a subscriber sees it: the one thread on which its callback may run. As an executor it refuses nothing. */
public interface Strand extends Executor {
    /** Has it look at its subscribers again. Never blocks. */
    void signal();

    /** Whether it is waiting for work. */
    boolean isIdle();

    /** Whether callbacks run while this thread waits. */
    boolean isServingOthers();

    /** Returns false if the task has not run and never will, because it was given up first or the dispatcher is closed. */
    boolean runAndWait(Errand errand, BooleanSupplier givenUp);
}
