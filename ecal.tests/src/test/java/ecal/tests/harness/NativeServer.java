package ecal.tests.harness;

import ecal.api.core.DataType;

/**
 * A native server with two methods: {@code echo} gives back its request with the return value 7, and {@code hold}
 * answers "late" once it is released.
 */
public final class NativeServer extends NativeEntity {
    public NativeServer(NativePeer peer, String service) {
        this(peer, service, DataType.NONE);
    }

    /** Announces a type for the request and the response of {@code echo}. */
    public NativeServer(NativePeer peer, String service, DataType type) {
        super(peer, "server", service, NativeOptions.bytes(type.name(), type.encoding(), type.descriptor()));
    }

    /** Lets all calls of {@code hold} return, now and later. */
    public void release() {
        call("release", Fields.NONE);
    }
}
