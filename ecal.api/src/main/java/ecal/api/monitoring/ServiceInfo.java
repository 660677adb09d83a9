package ecal.api.monitoring;

import ecal.api.core.DataType;
import ecal.api.core.Stats;
import java.util.List;
import java.util.Optional;

/** A server or client. Immutable. */
public interface ServiceInfo extends EntityInfo {
    /** A method that a server offers or a client uses. Immutable. */
    interface MethodInfo {
        /** {@return its name} */
        String name();

        /** {@return the announced type of its requests} */
        DataType requestType();

        /** {@return the announced type of its responses} */
        DataType responseType();

        /** {@return how many calls this end has counted} */
        long callCount();
    }

    /** {@return the methods, in the announced order} */
    List<MethodInfo> methods();

    /** {@return the TCP port on which a server listens, or 0} */
    int port();

    /** {@return the figures that a Java endpoint announces each second} */
    Optional<Stats> stats();
}
