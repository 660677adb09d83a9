package ecal.net.udp;

import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The payload message that has just arrived, read in place. Reused for the next one, and not thread-safe. */
final class Arrival {
    private static final int VIEWS = 256;

    long publisher;
    long clock;
    long timeMicros;
    long filterId;
    int type;
    /** Whether the publisher waits for its subscribers' inlets, so that none of its messages can be early. */
    boolean paired;

    int payloadSize;

    /** Recent slices of the buffer. Topics take turns, and the length of the fields before a payload varies. */
    private final MemorySegment[] views = new MemorySegment[VIEWS];

    private int payloadOffset;
    private ByteBuffer buffer = ByteBuffer.allocate(0);
    private MemorySegment memory = MemorySegment.NULL;
    private WireReader fields = new WireReader(buffer);
    private WireReader nested = new WireReader(buffer);

    /** Reads an untrusted body, and returns whether it carries payload at all. */
    @SuppressWarnings("ReferenceEquality") // Readers belong to one buffer, whatever that contains.
    boolean read(ByteBuffer body) throws MalformedException {
        if (body != buffer) {
            memory = MemorySegment.ofBuffer(body.duplicate().clear()).asReadOnly();
            Arrays.fill(views, memory);
            fields = new WireReader(body);
            nested = new WireReader(body);
            buffer = body;
        }
        // eCAL 5 omits the fields that are zero.
        clock = 0;
        timeMicros = 0;
        filterId = 0;
        type = 0;
        payloadSize = 0;
        payloadOffset = 0;
        paired = false;
        int command = 0;
        boolean identified = false;
        fields.reset(body.position(), body.remaining());
        while (fields.next()) {
            switch (fields.field()) {
                case PayloadFormat.COMMAND -> command = fields.asInt();
                case PayloadFormat.TOPIC -> identified |= readTopic();
                case PayloadFormat.CONTENT -> readContent();
                case PayloadFormat.PAIRED -> paired = true;
                case PayloadFormat.TYPE -> type = fields.asInt();
                default -> {}
            }
        }
        if (command != PayloadFormat.PAYLOAD_COMMAND) {
            return false;
        }
        if (!identified || clock < 0) {
            throw new MalformedException("it lacks its publisher's id, or has a negative clock");
        }
        return true;
    }

    /** Valid until the next message. Only an unfamiliar size or place costs a new view. */
    MemorySegment payload() {
        int slot = Math.floorMod(payloadSize * 31 + payloadOffset, VIEWS);
        MemorySegment payload = views[slot];
        if (payload.byteSize() != payloadSize || payload.address() != memory.address() + payloadOffset) {
            payload = memory.asSlice(payloadOffset, payloadSize);
            views[slot] = payload;
        }
        return payload;
    }

    private boolean readTopic() throws MalformedException {
        boolean identified = false;
        nested.reset(fields.offset(), fields.length());
        while (nested.next()) {
            if (nested.field() == PayloadFormat.PUBLISHER_ID) {
                publisher = nested.asEntityNumber();
                identified = true;
            }
        }
        return identified;
    }

    private void readContent() throws MalformedException {
        nested.reset(fields.offset(), fields.length());
        while (nested.next()) {
            switch (nested.field()) {
                case PayloadFormat.FILTER_ID -> filterId = nested.asLong();
                case PayloadFormat.CLOCK -> clock = nested.asLong();
                case PayloadFormat.TIME -> timeMicros = nested.asLong();
                case PayloadFormat.PAYLOAD -> {
                    payloadOffset = nested.offset();
                    payloadSize = nested.length();
                }
                default -> {}
            }
        }
    }
}
