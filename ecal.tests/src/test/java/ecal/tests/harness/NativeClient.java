package ecal.tests.harness;

import ecal.api.core.DataType;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;

/** A native client. A call goes to each of its servers in turn. */
public final class NativeClient extends NativeEntity {
    /** A response in the state EXECUTED, TIMEOUTED or FAILED, with the first KiB and the checksum of its payload. */
    public record Answer(
            String state,
            int returnValue,
            String error,
            String method,
            String service,
            long pid,
            ByteBuffer start,
            long crc32) {
        public String text() {
            return StandardCharsets.UTF_8.decode(start.duplicate()).toString();
        }
    }

    private final String service;

    public NativeClient(NativePeer peer, String service) {
        this(peer, service, DataType.NONE);
    }

    /** Announces a type for the request and the response of {@code echo}. */
    public NativeClient(NativePeer peer, String service, DataType type) {
        super(peer, "client", service, NativeOptions.bytes(type.name(), type.encoding(), type.descriptor()));
        this.service = service;
    }

    /** Waits until exactly so many servers are connected. */
    public void awaitServers(int count) {
        awaitConnections(count);
    }

    public List<Answer> call(String method, byte[] payload, Duration timeout) {
        return send(
                method,
                Fields.NONE.with("payload", HexFormat.of().formatHex(payload)).within(timeout));
    }

    /** Calls with {@link Pattern#of} as the payload. */
    public List<Answer> callWithPattern(String method, int size, long seed) {
        return send(method, Fields.NONE.with("size", size).with("seed", seed).within(Child.PATIENCE));
    }

    /** The methods of the service's servers in eCAL's monitoring, each as {@code name encoding request response calls}. */
    public List<String> monitoredMethods() {
        return call("server_methods", Fields.NONE.with("service", service)).stream()
                .map(row -> String.join(
                        " ",
                        row.text("name"),
                        row.text("encoding"),
                        row.text("request"),
                        row.text("response"),
                        row.text("calls")))
                .toList();
    }

    private List<Answer> send(String method, Fields request) {
        return call("call", request.with("method", method)).stream()
                .map(row -> new Answer(
                        row.text("state"),
                        row.integer("return_value"),
                        row.text("error"),
                        row.text("method"),
                        row.text("service"),
                        row.number("pid"),
                        ByteBuffer.wrap(HexFormat.of().parseHex(row.text("start"))),
                        row.number("crc32")))
                .toList();
    }
}
