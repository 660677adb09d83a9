package ecal.mqtt;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.datatypes.MqttTopic;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import ecal.api.codec.Codec;
import ecal.api.config.Limits;
import ecal.api.core.EcalException;
import ecal.api.core.Glob;
import ecal.api.service.Call;
import ecal.api.service.Method;
import ecal.api.service.MethodSignature;
import ecal.api.service.Server;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps a server for each service that a connected bridge announces, and sends its calls there. Thread-safe. */
final class IncomingServices {
    private static final int MAX_SERVICES = 256;
    private static final int MAX_BRIDGES = 4096;

    private record Offer(String bridge, List<MethodSignature> methods, long expiry) {}

    private record StandIn(Offer offer, Server server) {}

    private record Pending(Address service, CompletableFuture<Mqtt5Publish> reply) {}

    private final Site site;
    private final Allowance descriptors;
    private final Map<Address, Offer> offers = new ConcurrentHashMap<>();
    /** Those that are connected, and when that expires. */
    private final Map<Address, Long> bridges = new ConcurrentHashMap<>();

    private final Map<ByteBuffer, Pending> pending = new ConcurrentHashMap<>();
    /** Only for the bridge's thread. */
    private final Map<Address, StandIn> standIns = new HashMap<>();

    IncomingServices(Site site, Allowance descriptors) {
        this.site = site;
        this.descriptors = descriptors;
    }

    void subscribe() {
        if (!site.options().servicesIn.isEmpty()) {
            site.link().subscribe(replies().toString(), false);
            Stream.concat(
                            Address.filters(site.options().sources, Address.Kind.BRIDGE, List.of(new Glob("*")))
                                    .stream(),
                            Address.filters(site.options().sources, Address.Kind.SERVICE, site.options().servicesIn)
                                    .stream())
                    .forEach(filter -> site.link().subscribe(filter, true));
        }
    }

    /** Withdrawals may be lost in an outage, and what still holds comes again on the next connection. */
    synchronized void forget() {
        bridges.clear();
        offers.keySet().forEach(this::withdraw);
    }

    /** For the socket's thread. Throws an {@link IllegalArgumentException} for what is malformed or beyond a limit. */
    synchronized void receive(Address address, Mqtt5Publish packet) {
        switch (address.kind()) {
            case REPLY ->
                packet.getCorrelationData()
                        .map(pending::get)
                        .ifPresent(call -> call.reply().complete(packet));
            case BRIDGE -> {
                if (Packets.size(packet) == 0) {
                    bridges.remove(address);
                } else if ((bridges.size() < MAX_BRIDGES || bridges.containsKey(address))
                        && address.toString().length() < 4096) {
                    bridges.put(address, Packets.expiry(packet));
                }
            }
            default -> announced(address, packet);
        }
    }

    void tick() {
        Map<Address, Offer> wanted = new HashMap<>();
        synchronized (this) {
            long now = System.nanoTime();
            bridges.values().removeIf(expiry -> now - expiry > 0);
            offers.forEach((service, offer) -> {
                if (now - offer.expiry() > 0) {
                    withdraw(service);
                } else if (isConnected(service, offer)) {
                    wanted.put(service, offer);
                }
            });
        }
        keep(wanted);
    }

    void close() {
        keep(Map.of());
    }

    private void announced(Address service, Mqtt5Publish packet) {
        if (!Glob.anyMatches(site.options().servicesIn, service.name())) {
            return;
        }
        Limits limits = site.ecal().configuration().limits();
        Offer offer = new Offer(
                Packets.property(packet, Packets.BRIDGE).orElse(""),
                Calls.methods(packet.getPayloadAsBytes(), limits),
                Packets.expiry(packet));
        Offer old = offers.get(service);
        if (offer.methods().isEmpty()) {
            // Another bridge of the same site may have taken over.
            if (old != null && (offer.bridge().isEmpty() || old.bridge().equals(offer.bridge()))) {
                withdraw(service);
            }
        } else if (old == null && offers.size() >= MAX_SERVICES) {
            throw new IllegalArgumentException("a bridge takes in at most " + MAX_SERVICES + " services");
        } else if (old == null
                || old.bridge().equals(offer.bridge())
                || !isConnected(service, old)
                // Otherwise two bridges of one site would take turns, which ends the calls.
                || Packets.number(packet, Announcements.REPEAT).orElse(0L) == 0) {
            descriptors.exchange(
                    old == null ? List.of() : Calls.describe(old.methods()), Calls.describe(offer.methods()));
            offers.put(service, offer);
        }
    }

