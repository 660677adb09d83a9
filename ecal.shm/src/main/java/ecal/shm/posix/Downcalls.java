package ecal.shm.posix;

import ecal.api.spi.Daemons;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.util.Optional;

/** Finds functions of the C library. */
final class Downcalls {
    private Downcalls() {}

    @SuppressWarnings("restricted")
    static MethodHandle link(String name, FunctionDescriptor signature, Linker.Option... options) {
        MemorySegment address = find(name).orElseThrow(() -> new UnsatisfiedLinkError("the C library lacks " + name));
        return Linker.nativeLinker().downcallHandle(address, signature, options);
    }

    /** The linker's default lookup covers libc, libm and libdl; before glibc 2.34 the pthread calls are elsewhere. */
    @SuppressWarnings("restricted")
    static Optional<MemorySegment> find(String name) {
        return Linker.nativeLinker()
                .defaultLookup()
                .find(name)
                .or(() -> SymbolLookup.libraryLookup("libpthread.so.0", Arena.global())
                        .find(name));
    }

    /**
     * For a call that must not be left out. A method handle takes memory now and then, before it calls, so a full heap is
     * sat out; anything else is thrown.
     */
    static void prepareToRepeat(Throwable thrown) {
        if (!(thrown instanceof OutOfMemoryError)) {
            throw unchecked(thrown);
        }
        boolean _ = Daemons.awaitMemory(0);
    }

    /** A downcall throws nothing checked, although its handle declares it. */
    static RuntimeException unchecked(Throwable thrown) {
        if (thrown instanceof Error error) {
            throw error;
        }
        return thrown instanceof RuntimeException exception ? exception : new IllegalStateException(thrown);
    }
}
