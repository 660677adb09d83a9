package ecal.tests.harness;

/**
 * A native server with two methods: {@code echo} gives back its request with the return value 7, and {@code hold}
 * answers "late" once it is released.
 */
public final class NativeServer extends NativeEntity {
    public NativeServer(NativePeer peer, String service) {
        super(peer, "server", service, NativeOptions.bytes());
    }

    /** Lets all calls of {@code hold} return, now and later. */
    public void release() {
        call("release", Fields.NONE);
    }
}
