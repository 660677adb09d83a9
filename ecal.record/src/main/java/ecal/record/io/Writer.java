package ecal.record.io;

/** Takes bytes in order. */
public interface Writer {
    void write(byte[] bytes, int offset, int length);
}
