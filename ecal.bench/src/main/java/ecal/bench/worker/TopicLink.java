package ecal.bench.worker;

import com.google.protobuf.ByteString;
import com.google.protobuf.BytesValue;
import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.codec.Decoder;
import ecal.api.config.Configuration;
import ecal.api.config.Reliability;
import ecal.api.config.WaitStrategy;
import ecal.api.core.Layer;
import ecal.api.protobuf.Protobuf;
import ecal.api.pubsub.Loan;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.api.pubsub.Subscriber;
import ecal.api.pubsub.TopicEndpoint;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * This library's publish and subscribe. Ports, layers and zero copy come from the ecal.yaml that native workers read
 * too. Its own arguments are {@code wait} (poll, predictive or dispatcher), {@code codec} (struct, image, bytes or protobuf),
 * {@code copy=true}, {@code medley=true}, {@code link} (peer or tls) and the {@code layer} that must carry the messages.
 */
final class TopicLink implements Link {
    private static final int MESSAGES_PER_POLL = 256;
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final long QUIET_NANOS = 200_000_000;

    private final Arguments arguments;
    private final Message message;
    private final Exchange exchange;
    private final Ecal ecal;
    private final Layer layer;
    private final boolean polled;
    private final SendOptions options;
    private final List<TopicEndpoint> endpoints = new ArrayList<>();
    private Sender sender = (_, _, _) -> SendResult.CLOSED;
    private BooleanSupplier poller = () -> false;

    private interface Sender {
        SendResult send(long sequence, long time, long last);
    }

    TopicLink(Arguments arguments, Message message, Exchange exchange) {
        this.arguments = arguments;
        this.message = message;
        this.exchange = exchange;
        ecal = Ecal.initialize("bench", configuration(arguments));
        layer = Layer.valueOf(arguments.text("layer"));
        polled = arguments.is("wait", "poll");
        // Aeron and iceoryx2 put no time on a message, so the rows beside them read no clock either.
        options = polled ? SendOptions.defaults().timeMicros(0) : SendOptions.defaults();
        ecal.onError(Worker::fail);
        if (arguments.is("medley", "true")) {
            Medley.play(ecal);
        }
    }

    private static Configuration configuration(Arguments arguments) {
        Configuration settings = Configuration.load();
        if (arguments.is("link", "tls")) {
            for (String file : List.of("ca", "cert", "key")) {
                settings = settings.set(
                        "java.tls." + file,
                        arguments.directory().resolve("tls.pem").toString());
            }
        } else if (!arguments.is("link", "peer")) {
            return settings;
        }

        // With a port of registrations each, the two meet only as peers.
        String port = arguments.text("port");
        return arguments.leads()
                ? settings.set("java.port", port)
                : settings.set("java.peers", "127.0.0.1:" + port).set("registration.local.udp.port", port);
    }

    @Override
    public void open(String topic) {
        endpoints.forEach(TopicEndpoint::close);
        endpoints.clear();
        String codec = arguments.text("codec", "segment");
        if (arguments.sends()) {
            String name = arguments.outgoing(topic);
            sender = switch (codec) {
                case "struct" -> structSender(name);
                case "image" -> imageSender(name);
                case "bytes" -> arraySender(name);
                case "protobuf" -> protobufSender(name);
                default -> bytesSender(name);
            };
        }
        if (arguments.receives()) {
            String name = arguments.incoming(topic);
            switch (codec) {
                case "struct" -> subscribe(name, FrameStruct.VIEW, this::receiveStruct);
                case "image" ->
                    subscribe(
                            name,
                            PictureStruct.REUSED_VIEW,
                            sample -> receive(sample, sample.value().dataSegment()));
                case "bytes" ->
                    subscribe(name, Codec.bytes(), sample -> receive(sample, MemorySegment.ofArray(sample.value())));
                case "protobuf" ->
                    subscribe(
                            name,
                            Protobuf.codec(BytesValue.getDefaultInstance()),
                            sample -> receive(
                                    sample,
                                    MemorySegment.ofBuffer(
                                            sample.value().getValue().asReadOnlyByteBuffer())));
                default ->
                    subscribe(
                            name,
                            Codec.segment(),
                            polled ? this::receiveByAddress : sample -> receive(sample, sample.value()));
            }
        }
    }

    /** The time stays out of the message, so that no cold code of the benchmark runs between the two clock readings. */
    long passFirstMessage(String topic) {
        byte[] bytes = message.bytes().toArray(ValueLayout.JAVA_BYTE);
        return arguments.leads() ? sendFirst(topic, bytes) : receiveFirst(topic, bytes);
    }

    private long sendFirst(String topic, byte[] bytes) {
        Publisher<byte[]> publisher = publish(topic, Codec.bytes());
        publisher.awaitSubscribers(1, PATIENCE);
        long time = System.nanoTime();
        SendResult result = publisher.send(bytes);
        // Answering would compete with the receiver for a core.
        Exchange.sleepUntil(time + QUIET_NANOS);
        if (result != SendResult.SENT) {
            throw new IllegalStateException("the first message was " + result);
        }
        return time;
    }

