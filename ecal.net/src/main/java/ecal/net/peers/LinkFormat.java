package ecal.net.peers;

import ecal.api.spi.MalformedException;
import ecal.api.spi.WireReader;
import ecal.api.spi.WireWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * What travels on a link: frames of a big-endian i32 length and a protobuf message. An empty one is a sign of life.
 *
 * <pre>
 * 1 a registration   2 call back { 1 number of the request, 2 port }   4 goodbye
 * 3 repeated peer { 1 node, 2 repeated address { 1 IPv4 or IPv6, 2 port } }
 * </pre>
 */
final class LinkFormat {
    static final int MOST_ADDRESSES = 8;
    static final byte[] SIGN_OF_LIFE = frame(new WireWriter());
    static final byte[] GOODBYE = frame(new WireWriter().flag(4, true));

    private LinkFormat() {}

    /** Takes what the frames say. */
    interface Listener {
        /** The bytes are valid during the call. */
        void registration(ByteBuffer sample);

        void callBack(long request, int port);

        void peer(long node, List<InetSocketAddress> addresses);

        void goodbye();
    }

    static byte[] registration(byte[] sample) {
        return frame(new WireWriter().bytes(1, sample));
    }

    static byte[] callBack(long request, int port) {
        return frame(
                new WireWriter().message(2, new WireWriter().number(1, request).number(2, port)));
    }

    static byte[] peers(Map<Long, List<InetSocketAddress>> addresses) {
        WireWriter all = new WireWriter();
        addresses.forEach((node, list) -> {
            WireWriter peer = new WireWriter().number(1, node);
            list.forEach(address -> peer.message(
                    2,
                    new WireWriter().bytes(1, address.getAddress().getAddress()).number(2, address.getPort())));
            all.message(3, peer);
        });
        return frame(all);
    }

    /** Takes the whole frames from the start of the input. */
    static void read(ByteBuffer input, long sizeLimit, Listener listener) throws MalformedException {
        while (input.remaining() >= Integer.BYTES) {
            int size = input.getInt(input.position());
            if (size < 0 || size > sizeLimit) {
                throw new MalformedException(
                        "a frame claims " + Integer.toUnsignedString(size) + " bytes, and the limit is " + sizeLimit);
            }
            if (size > input.remaining() - Integer.BYTES) {
                return;
            }
            ByteBuffer body = input.slice(input.position() + Integer.BYTES, size);
            input.position(input.position() + Integer.BYTES + size);
            for (WireReader in = new WireReader(body); in.next(); ) {
                switch (in.field()) {
                    case 1 -> listener.registration(body.slice(in.offset(), in.length()));
                    case 2 -> readCallBack(in.asMessage(), listener);
                    case 3 -> readPeer(in.asMessage(), listener);
                    case 4 -> listener.goodbye();
                    default -> {}
                }
            }
        }
    }

    private static void readCallBack(WireReader in, Listener listener) throws MalformedException {
        long request = 0;
        int port = 0;
        while (in.next()) {
            switch (in.field()) {
                case 1 -> request = in.asLong();
                case 2 -> port = in.asInt();
                default -> {}
            }
        }
        listener.callBack(request, port);
    }

    private static void readPeer(WireReader in, Listener listener) throws MalformedException {
        long node = 0;
        List<InetSocketAddress> addresses = new ArrayList<>();
        while (in.next()) {
            if (in.field() == 1) {
                node = in.asLong();
            } else if (in.field() == 2 && addresses.size() < MOST_ADDRESSES) {
                addresses.add(readAddress(in.asMessage()));
            }
        }
        listener.peer(node, addresses);
    }

    private static InetSocketAddress readAddress(WireReader in) throws MalformedException {
        byte[] host = {};
        int port = 0;
        while (in.next()) {
            switch (in.field()) {
                case 1 -> host = in.asBytes(16);
                case 2 -> port = in.asInt();
                default -> {}
            }
        }
        try {
            return new InetSocketAddress(InetAddress.getByAddress(host), port);
        } catch (UnknownHostException | IllegalArgumentException _) {
            throw new MalformedException("it names an invalid address");
        }
    }

    private static byte[] frame(WireWriter body) {
        ByteBuffer frame = ByteBuffer.allocate(Integer.BYTES + body.size()).putInt(body.size());
        body.writeTo(frame);
        return frame.array();
    }
}
