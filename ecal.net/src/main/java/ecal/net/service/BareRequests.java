package ecal.net.service;

import ecal.api.config.Limits;
import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/**
 * Reads requests in version 0 of the protocol, which have no frame. One ends when both its fields have come, in either
 * order. eCAL 5 leaves out an empty payload, so one also ends after its header unless a payload follows at once.
 */
final class BareRequests {
    private static final int HEADER_TAG = (CallFormat.HEADER << 3) | 2;
    private static final int PAYLOAD_TAG = (CallFormat.PAYLOAD << 3) | 2;
    private static final int MAX_HEADER = 256 << 10;
    private static final int MAX_LENGTH_BYTES = 5;

    private final InputStream in;
    private final Limits limits;

    record Request(String method, ByteBuffer payload) {}

    BareRequests(InputStream source, Limits limits) {
        in = new BufferedInputStream(source);
        this.limits = limits;
    }

    /** Blocks. After an exception the end of the request is unknown, and with it the start of the next. */
    Request next() throws IOException, MalformedException {
        int tag = nextByte();
        if (tag == PAYLOAD_TAG) {
            ByteBuffer payload = payload();
            return new Request(method(nextByte()), payload);
        }
        String method = method(tag);
        if (in.available() > 0) {
            in.mark(1);
            if (in.read() == PAYLOAD_TAG) {
                return new Request(method, payload());
            }
            in.reset();
        }
        return new Request(method, ByteBuffer.allocate(0));
    }

    private String method(int tag) throws IOException, MalformedException {
        if (tag != HEADER_TAG) {
            throw new MalformedException("it sent no request in version 0 of the service protocol");
        }
        return CallFormat.method(new WireReader(content(MAX_HEADER, "")), limits);
    }

    private ByteBuffer payload() throws IOException, MalformedException {
        return content(limits.messageBytes(), "; raise java.limits.message_bytes");
    }

    /** Memory grows with what arrives, not with what is claimed. */
    private ByteBuffer content(long limit, String remedy) throws IOException, MalformedException {
        long length = length();
        if (length > limit) {
            throw new MalformedException("it sent a field of " + length + " bytes, beyond the limit" + remedy);
        }
        try {
            byte[] bytes = in.readNBytes((int) length);
            if (bytes.length < length) {
                throw new EOFException("the other end has left");
            }
            return ByteBuffer.wrap(bytes);
        } catch (OutOfMemoryError _) {
            throw new MalformedException("it sent a field of " + length + " bytes, for which the heap has no room");
        }
    }

    private long length() throws IOException, MalformedException {
        long length = 0;
        for (int i = 0; i < MAX_LENGTH_BYTES; i++) {
            int next = nextByte();
            length |= (long) (next & 0x7F) << (7 * i);
            if (next < 0x80) {
                return length;
            }
        }
        throw new MalformedException("a length in its request is too long");
    }

    private int nextByte() throws IOException {
        int next = in.read();
        if (next < 0) {
            throw new EOFException("the other end has left");
        }
        return next;
    }
}
