package ecal.record;

import ecal.api.core.EcalException;
import ecal.record.model.Sink;
import java.nio.file.Path;
import java.util.List;

/** Where a writer's files lie until they are complete. By default that is their final place, where they always stay. */
interface Destination {
    Sink sink();

    /** Follows the closing of the sink, and returns the files with messages. */
    default List<Path> complete() {
        return sink().files();
    }

    /** Ends a recording that has failed or is not wanted. */
    default void abandon() {}

    /** Puts a failure into the user's terms. */
    default EcalException explain(EcalException failure) {
        return failure;
    }
}
