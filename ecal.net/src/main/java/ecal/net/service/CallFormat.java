package ecal.net.service;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.spi.DataTypeFormat;
import ecal.api.spi.MalformedException;
import ecal.api.spi.Reply;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.nio.ByteBuffer;

/**
 * The bodies of requests and responses, in the protobuf wire format.
 *
 * <pre>
 * 1 header { 1 host, 2 service, 3 method, 4 error, 6 state, 7 server id }   2 payload   3 return value
 * 1000 and 1001, between Java nodes: the payload's type; see {@link TypeSlots}
 * </pre>
 */
final class CallFormat {
    static final int PAYLOAD = 2;

    static final int HEADER = 1;
    private static final int RETURN_VALUE = 3;
    private static final int METHOD = 3;
    private static final int ERROR = 4;
    private static final int STATE = 6;
    private static final int EXECUTED = 1;
    private static final int FAILED = 2;

    private CallFormat() {}

    /** A request or a response; a request has only a method and a payload. */
    record Body(String method, Reply content) {}

    /** For a Java server. */
    static WireWriter requestHead(String method, DataType type, TypeSlots slots) {
        WireWriter fields = new WireWriter().message(HEADER, new WireWriter().string(METHOD, method));
        slots.write(fields, type);
        return fields;
    }

    /** For a Java client, which knows whom it has called. */
    static WireWriter responseHead(Reply reply, TypeSlots slots) {
        WireWriter fields = fields(new WireWriter(), reply);
        if (reply.type() != null) {
            slots.write(fields, reply.type());
        }
        return fields;
    }

    private static WireWriter fields(WireWriter header, Reply reply) {
        header.string(ERROR, reply.error()).number(STATE, reply.executed() ? EXECUTED : FAILED);
        return new WireWriter().message(HEADER, header).number(RETURN_VALUE, reply.returnValue());
    }

    static OutgoingMessage request(String method, ByteBuffer payload, boolean bare) {
        WireWriter fields = new WireWriter().message(HEADER, new WireWriter().string(METHOD, method));
        return bare
                ? OutgoingMessage.bare(fields, payload)
                : OutgoingMessage.framed(FrameType.REQUEST, fields, payload);
    }

    static OutgoingMessage response(FrameType type, String service, EntityId server, String method, Reply reply) {
        WireWriter header = new WireWriter()
                .string(1, server.hostName())
                .string(2, service)
                .string(METHOD, method)
                .entityNumber(7, server.number());
        return OutgoingMessage.framed(type, fields(header, reply), reply.payload());
    }

    /** The method that a request's header names. */
    static String method(WireReader header, Limits limits) throws MalformedException {
        String method = "";
        while (header.next()) {
            if (header.field() == METHOD) {
                method = header.asString(limits.nameBytes());
            }
        }
        return method;
    }

    static Body decode(ByteBuffer body, TypeSlots slots, Limits limits) throws MalformedException {
        int slot = 0;
        DataType spelledOut = null;
        String method = "";
        String error = "";
        int state = 0;
        int returnValue = 0;
        ByteBuffer payload = body.slice(0, 0);
        for (WireReader in = new WireReader(body); in.next(); ) {
            switch (in.field()) {
                case HEADER -> {
                    method = method(in.asMessage(), limits);
                    for (WireReader header = in.asMessage(); header.next(); ) {
                        switch (header.field()) {
                            case ERROR -> error = header.asString(body.limit());
                            case STATE -> state = header.asInt();
                            default -> {}
                        }
                    }
                }
                case PAYLOAD -> payload = body.slice(in.offset(), in.length());
                case RETURN_VALUE -> returnValue = in.asInt();
                case TypeSlots.SLOT -> slot = in.asInt();
                case TypeSlots.TYPE -> spelledOut = DataTypeFormat.decode(in.asMessage(), limits);
                default -> {}
            }
        }
        if (payload.remaining() > limits.messageBytes()) {
            throw new MalformedException("its payload has " + payload.remaining()
                    + " bytes, but java.limits.message_bytes is " + limits.messageBytes());
        }
        boolean executed = state == EXECUTED;
        String reason = executed || !error.isEmpty() ? error : "The server gave no reason";
        DataType type = slot == 0 ? null : slots.read(slot, spelledOut);
        return new Body(method, new Reply(executed, returnValue, type, payload, reason));
    }
}
