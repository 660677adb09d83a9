package ecal.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.datatypes.MqttTopic;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5PublishBuilder;
import ecal.api.core.EcalException;
import ecal.api.core.EntityId;
import ecal.api.core.Glob;
import ecal.api.monitoring.ServiceInfo;
import ecal.api.service.Client;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;
import ecal.api.service.Response;
import ecal.api.service.ServerInstance;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Announces this site's services, and makes the calls that come from the broker. Thread-safe. */
final class OutgoingServices {
    private static final int MAX_CALLS = 64;

    private record Offer(Client client, Announcements.Item announcement, List<MethodSignature> methods) {}

    private final Site site;
    private final Map<String, Offer> offers = new ConcurrentHashMap<>();
    private final Semaphore calls = new Semaphore(MAX_CALLS);
    private final Announcements.Item presence;

    OutgoingServices(Site site) {
        this.site = site;
        presence = site.announcements().item(Address.Kind.BRIDGE, site.link().id);
    }

    void subscribe() {
        Address.filters(List.of(site.link().site), Address.Kind.CALL, site.options().servicesOut)
                .forEach(filter -> site.link().subscribe(filter, false));
    }

    void tick(Survey.View view) {
        if (!site.options().servicesOut.isEmpty()) {
            presence.set(new byte[] {'1'});
        }
        view.servers().keySet().stream()
                .filter(name -> Glob.anyMatches(site.options().servicesOut, name))
                .forEach(name -> offers.computeIfAbsent(
                        name,
                        _ -> new Offer(
                                site.ecal().client(name),
                                site.announcements().item(Address.Kind.SERVICE, name),
                                List.of())));
        offers.forEach((name, offer) -> {
            List<MethodSignature> methods = reachable(offer.client(), view);
            if (!methods.equals(offer.methods())) {
                offers.put(name, new Offer(offer.client(), offer.announcement(), methods));
                offer.announcement().set(TypeList.encode(Calls.describe(methods)));
            }
        });
    }

    /** Throws an {@link IllegalArgumentException} for a call that cannot be answered. */
    void call(Address address, Mqtt5Publish request) {
        boolean forUs = address.site().equals(site.link().site)
                && Packets.property(request, Packets.BRIDGE)
                        .map(site.link().id::equals)
                        .orElse(true);
        if (!forUs || !Glob.anyMatches(site.options().servicesOut, address.name())) {
            return;
        }
        // Otherwise a caller could have the bridge publish under any topic that it has the right to.
        Address back = request.getResponseTopic()
                .map(MqttTopic::toString)
                .flatMap(Address::parse)
                .filter(topic -> topic.kind() == Address.Kind.REPLY)
                .orElseThrow(() -> new IllegalArgumentException("its response topic is not ecal/SITE/reply/NAME"));
        if (!calls.tryAcquire()) {
            site.notes().problem("The bridge makes at most " + MAX_CALLS + " calls at once, and refuses more");
            reply(back, request, "the far bridge is busy with " + MAX_CALLS + " other calls");
            return;
        }
        Thread.ofVirtual().name("ecal-mqtt-call").start(() -> {
            try {
                Response<byte[]> response = forward(address.name(), request);
                byte[] value = response.value();
                site.link()
                        .objection(value.length, MqttTopic.of(back.toString()))
                        .ifPresent(reason -> {
                            throw new EcalException("the method ran, but its response is lost: " + reason);
                        });
                reply(request, Packets.to(back, value, Calls.RETURN_VALUE, Integer.toString(response.returnValue())));
            } catch (RuntimeException e) {
                reply(back, request, String.valueOf(e.getMessage()));
            } finally {
                calls.release();
            }
        });
    }

    void close() {
        offers.values().forEach(offer -> {
            offer.announcement().withdraw();
            offer.client().close();
        });
        presence.withdraw();
    }

    private Response<byte[]> forward(String service, Mqtt5Publish request) {
        String method = Escapes.undo(Packets.property(request, Calls.METHOD).orElse(""));
        long millis = Math.min(
                site.options().timeout(service).toMillis(),
                Packets.number(request, Calls.TIMEOUT).orElse(Long.MAX_VALUE));
        // The broker takes the time for which it has kept a call off its expiry.
        long left = TimeUnit.SECONDS.toMillis(request.getMessageExpiryInterval().orElse(Long.MAX_VALUE));
        Set<EntityId> able = site.survey().view().servers().getOrDefault(service, List.of()).stream()
                .filter(server -> server.methods().stream()
                        .anyMatch(offered -> offered.name().equals(method)))
                .map(ServiceInfo::id)
                .collect(Collectors.toSet());
        return Optional.ofNullable(offers.get(service)).stream()
                .flatMap(offer -> offer.client().servers().stream())
                .filter(server -> able.contains(server.id()))
                .findFirst()
                .orElseThrow(() -> new EcalException("no server of '" + service + "' has the method '" + method + "'"))
                .call(
                        Method.bytes(method),
                        request.getPayloadAsBytes(),
                        Duration.ofMillis(Math.max(1, Math.min(millis, left))));
    }

    private void reply(Address back, Mqtt5Publish request, String error) {
        reply(request, Packets.to(back, error.getBytes(UTF_8)));
    }

    private void reply(Mqtt5Publish request, Mqtt5PublishBuilder.Complete reply) {
        if (site.link().isKeepingUp()) {
            site.link()
                    .publish(
                            reply.correlationData(request.getCorrelationData().orElse(null))
                                    .qos(site.link().qos(1))
                                    .build(),
                            failure -> failure.ifPresent(reason -> site.notes()
                                    .problem("The response to a call did not reach the broker: " + reason)));
        }
    }

    /** The methods of the servers that are connected, and are no bridges. */
    private static List<MethodSignature> reachable(Client client, Survey.View view) {
        Set<EntityId> connected =
                client.servers().stream().map(ServerInstance::id).collect(Collectors.toSet());
        Map<String, MethodSignature> methods = new TreeMap<>();
        view.servers().getOrDefault(client.service(), List.of()).stream()
                .filter(server -> connected.contains(server.id()))
                .flatMap(server -> server.methods().stream())
                .forEach(method -> methods.putIfAbsent(
                        method.name(), MethodSignature.of(method.name(), method.requestType(), method.responseType())));
        return List.copyOf(methods.values());
    }
}