    private long receiveFirst(String topic, byte[] expected) {
        CompletableFuture<Long> arrival = new CompletableFuture<>();
        subscribe(topic, Codec.bytes(), sample -> {
            long time = System.nanoTime();
            checkLayer(sample);
            if (!Arrays.equals(sample.value(), expected)) {
                throw new IllegalStateException("the first message is damaged");
            }
            arrival.complete(time);
        });
        return arrival.join();
    }

    private <T> Publisher<T> publish(String topic, Codec<T> codec) {
        boolean reliable = arguments.is("pattern", "stream");
        Reliability reliability = reliable ? Reliability.RELIABLE : Reliability.BEST_EFFORT;
        boolean copy = arguments.is("copy", "true");
        Publisher<T> publisher = ecal.publisher(
                topic,
                codec,
                o -> o.reliability(reliability).zeroCopy(o.zeroCopy() && !copy).singleThreaded(polled));
        endpoints.add(publisher);
        return publisher;
    }

    private Sender bytesSender(String topic) {
        Publisher<MemorySegment> publisher = publish(topic, Codec.segment());
        if (publisher.options().zeroCopy()) {
            ChangeWriter writer = new ChangeWriter(message);
            return (sequence, time, last) -> publisher.send(writer.stamp(sequence, time, last), options);
        }
        return (sequence, time, last) -> publisher.send(message.stamp(sequence, time, last), options);
    }

    private Sender arraySender(String topic) {
        Publisher<byte[]> publisher = publish(topic, Codec.bytes());
        byte[] bytes = message.bytes().toArray(ValueLayout.JAVA_BYTE);
        MemorySegment view = MemorySegment.ofArray(bytes);
        return (sequence, time, last) -> {
            message.stampAllButSequence(view, sequence, time, last);
            view.set(Message.WORD, 0, sequence);
            return publisher.send(bytes);
        };
    }

    private Sender protobufSender(String topic) {
        Publisher<BytesValue> publisher = publish(topic, Protobuf.codec(BytesValue.getDefaultInstance()));
        return (sequence, time, last) -> publisher.send(BytesValue.of(
                ByteString.copyFrom(message.stamp(sequence, time, last).asByteBuffer())));
    }

    private Sender structSender(String topic) {
        Publisher<Frame> publisher = publish(topic, FrameStruct.CODEC);
        FrameWriter writer = new FrameWriter();
        return (sequence, time, last) ->
                publisher.send(writer.sequence(sequence).time(time).last(last).tail(sequence), options);
    }

    private Sender imageSender(String topic) {
        Loan loan = publish(topic, PictureStruct.CODEC).loan(PictureStruct.sizeFor("", 0));
        loan.close();
        PictureWriter picture = new PictureWriter();
        int length = (int) message.bytes().byteSize();
        return (sequence, time, last) -> {
            picture.rewrap(loan.renew(PictureStruct.sizeFor("front", length)).buffer());
            picture.camera("front")
                    .dataLength(length)
                    .editData(0, length)
                    .copyFrom(message.stamp(sequence, time, last));
            return loan.publish(options);
        };
    }

    private <T> void subscribe(String topic, Decoder<T> decoder, Consumer<Sample<T>> consumer) {
        Subscriber<T> subscriber = ecal.subscriber(
                topic,
                decoder,
                o -> polled
                        ? o.waitStrategy(WaitStrategy.CALLER).singleThreaded(true)
                        : arguments.is("wait", "predictive") ? o.waitStrategy(WaitStrategy.PREDICTIVE) : o);
        endpoints.add(subscriber);
        if (polled) {
            poller = () -> subscriber.poll(Duration.ZERO, MESSAGES_PER_POLL, consumer) > 0;
        } else if (arguments.is("wait", "dispatcher")) {
            ecal.dispatcher().on(subscriber, consumer);
        } else {
            subscriber.onMessage(consumer);
        }
    }

    private void receive(Sample<?> sample, MemorySegment payload) {
        checkLayer(sample);
        exchange.receive(payload);
    }

    /** As Aeron's receiver does. The ring's messages lie outside the heap. */
    private void receiveByAddress(Sample<MemorySegment> sample) {
        checkLayer(sample);
        MemorySegment payload = sample.value();
        exchange.receive(payload.address(), payload.byteSize());
    }

    private void receiveStruct(Sample<FrameView> sample) {
        checkLayer(sample);
        FrameView frame = sample.value();
        if (frame.tail() != frame.sequence()) {
            throw new IllegalStateException("message " + frame.sequence() + " is damaged");
        }
        exchange.receive(frame.sequence(), frame.time(), frame.last());
    }

    private void checkLayer(Sample<?> sample) {
        if (sample.layer() != layer) {
            throw new IllegalStateException("a message came by " + sample.layer() + " instead of " + layer);
        }
    }

    @Override
    public boolean send(long sequence, long time, long last) {
        return sender.send(sequence, time, last) == SendResult.SENT;
    }

    @Override
    public boolean isPolled() {
        return polled;
    }

    @Override
    public boolean poll() {
        return poller.getAsBoolean();
    }

    @Override
    public void close() {
        ecal.close();
    }
}
