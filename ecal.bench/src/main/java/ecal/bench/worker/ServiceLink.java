package ecal.bench.worker;

import ecal.api.Ecal;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Response;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.jspecify.annotations.Nullable;

/** This library's services. The lead's send is a blocking call, whose response the next poll delivers. */
final class ServiceLink implements Link {
    private static final Method<byte[], byte[]> ECHO = Method.bytes("echo");

    private final boolean leads;
    private final Message message;
    private final Exchange exchange;
    private final Ecal ecal = Ecal.initialize("bench");
    private @Nullable Client client;
    private byte @Nullable [] response;

    ServiceLink(Arguments arguments, Message message, Exchange exchange) {
        leads = arguments.leads();
        this.message = message;
        this.exchange = exchange;
        ecal.onError(Worker::fail);
    }

    @Override
    public void open(String service) {
        if (leads) {
            client = ecal.client(service);
        } else {
            ecal.server(service).method(ECHO, call -> {
                deliver(call.request());
                return stamped();
            });
        }
    }

    /** The follower only stamps its message, which its handler then returns. */
    @Override
    public boolean send(long sequence, long time, long last) {
        message.stamp(sequence, time, last);
        if (client == null) {
            return !leads;
        }
        Response<byte[]> answer = client.call(ECHO, stamped());
        response = answer.isExecuted() ? answer.value() : null;
        return answer.isExecuted();
    }

    private byte[] stamped() {
        return message.bytes().toArray(ValueLayout.JAVA_BYTE);
    }

    private void deliver(byte[] payload) {
        exchange.receive(MemorySegment.ofArray(payload));
    }

    @Override
    public boolean isPolled() {
        return leads;
    }

    @Override
    public boolean poll() {
        byte[] payload = response;
        if (payload == null) {
            return false;
        }
        response = null;
        deliver(payload);
        return true;
    }

    @Override
    public void close() {
        ecal.close();
    }
}
