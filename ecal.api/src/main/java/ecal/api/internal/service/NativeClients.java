package ecal.api.internal.service;

import ecal.api.core.DataType;
import ecal.api.internal.registration.ServiceRegistration;
import ecal.api.internal.runtime.Waiting;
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

    /** The types that a request may have; at least one. A client can call a new node before that has heard of it. */
    synchronized List<DataType> requestTypes(String method, long heardByNanos) {
        Waiting.on(this, () -> !clients.isEmpty(), heardByNanos - System.nanoTime());
        List<DataType> types = clients.values().stream()
                .flatMap(client -> client.signatureOf(method).stream())
                .map(signature -> signature.requestType())
                .distinct()
                .toList();
        return types.isEmpty() ? List.of(DataType.NONE) : types;
    }
}
