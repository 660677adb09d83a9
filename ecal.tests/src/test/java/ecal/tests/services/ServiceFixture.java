package ecal.tests.services;

import static ecal.tests.harness.Nodes.WAIT;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.Server;
import ecal.api.service.ServiceEndpoint;
import ecal.api.service.ServiceEvent;
import ecal.tests.harness.Nodes;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;

/** A sandbox, a service name, and the methods that the tests share. */
abstract class ServiceFixture {
    static final Method<String, String> ECHO = text("echo");
    static final Method<String, String> HOLD = text("hold");
    static final Method<byte[], byte[]> RAW_ECHO = Method.bytes("echo");
    static final Duration SHORT = Duration.ofMillis(100);
    static final int LARGE = 16 << 20;

    final Nodes nodes = new Nodes();
    final String service = nodes.sandbox().topic("service");
    final CountDownLatch held = new CountDownLatch(1);
    final CountDownLatch release = new CountDownLatch(1);

    @AfterEach
    void closeNodes() {
        release.countDown();
        nodes.close();
    }

    static Method<String, String> text(String name) {
        return Method.of(name, Codec.string(), Codec.string());
    }

    /** A server like the harness's native one. */
    Server server(Ecal ecal) {
        return ecal.server(service)
                .method(RAW_ECHO, call -> {
                    call.setReturnValue(7);
                    return call.request();
                })
                .method(HOLD, _ -> {
                    held.countDown();
                    release.await();
                    return "late";
                });
    }

    static Client connected(Client client, int servers) {
        assertThat(client.awaitServers(servers, WAIT))
                .as("%d servers of the %s", servers, client)
                .isTrue();
        return client;
    }

    static List<ServiceEvent.Kind> eventsOf(ServiceEndpoint endpoint) {
        List<ServiceEvent.Kind> kinds = new CopyOnWriteArrayList<>();
        endpoint.onEvent(event -> kinds.add(event.kind()));
        return kinds;
    }
}
