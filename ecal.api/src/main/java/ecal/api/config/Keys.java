package ecal.api.config;

import static ecal.api.config.ValueType.ADDRESS;
import static ecal.api.config.ValueType.FILE_MODE;
import static ecal.api.config.ValueType.FILE_NAME;
import static ecal.api.config.ValueType.FLAG;
import static ecal.api.config.ValueType.LOG_LEVELS;
import static ecal.api.config.ValueType.PORT;
import static ecal.api.config.ValueType.TEXT;
import static ecal.api.config.ValueType.ints;
import static ecal.api.config.ValueType.listOf;
import static ecal.api.config.ValueType.longs;
import static ecal.api.config.ValueType.millis;
import static ecal.api.config.ValueType.word;

import ecal.api.core.Layer;
import ecal.api.core.LogLevel;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The table of all settings. Keys under {@code java} are this library's own; the others are native eCAL's. */
final class Keys {
    private static final Map<String, Key<?>> ALL = new LinkedHashMap<>();
    /** What a byte buffer, and so protobuf and every socket, can hold, less room for headers. */
    private static final int LARGEST = Integer.MAX_VALUE - (1 << 20);

    private static final ValueType<List<Layer>> LAYERS = listOf(word(List.of(Layer.SHM, Layer.UDP, Layer.TCP)));

    static final Key<CommunicationMode> MODE = key("communication_mode", "local", word(CommunicationMode.class));

    static final Key<Duration> REFRESH = key("registration.registration_refresh", "1000", millis(1));
    static final Key<Duration> TIMEOUT = key("registration.registration_timeout", "10000", millis(1));
    static final Key<Boolean> LOOPBACK = key("registration.loopback", "true", FLAG);
    static final Key<String> SHM_TRANSPORT_DOMAIN = key("registration.shm_transport_domain", "", TEXT);
    static final Key<RegistrationTransport> LOCAL_TRANSPORT =
            key("registration.local.transport_type", "udp", word(RegistrationTransport.class));
    static final Key<Integer> LOCAL_PORT = key("registration.local.udp.port", "14000", PORT);
    static final Key<String> SHM_QUEUE_NAME = key("registration.local.shm.domain", "ecal_mon", FILE_NAME);
    static final Key<Integer> SHM_QUEUE_SIZE = key("registration.local.shm.queue_size", "1024", ints(1, 1 << 20));
    static final Key<Integer> NETWORK_PORT = key("registration.network.udp.port", "14000", PORT);

    static final Key<GroupScheme> GROUP_SCHEME =
            key("transport_layer.udp.config_version", "v2", word(GroupScheme.class));
    static final Key<Integer> UDP_PORT = key("transport_layer.udp.port", "14002", PORT);
    static final Key<Inet4Address> GROUP_MASK = key("transport_layer.udp.mask", "255.255.255.240", ADDRESS);
    static final Key<Integer> SEND_BUFFER = key("transport_layer.udp.send_buffer", "5242880", ints(0, LARGEST));
    static final Key<Integer> RECEIVE_BUFFER = key("transport_layer.udp.receive_buffer", "5242880", ints(0, LARGEST));
    static final Key<Integer> MAX_DATAGRAM_SIZE =
            key("transport_layer.udp.max_datagram_size", "65507", ints(512, 65_507));
    static final Key<Boolean> JOIN_ALL_INTERFACES = key("transport_layer.udp.join_all_interfaces", "false", FLAG);
    static final Key<Inet4Address> LOCAL_GROUP = key("transport_layer.udp.local.group", "127.255.255.255", ADDRESS);
    static final Key<Integer> LOCAL_TTL = key("transport_layer.udp.local.ttl", "1", ints(0, 255));
    static final Key<Inet4Address> NETWORK_GROUP = key("transport_layer.udp.network.group", "239.0.0.1", ADDRESS);
    static final Key<Integer> NETWORK_TTL = key("transport_layer.udp.network.ttl", "3", ints(0, 255));

    static final Key<Boolean> PUBLISH_SHM = key("publisher.layer.shm.enable", "true", FLAG);
    static final Key<Boolean> ZERO_COPY = key("publisher.layer.shm.zero_copy_mode", "false", FLAG);
    static final Key<Duration> ACKNOWLEDGE_TIMEOUT = key("publisher.layer.shm.acknowledge_timeout_ms", "0", millis(0));
    static final Key<Integer> BUFFER_COUNT = key("publisher.layer.shm.memfile_buffer_count", "1", ints(1, 64));
    static final Key<Long> MIN_BUFFER_SIZE =
            key("publisher.layer.shm.memfile_min_size_bytes", "4096", longs(0, LARGEST));
    static final Key<Integer> RESERVE_PERCENT = key("publisher.layer.shm.memfile_reserve_percent", "50", ints(0, 1000));
    static final Key<Boolean> PUBLISH_UDP = key("publisher.layer.udp.enable", "true", FLAG);
    static final Key<Boolean> PUBLISH_TCP = key("publisher.layer.tcp.enable", "true", FLAG);
    static final Key<List<Layer>> LOCAL_PRIORITY = key("publisher.priority_local", "shm, udp, tcp", LAYERS);
    static final Key<List<Layer>> NETWORK_PRIORITY = key("publisher.priority_network", "udp, tcp", LAYERS);