    private void withdraw(Address service) {
        Offer old = offers.remove(service);
        if (old != null) {
            descriptors.exchange(Calls.describe(old.methods()), List.of());
        }
    }

    private boolean isConnected(Address service, Offer offer) {
        return bridges.containsKey(new Address(service.site(), Address.Kind.BRIDGE, offer.bridge()));
    }

    private void keep(Map<Address, Offer> wanted) {
        standIns.entrySet().removeIf(standIn -> {
            Offer offer = wanted.get(standIn.getKey());
            boolean gone = offer == null
                    || !offer.bridge().equals(standIn.getValue().offer().bridge());
            if (gone) {
                pending.values().stream()
                        .filter(call -> call.service().equals(standIn.getKey()))
                        .forEach(call -> call.reply()
                                .completeExceptionally(new EcalException(
                                        "the connection to its site has ended; the method may have run")));
                standIn.getValue().server().close();
            }
            return gone;
        });
        wanted.forEach((service, offer) -> {
            StandIn old = standIns.get(service);
            if (old == null || !old.offer().methods().equals(offer.methods())) {
                serve(service, offer, old);
            }
        });
    }

    private void serve(Address service, Offer offer, @Nullable StandIn old) {
        try {
            Server server = old != null
                    ? old.server()
                    : site.ecal()
                            .server(site.options().localName(service))
                            .method(Method.of(Survey.MARK, Codec.bytes(), Codec.string()), _ -> service.site());
            standIns.put(service, new StandIn(offer, server));
            server.methods().stream()
                    .filter(method -> !method.name().equals(Survey.MARK)
                            && !offer.methods().contains(method))
                    .forEach(method -> server.removeMethod(method.name()));
            offer.methods().stream()
                    .filter(method -> !method.name().equals(Survey.MARK))
                    .forEach(method -> server.method(
                            Method.of(method, Codec.bytes(), Codec.bytes()),
                            call -> forward(service, offer.bridge(), call)));
        } catch (IllegalArgumentException | EcalException e) {
            site.notes()
                    .problem("Cannot offer the service '" + service.name() + "' of " + service.site() + ": "
                            + e.getMessage());
        }
    }

    /** With QoS 0, because a call must never be repeated. */
    private byte[] forward(Address service, String bridge, Call<byte[]> call) throws InterruptedException {
        Duration timeout = site.options().timeout(service.name());
        Address target = service.as(Address.Kind.CALL);
        ByteBuffer token = ByteBuffer.wrap(UUID.randomUUID().toString().getBytes(US_ASCII));
        CompletableFuture<Mqtt5Publish> reply = new CompletableFuture<>();
        Consumer<Optional<String>> onFailure = failure -> failure.ifPresent(reason ->
                reply.completeExceptionally(new EcalException("the request did not reach the broker: " + reason)));
        pending.put(token, new Pending(service, reply));
        try {
            onFailure.accept(
                    site.link().isKeepingUp()
                            ? site.link().objection(call.request().length, MqttTopic.of(target.toString()))
                            : Optional.of("it is not connected"));
            if (!reply.isDone()) {
                site.link()
                        .publish(
                                Packets.to(
                                                target,
                                                call.request(),
                                                Calls.METHOD,
                                                Escapes.word(call.method()),
                                                Calls.TIMEOUT,
                                                Long.toString(timeout.toMillis()),
                                                Packets.BRIDGE,
                                                bridge)
                                        .responseTopic(replies().toString())
                                        .correlationData(token.duplicate())
                                        .messageExpiryInterval(Math.ceilDiv(timeout.toMillis(), 1000))
                                        .build(),
                                onFailure);
            }
            return answer(reply.get(timeout.toNanos(), TimeUnit.NANOSECONDS), call);
        } catch (ExecutionException | TimeoutException | EcalException e) {
            String reason = e instanceof TimeoutException
                    ? "no response came in " + timeout.toMillis() + " ms; the method may still run"
                    : Objects.requireNonNullElse(e.getCause(), e).getMessage();
            throw new EcalException("The call to " + service.site() + " failed: " + reason);
        } finally {
            pending.remove(token);
        }
    }

    private static byte[] answer(Mqtt5Publish reply, Call<byte[]> call) {
        Optional<String> returned =
                Packets.property(reply, Calls.RETURN_VALUE).filter(text -> text.matches("-?\\d{1,10}"));
        if (returned.isEmpty()) {
            throw new EcalException(Notes.printable(new String(reply.getPayloadAsBytes(), UTF_8)));
        }
        call.setReturnValue((int) Long.parseLong(returned.get()));
        return reply.getPayloadAsBytes();
    }

    private Address replies() {
        return site.link().address(Address.Kind.REPLY, site.link().id);
    }
}
