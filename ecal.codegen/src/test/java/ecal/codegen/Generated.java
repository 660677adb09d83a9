package ecal.codegen;

import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.struct.StructWriter;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Reaches the classes of one struct, which do not exist when the tests are compiled. */
record Generated(ClassLoader loader, String name) {
    Class<?> type(String suffix) throws ClassNotFoundException {
        return loader.loadClass(name + suffix);
    }

    Object constant(String constant) throws ReflectiveOperationException {
        return type("Struct").getField(constant).get(null);
    }

    @SuppressWarnings("unchecked")
    Codec<Object> codec(String constant) throws ReflectiveOperationException {
        return (Codec<Object>) constant(constant);
    }

    StructWriter writer() throws ReflectiveOperationException {
        return (StructWriter) type("Writer").getConstructor().newInstance();
    }

    /** A buffer of the struct's size with no zero in it. */
    MemorySegment dirtyBuffer() throws ReflectiveOperationException {
        return dirty((Long) constant("SIZE"));
    }

    byte[] encode(Object record) throws ReflectiveOperationException {
        return bytesOf(codec("CODEC").encode(record));
    }

    /** A buffer with no zero in it. */
    static MemorySegment dirty(long size) {
        return Arena.ofAuto().allocate(size, Long.BYTES).fill((byte) 0x5a);
    }

    static byte[] bytesOf(PayloadWriter writer) {
        MemorySegment buffer = dirty(writer.size());
        writer.writeFull(buffer);
        return buffer.toArray(ValueLayout.JAVA_BYTE);
    }

    /** Calls the method that takes such arguments, a static one if the target is a class. */
    static Object call(Object target, String method, Object... arguments) throws ReflectiveOperationException {
        Method found = Arrays.stream((target instanceof Class<?> type ? type : target.getClass()).getMethods())
                .filter(candidate -> candidate.getName().equals(method) && takes(candidate, arguments))
                .findFirst()
                .orElseThrow(() -> new NoSuchMethodException(method));
        try {
            return found.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof RuntimeException cause) {
                throw cause;
            }
            throw e;
        }
    }

    private static boolean takes(Method method, Object[] arguments) {
        Class<?>[] types = MethodType.methodType(void.class, method.getParameterTypes())
                .wrap()
                .parameterArray();
        return types.length == arguments.length
                && IntStream.range(0, types.length)
                        .allMatch(i -> arguments[i] == null || types[i].isInstance(arguments[i]));
    }
}
