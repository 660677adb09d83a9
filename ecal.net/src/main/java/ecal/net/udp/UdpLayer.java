package ecal.net.udp;

import ecal.api.config.SubscriberOptions;
import ecal.api.core.Layer;
import ecal.api.spi.Inlet;
import ecal.api.spi.Intake;
import ecal.api.spi.LayerOffer;
import ecal.api.spi.MalformedException;
import ecal.api.spi.MessageSink;
import ecal.api.spi.NodeContext;
import ecal.api.spi.OutletContext;
import ecal.api.spi.PayloadLayer;
import ecal.api.spi.Peer;
import ecal.api.spi.Port;
import ecal.net.datagram.MessageReceiver;
import ecal.net.datagram.OwnAddresses;
import ecal.net.datagram.Reach;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Payload over UDP for one node. All its subscribers share one receiver, which opens with the first of them. */
public final class UdpLayer implements PayloadLayer, AutoCloseable {
    private final NodeContext node;
    private final LongPredicate isPeer;
    private final Reach reach;
    private final long sizeLimit;
    /** By the bytes of their names, so that finding one decodes nothing. */
    private final Map<ByteBuffer, TopicInlets> topics = new ConcurrentHashMap<>();

    private final Arrival arrival = new Arrival();
    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(
            1, Thread.ofPlatform().daemon().name("ecal-udp-timer").factory(), new ThreadPoolExecutor.DiscardPolicy());
    private final EarlyMessages early = new EarlyMessages(timer);
    private @Nullable MessageReceiver receiver;

    /** Datagrams may not reach a node that {@code isPeer}. */
    public UdpLayer(NodeContext node, LongPredicate isPeer) {
        this.node = node;
        this.isPeer = isPeer;
        reach = Reach.of(node.configuration());
        sizeLimit = node.configuration().limits().messageBytes();
        timer.setKeepAliveTime(1, TimeUnit.SECONDS);
        timer.allowCoreThreadTimeOut(true);
    }

    @Override
    public LayerOffer offer() {
        return LayerOffer.of(Layer.UDP);
    }

    @Override
    public boolean reaches(Peer subscriber) {
        return !isPeer.test(subscriber.node().number());
    }

    @Override
    public Port openPort(OutletContext publisher) {
        return new UdpOutlet(node, publisher);
    }

    @Override
    public synchronized Intake openIntake(String topic, SubscriberOptions options) {
        if (receiver == null) {
            receiver = new MessageReceiver(
                    node,
                    "payload",
                    node.configuration().udp().port(),
                    reach.isLocal() ? new OwnAddresses() : _ -> true,
                    new Dispatcher());
        }
        UdpIntake intake = new UdpIntake(topic, receiver);
        try {
            if (reach.isMulticast()) {
                TopicGroups.of(topic, reach.group(), node.configuration().udp()).forEach(intake::join);
            }
        } catch (RuntimeException e) {
            intake.close();
            throw e;
        }
        return intake;
    }

    @Override
    public synchronized void close() {
        if (receiver != null) {
            receiver.close();
        }
        timer.shutdownNow();
    }

    private final class Dispatcher implements MessageReceiver.Handler {
        private @Nullable Runnable errand;

        @Override
        public void handle(ByteBuffer name, ByteBuffer body, InetAddress source) throws MalformedException {
            errand = null;
            TopicInlets topic = topics.get(name);
            if (topic == null || !arrival.read(body)) {
                return;
            }
            if (arrival.payloadSize > sizeLimit) {
                throw new MalformedException(
                        "it has " + arrival.payloadSize + " bytes, but java.limits.message_bytes is " + sizeLimit);
            }
            errand = topic.dispatch(arrival);
        }

        @Override
        public @Nullable Runnable takeErrand() {
            return errand;
        }
    }

    private final class UdpIntake implements Intake {
        private final long since = System.nanoTime();
        private final List<Inet4Address> groups = new ArrayList<>();
        private final MessageReceiver socket;
        private final String topic;
        private final ByteBuffer name;
        private final TopicInlets inlets;

        UdpIntake(String topic, MessageReceiver socket) {
            this.socket = socket;
            this.topic = topic;
            name = ByteBuffer.wrap(topic.getBytes(StandardCharsets.UTF_8));
            inlets = topics.computeIfAbsent(name, _ -> new TopicInlets(topic, early, timer));
            inlets.countSubscribers(1);
        }

        void join(Inet4Address group) {
            socket.join(group);
            groups.add(group);
        }

        @Override
        public Inlet attach(MessageSink sink) {
            // The publisher may have been heard over an interface that only the registration socket has joined yet.
            socket.followInterfaces();
            return inlets.attach(sink, since, new Ecal5Groups(node, socket, topic));
        }

        @Override
        public void close() {
            groups.forEach(socket::leave);
            if (inlets.countSubscribers(-1) == 0) {
                topics.remove(name);
            }
        }
    }
}
