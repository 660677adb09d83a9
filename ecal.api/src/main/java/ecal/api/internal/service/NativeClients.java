package ecal.api.internal.service;

import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.internal.runtime.Waiting;
import ecal.api.service.MethodSignature;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a server's native clients announce, as their calls tell neither their type nor who makes them. Thread-safe. */
final class NativeClients {
    private final Map<Object, ServiceRegistration> clients = new HashMap<>();

    synchronized void update(ServiceRegistration client) {
        clients.put(client.key(), client);
        notifyAll();
    }

    synchronized void remove(Object key) {
        clients.remove(key);
    }

    /** What a caller may take the method for; at least one. A client can call a new node before that has heard of it. */
    synchronized List<MethodSignature> signatures(MethodSignature own, long heardByNanos) {
        Waiting.on(this, () -> !clients.isEmpty(), heardByNanos - System.nanoTime());
        List<MethodSignature> announced = clients.values().stream()
                .map(client -> client.signatureOf(own.name()).orElse(own))
                .distinct()
                .toList();
        return announced.isEmpty() ? List.of(own) : announced;
    }
}
