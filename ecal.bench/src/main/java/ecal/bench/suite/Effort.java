package ecal.bench.suite;

/**
 * How long a run takes.
 *
 * @param launches how often each scenario starts fresh processes
 * @param rounds the turns of each contestant, in each launch and placement
 * @param roundMillis the length of a turn
 * @param warmUpMillis the longest warm-up of a contestant
 */
record Effort(int launches, int rounds, int roundMillis, int warmUpMillis) {
    static final Effort FULL = new Effort(2, 8, 60, 4000);
    static final Effort QUICK = new Effort(1, 6, 40, 2500);
}
