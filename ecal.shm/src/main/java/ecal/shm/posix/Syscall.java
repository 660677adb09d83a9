package ecal.shm.posix;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;

/** System calls by number, for those that the C library has no function for. */
final class Syscall {
    private static final MethodHandle SYSCALL = Downcalls.link(
            "syscall",
            FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
            Linker.Option.firstVariadicArg(1));

    private Syscall() {}

    static long call(long number, long first, long second, long third, long fourth) {
        while (true) {
            try {
                return (long) SYSCALL.invokeExact(number, first, second, third, fourth);
            } catch (Throwable e) {
                Downcalls.prepareToRepeat(e);
            }
        }
    }
}
