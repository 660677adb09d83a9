package ecal.api.spi;

/** One subscriber's end of one layer. */
public interface Intake extends AutoCloseable {

    /** Makes the inlet for one publisher; {@link Inlet#update} follows at once. */
    Inlet attach(MessageSink sink);

    /** Frees what the subscriber holds, after all its inlets were closed. */
    @Override
    default void close() {}
}
