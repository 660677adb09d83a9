package ecal.api.service;

/**
 * One call, as its handler sees it. For the handler's thread only.
 *
 * @param <Q> the type of the request
 */
public interface Call<Q> {
    /** {@return the request, which may be kept} */
    Q request();

    /** {@return the name of the method} */
    String method();

    /**
     * {@return whether the client no longer wants a response} It has timed out, cancelled the call or gone. A native client
     * does not say. Any thread may ask.
     */
    boolean isCancelled();

    /**
     * Sets the number that the client gets as {@link Response#returnValue()}.
     *
     * @param value 0 unless this is called
     */
    void setReturnValue(int value);
}
