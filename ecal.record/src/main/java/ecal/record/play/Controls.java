package ecal.record.play;

import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** Where a player's thread and those who steer it meet. Its times are steady ones. Thread-safe; nothing is read or sent under its lock. */
public final class Controls {
    /** What the player's thread is to do next. */
    enum Turn {
        SEND,
        /** It has waited for long enough, or somebody has changed the pace. */
        TICK,
        SEEK,
        STOP
    }

    private final Pace pace;
    private boolean playing;
    private boolean stepping;
    private boolean seekPending = true;
    private boolean ended;
    private boolean stopped;
    private long stepsAsked;
    private long stepsDone;

    public Controls(long start, double speed) {
        pace = new Pace(start, speed);
    }

    public synchronized long now() {
        return pace.now();
    }

    /** Whether the clock runs, which it does not in a pause, at the end, or before the first message. */
    synchronized boolean isRunning() {
        return pace.isRunning();
    }

    synchronized long nowUnlessSeeking(long otherwise) {
        return seekPending ? otherwise : pace.now();
    }

    /** Whether the next message is still wanted. */
    synchronized boolean goesOn() {
        return !stopped && !seekPending;
    }

    public synchronized double speed() {
        return pace.speed();
    }

    public synchronized void setSpeed(double factor) {
        pace.setSpeed(factor);
        notifyAll();
    }

    public synchronized boolean isPlaying() {
        return playing;
    }

    public synchronized void setPlaying(boolean enabled) {
        playing = enabled;
        // The player's thread starts the clock, once it has subscribers and a message.
        if (!enabled) {
            pace.setRunning(false);
        }
        notifyAll();
    }

    public synchronized void seek(long time) {
        pace.jumpTo(time);
        seekPending = true;
        ended = false;
        notifyAll();
    }

    /** Pauses, and returns whether one more message went out. */
    public synchronized boolean step() throws InterruptedException {
        setPlaying(false);
        long ticket = ++stepsAsked;
        try {
            while (stepsDone < ticket && ticket <= stepsAsked && !ended && !stopped) {
                wait();
            }
            return stepsDone >= ticket;
        } finally {
            // A step that was not taken is not kept for later.
            stepsAsked = ended || stepsDone < ticket ? stepsDone : stepsAsked;
        }
    }

    /** Returns whether the last message is out. */
    public synchronized boolean awaitEnd(long timeoutNanos) throws InterruptedException {
        long deadline = System.nanoTime() + timeoutNanos;
        for (long left = timeoutNanos; !ended && !stopped && left > 0; left = deadline - System.nanoTime()) {
            TimeUnit.NANOSECONDS.timedWait(this, left);
        }
        return ended;
    }

    /** Waits for a time at most. */
    public synchronized void rest(long nanos) throws InterruptedException {
        if (!stopped) {
            TimeUnit.NANOSECONDS.timedWait(this, nanos);
        }
    }

    public synchronized boolean isStopped() {
        return stopped;
    }

    public synchronized void stop() {
        stopped = true;
        setPlaying(false);
    }

    /** Waits for a time at most, and returns whether it is to play, step or stop. */
    synchronized boolean awaitFirstWish(long nanos) throws InterruptedException {
        if (!hasWish()) {
            TimeUnit.NANOSECONDS.timedWait(this, nanos);
        }
        return hasWish();
    }

    private boolean hasWish() {
        return stopped || playing || stepsAsked != stepsDone;
    }

    /** Returns where to read from. The clock stands until the first message from there is at hand. */
    synchronized long takeSeek() {
        seekPending = false;
        pace.setRunning(false);
        return pace.now();
    }

    /** Waits until the message with a time is due, or else until somebody steers. Without a message, the end is reached. */
    synchronized Turn awaitTurn(OptionalLong next, long patience) throws InterruptedException {
        for (boolean waited = false; goesOn(); waited = true) {
            if (next.isEmpty()) {
                if (!ended) {
                    ended = true;
                    notifyAll();
                }
                if (waited || pace.isRunning()) {
                    pace.setRunning(false);
                    return Turn.TICK;
                }
                TimeUnit.NANOSECONDS.timedWait(this, patience);
                continue;
            }
            boolean wasRunning = pace.isRunning();
            pace.setRunning(playing);
            stepping = stepsDone < stepsAsked;
            long early = pace.approach(next.getAsLong());
            if (stepping || (playing && early <= 0)) {
                pace.reach(next.getAsLong());
                return Turn.SEND;
            }
            if (waited || wasRunning != playing) {
                return Turn.TICK;
            }
            TimeUnit.NANOSECONDS.timedWait(this, playing ? Math.min(early, patience) : patience);
        }
        return stopped ? Turn.STOP : Turn.SEEK;
    }

    synchronized void sent() {
        if (stepping) {
            stepsAsked = Math.max(stepsAsked, ++stepsDone);
            notifyAll();
        }
    }

    /** Goes back for another round after a gap in the recording's time, unless somebody steers first. */
    synchronized void rewind(long gap, long time) throws InterruptedException {
        long since = System.nanoTime();
        for (long left = 1; left > 0 && playing && !seekPending; ) {
            left = (long) (gap / pace.speed()) - (System.nanoTime() - since);
            TimeUnit.NANOSECONDS.timedWait(this, left);
        }
        if (!seekPending) {
            seek(time);
        }
    }
}
