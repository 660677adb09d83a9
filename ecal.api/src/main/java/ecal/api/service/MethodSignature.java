package ecal.api.service;

import ecal.api.core.DataType;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a server or client announces about a method: its name and its two types. Immutable. */
public final class MethodSignature {
    private final String name;
    private final DataType requestType;
    private final DataType responseType;

    private MethodSignature(String name, DataType requestType, DataType responseType) {
        this.name = Objects.requireNonNull(name, "name");
        this.requestType = Objects.requireNonNull(requestType, "requestType");
        this.responseType = Objects.requireNonNull(responseType, "responseType");
    }

    /**
     * Describes a method.
     *
     * @param name the name by which calls find it
     * @param requestType what it takes
     * @param responseType what it gives
     * @return the signature
     */
    public static MethodSignature of(String name, DataType requestType, DataType responseType) {
        return new MethodSignature(name, requestType, responseType);
    }

    /** {@return the name by which calls find the method} */
    public String name() {
        return name;
    }

    /** {@return the type of the request, or {@link DataType#NONE}} */
    public DataType requestType() {
        return requestType;
    }

    /** {@return the type of the response, or {@link DataType#NONE}} */
    public DataType responseType() {
        return responseType;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof MethodSignature that
                && name.equals(that.name)
                && requestType.equals(that.requestType)
                && responseType.equals(that.responseType);
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, requestType, responseType);
    }

    @Override
    public String toString() {
        return name + "(" + requestType + ") -> " + responseType;
    }
}