    static final Key<Boolean> RECEIVE_SHM = key("subscriber.layer.shm.enable", "true", FLAG);
    static final Key<Boolean> RECEIVE_UDP = key("subscriber.layer.udp.enable", "true", FLAG);
    static final Key<Boolean> RECEIVE_TCP = key("subscriber.layer.tcp.enable", "false", FLAG);
    static final Key<Boolean> DROP_OUT_OF_ORDER = key("subscriber.drop_out_of_order_messages", "true", FLAG);

    static final Key<String> TIME_PLUGIN = key("time.rt", "ecaltime-localtime", TEXT);
    static final Key<String> REPLAY_TIME_PLUGIN = key("time.replay", "", TEXT);

    static final Key<Boolean> CONSOLE_LOG = key("logging.provider.console.enable", "true", FLAG);
    static final Key<Set<LogLevel>> CONSOLE_LOG_LEVELS =
            key("logging.provider.console.log_level", "info, warning, error, fatal", LOG_LEVELS);
    static final Key<Boolean> FILE_LOG = key("logging.provider.file.enable", "false", FLAG);
    static final Key<Set<LogLevel>> FILE_LOG_LEVELS = key("logging.provider.file.log_level", "", LOG_LEVELS);
    static final Key<String> LOG_DIRECTORY = key("logging.provider.file_config.path", "", TEXT);
    static final Key<Boolean> UDP_LOG = key("logging.provider.udp.enable", "true", FLAG);
    static final Key<Set<LogLevel>> UDP_LOG_LEVELS =
            key("logging.provider.udp.log_level", "info, warning, error, fatal", LOG_LEVELS);
    static final Key<Integer> LOG_SEND_PORT = key("logging.provider.udp_config.port", "14001", PORT);
    static final Key<Boolean> RECEIVE_LOG = key("logging.receiver.enable", "false", FLAG);
    static final Key<Integer> LOG_RECEIVE_PORT = key("logging.receiver.udp_config.port", "14001", PORT);

    static final Key<Duration> SHUTDOWN_GRACE = key("java.shutdown_grace_ms", "3000", millis(0));
    static final Key<Boolean> SHUTDOWN_HOOK = key("java.shutdown_hook", "true", FLAG);
    static final Key<String> ISOLATED_SYSTEM = key("java.isolated_system", "", TEXT);
    static final Key<Boolean> LOCKSTEP = key("java.lockstep", "false", FLAG);
    static final Key<List<Remap>> REMAP = key("java.remap", "", listOf(Remap.TYPE));
    static final Key<Boolean> WARM_UP = key("java.warm_up", "true", FLAG);
    static final Key<Integer> SHM_FILE_MODE = key("java.shm_file_mode", "0666", FILE_MODE);

    static final Key<Boolean> SHM_CLOCK_LOCK = key("java.shm_clock_lock", "false", FLAG);
    static final Key<Integer> NODE_PORT = key("java.port", "0", ints(0, 65_535));
    static final Key<List<InetSocketAddress>> PEERS = key("java.peers", "", listOf(PeerOptions.ADDRESS));
    static final Key<String> TLS_CA = key("java.tls.ca", "", TEXT);
    static final Key<String> TLS_CERT = key("java.tls.cert", "", TEXT);
    static final Key<String> TLS_KEY = key("java.tls.key", "", TEXT);

    static final Key<Boolean> PUBLISH_IN_PROCESS = key("java.publisher.in_process", "true", FLAG);
    static final Key<Boolean> PUBLISH_RING = key("java.publisher.ring", "true", FLAG);
    static final Key<Integer> RING_SLOTS = key("java.publisher.ring_slots", "4096", ints(1, 1 << 20));
    static final Key<Long> RING_BYTES = key("java.publisher.ring_bytes", "33554432", longs(0, 1L << 40));
    static final Key<Integer> HISTORY = key("java.publisher.history", "0", ints(0, 65_536));
    static final Key<List<Layer>> ALWAYS_ON = key("java.publisher.always_on", "", LAYERS);
    static final Key<Reliability> RELIABILITY =
            key("java.publisher.reliability", "best_effort", word(Reliability.class));
    static final Key<Duration> SEND_TIMEOUT = key("java.publisher.send_timeout_ms", "5000", millis(0));
    static final Key<Long> UDP_BANDWIDTH = key("java.publisher.udp_bytes_per_second", "0", longs(0, Long.MAX_VALUE));
    static final Key<Long> TCP_QUEUE_BYTES = key("java.publisher.tcp_queue_bytes", "67108864", longs(0, 1 << 30));
    static final Key<Boolean> SINGLE_SENDER = key("java.publisher.single_threaded", "false", FLAG);
    static final Key<Long> FILTER_ID = key("java.publisher.filter_id", "0", longs(Long.MIN_VALUE, Long.MAX_VALUE));

    static final Key<Boolean> SHARE_TYPE_NAME = key("java.publisher.share_type_name", "true", FLAG);
    static final Key<Boolean> SHARE_DESCRIPTOR = key("java.publisher.share_descriptor", "true", FLAG);

    static final Key<List<Long>> FILTER_IDS =
            key("java.subscriber.filter_ids", "", listOf(longs(Long.MIN_VALUE, Long.MAX_VALUE)));
    static final Key<Boolean> RECEIVE_IN_PROCESS = key("java.subscriber.in_process", "true", FLAG);
    static final Key<Boolean> RECEIVE_RING = key("java.subscriber.ring", "true", FLAG);
    static final Key<WaitStrategy> WAIT_STRATEGY =
            key("java.subscriber.wait_strategy", "adaptive", word(WaitStrategy.class));
    static final Key<Boolean> SINGLE_POLLER = key("java.subscriber.single_threaded", "false", FLAG);
    static final Key<Integer> QUEUE_MESSAGES = key("java.subscriber.queue_messages", "4096", ints(1, 1 << 24));
    static final Key<Long> QUEUE_BYTES = key("java.subscriber.queue_bytes", "67108864", longs(1, Long.MAX_VALUE));
    static final Key<Overflow> OVERFLOW = key("java.subscriber.overflow", "automatic", word(Overflow.class));

    static final Key<Boolean> LATEST_ONLY = key("java.subscriber.latest_only", "false", FLAG);
    static final Key<Duration> DEADLINE = key("java.subscriber.deadline_ms", "0", millis(0));
    static final Key<Duration> DRAIN_TIMEOUT = key("java.subscriber.drain_timeout_ms", "0", millis(0));
    static final Key<Duration> CALL_TIMEOUT = key("java.client.call_timeout_ms", "10000", millis(1));
    static final Key<Integer> PARALLEL_CALLS = key("java.client.parallel_calls", "100", ints(1, 65_536));
    static final Key<Integer> QUEUED_CALLS = key("java.client.queued_calls", "4096", ints(1, 1 << 20));

    static final Key<Long> MESSAGE_BYTES = key("java.limits.message_bytes", "1073741824", longs(1, LARGEST));
    static final Key<Integer> RUNNING_CALLS = key("java.limits.running_calls", "256", ints(1, 65_536));
    static final Key<Integer> NAME_BYTES = key("java.limits.name_bytes", "1024", ints(64, 60_000));
    static final Key<Integer> DESCRIPTOR_BYTES = key("java.limits.descriptor_bytes", "4194304", ints(0, 1 << 28));
    static final Key<Integer> DESCRIPTOR_DEPTH = key("java.limits.descriptor_depth", "64", ints(4, 128));
    static final Key<Integer> ENTITIES = key("java.limits.entities", "50000", ints(1, Integer.MAX_VALUE));
    static final Key<Long> REASSEMBLY_BYTES =
            key("java.limits.reassembly_bytes", "134217728", longs(65_536, Long.MAX_VALUE));
    static final Key<Integer> CONNECTIONS = key("java.limits.connections", "256", ints(1, 65_536));

    private Keys() {}

    static Collection<Key<?>> all() {
        return Collections.unmodifiableCollection(ALL.values());
    }

    static Optional<Key<?>> find(String name) {
        return Optional.ofNullable(ALL.get(name));
    }

    static Key<Boolean> publisherEnables(Layer layer) {
        return switch (layer) {
            case IN_PROCESS -> PUBLISH_IN_PROCESS;
            case RING -> PUBLISH_RING;
            case SHM -> PUBLISH_SHM;
            case UDP -> PUBLISH_UDP;
            case TCP -> PUBLISH_TCP;
        };
    }

    static Key<Boolean> subscriberEnables(Layer layer) {
        return switch (layer) {
            case IN_PROCESS -> RECEIVE_IN_PROCESS;
            case RING -> RECEIVE_RING;
            case SHM -> RECEIVE_SHM;
            case UDP -> RECEIVE_UDP;
            case TCP -> RECEIVE_TCP;
        };
    }

    private static <T> Key<T> key(String name, String defaultText, ValueType<T> type) {
        Key<T> key = new Key<>(ALL.size(), name, type.parser().apply(defaultText), type);
        ALL.put(name, key);
        return key;
    }
}
