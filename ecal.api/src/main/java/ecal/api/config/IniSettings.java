package ecal.api.config;

import static java.util.Map.entry;

import ecal.api.core.Layer;
import ecal.api.internal.configfile.Entry;
import ecal.api.internal.configfile.Findings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives the keys of eCAL 5's {@code ecal.ini} their meaning. */
final class IniSettings {
    private static final Map<String, Key<?>> RENAMED = Map.ofEntries(
            entry("common.registration_refresh", Keys.REFRESH),
            entry("common.registration_timeout", Keys.TIMEOUT),
            entry("network.multicast_config_version", Keys.GROUP_SCHEME),
            entry("network.multicast_group", Keys.NETWORK_GROUP),
            entry("network.multicast_mask", Keys.GROUP_MASK),
            entry("network.multicast_ttl", Keys.NETWORK_TTL),
            entry("network.multicast_sndbuf", Keys.SEND_BUFFER),
            entry("network.multicast_rcvbuf", Keys.RECEIVE_BUFFER),
            entry("network.multicast_join_all_if", Keys.JOIN_ALL_INTERFACES),
            entry("network.shm_rec_enabled", Keys.RECEIVE_SHM),
            entry("network.udp_mc_rec_enabled", Keys.RECEIVE_UDP),
            entry("network.tcp_rec_enabled", Keys.RECEIVE_TCP),
            entry("network.host_group_name", Keys.SHM_TRANSPORT_DOMAIN),
            entry("publisher.memfile_minsize", Keys.MIN_BUFFER_SIZE),
            entry("publisher.memfile_reserve", Keys.RESERVE_PERCENT),
            entry("publisher.memfile_ack_timeout", Keys.ACKNOWLEDGE_TIMEOUT),
            entry("publisher.memfile_buffer_count", Keys.BUFFER_COUNT),
            entry("publisher.memfile_zero_copy", Keys.ZERO_COPY),
            entry("publisher.share_ttype", Keys.SHARE_TYPE_NAME),
            entry("publisher.share_tdesc", Keys.SHARE_DESCRIPTOR),
            entry("time.timesync_module_rt", Keys.TIME_PLUGIN),
            entry("time.timesync_module_replay", Keys.REPLAY_TIME_PLUGIN),
            entry("monitoring.filter_log_con", Keys.CONSOLE_LOG_LEVELS),
            entry("monitoring.filter_log_udp", Keys.UDP_LOG_LEVELS),
            entry("experimental.shm_monitoring_domain", Keys.SHM_QUEUE_NAME),
            entry("experimental.shm_monitoring_queue_size", Keys.SHM_QUEUE_SIZE),
            entry("experimental.drop_out_of_order_messages", Keys.DROP_OUT_OF_ORDER));

    /** A key that the file omits has to mean what it means to the eCAL 5 processes that share the file. */
    private static final Map<Key<?>, String> DEFAULTS = Map.of(
            Keys.TIMEOUT, "60000",
            Keys.GROUP_SCHEME, "v1",
            Keys.GROUP_MASK, "0.0.0.15",
            Keys.RECEIVE_TCP, "true",
            Keys.PUBLISH_TCP, "false",
            Keys.SHM_QUEUE_NAME, "ecal_monitoring",
            Keys.DROP_OUT_OF_ORDER, "false");

    static final List<String> WITHOUT_EFFECT = List.of(
            "network.inproc_rec_enabled",
            "network.npcap_enabled",
            "network.tcp_pubsub_num_executor_reader",
            "network.tcp_pubsub_num_executor_writer",
            "network.tcp_pubsub_max_reconnections",
            "publisher.use_inproc",
            "service.protocol_v0",
            "service.protocol_v1",
            "monitoring.timeout",
            "monitoring.filter_excl",
            "monitoring.filter_incl",
            "process.terminal_emulator",
            "sys.filter_excl");

    private static final ValueType<Integer> LAYER_USE = ValueType.of(
            "0 (off), 1 (always) or 2 (on demand)", Integer::valueOf, use -> use >= 0 && use <= 2, String::valueOf);

    private final Map<String, Consumer<Entry>> converted = Map.of(
            "network.network_enabled", this::setMode,
            "network.multicast_port", this::setPorts,
            "network.bandwidth_max_udp", this::setBandwidth,
            "publisher.use_shm", entry -> setLayer(Layer.SHM, entry),
            "publisher.use_udp_mc", entry -> setLayer(Layer.UDP, entry),
            "publisher.use_tcp", entry -> setLayer(Layer.TCP, entry),
            "monitoring.filter_log_file", this::setFileLog,
            "experimental.shm_monitoring_enabled", this::noteShmRegistration,
            "experimental.network_monitoring_disabled", this::noteNoUdpRegistration);

    private final Findings findings;
    private Values values = Values.DEFAULTS;
    private boolean shmRegistration;
    private @Nullable Entry noUdpRegistration;

    private IniSettings(Findings findings) {
        this.findings = findings;
    }

    static Values convert(List<Entry> entries, Findings findings) {
        IniSettings ini = new IniSettings(findings);
        DEFAULTS.forEach((key, text) -> ini.values = ini.values.withText(key, text, "eCAL 5 default"));
        for (Entry entry : entries) {
            try {
                ini.apply(entry);
            } catch (IllegalArgumentException e) {
                findings.error(entry.place(), String.valueOf(e.getMessage()));
            }
        }
        ini.chooseRegistrationTransport();
        return ini.values;
    }

    private void apply(Entry entry) {
        Key<?> renamed = RENAMED.get(entry.key());
        Consumer<Entry> conversion = converted.get(entry.key());
        if (renamed != null) {
            copy(renamed, entry);
        } else if (conversion != null) {
            conversion.accept(entry);
        } else if (!WITHOUT_EFFECT.contains(entry.key())) {
            Stream<String> known = Stream.of(RENAMED.keySet(), converted.keySet(), WITHOUT_EFFECT)
                    .flatMap(names -> names.stream().sorted());
            findings.warning(entry.place(), "ignoring the unknown key " + Spelling.withNearest(entry.key(), known));
        }
    }

    private void setMode(Entry entry) {
        set(Keys.MODE, parse(ValueType.FLAG, entry) ? CommunicationMode.NETWORK : CommunicationMode.LOCAL, entry);
    }

    private void setPorts(Entry entry) {
        int port = parse(ValueType.ints(1, 65_533), entry);
        set(Keys.LOCAL_PORT, port, entry);
        set(Keys.NETWORK_PORT, port, entry);
        set(Keys.LOG_SEND_PORT, port + 1, entry);
        set(Keys.LOG_RECEIVE_PORT, port + 1, entry);
        set(Keys.UDP_PORT, port + 2, entry);
    }

    private void setBandwidth(Entry entry) {
        long bandwidth = parse(ValueType.longs(-1, Long.MAX_VALUE), entry);
        set(Keys.UDP_BANDWIDTH, Math.max(0, bandwidth), entry);
    }

    private void setLayer(Layer layer, Entry entry) {
        int use = parse(LAYER_USE, entry);
        set(Keys.publisherEnables(layer), use != 0, entry);
        if (use == 1) {
            List<Layer> always = new ArrayList<>(values.get(Keys.ALWAYS_ON));
            always.add(layer);
            set(Keys.ALWAYS_ON, always, entry);
        }
    }

    private void setFileLog(Entry entry) {
        copy(Keys.FILE_LOG_LEVELS, entry);
        set(Keys.FILE_LOG, !values.get(Keys.FILE_LOG_LEVELS).isEmpty(), entry);
    }

    private void noteShmRegistration(Entry entry) {
        shmRegistration = parse(ValueType.FLAG, entry);
    }

    private void noteNoUdpRegistration(Entry entry) {
        noUdpRegistration = parse(ValueType.FLAG, entry) ? entry : null;
    }

    /** eCAL 5 can register both ways at once; UDP then reaches every peer. */
    private void chooseRegistrationTransport() {
        Entry noUdp = noUdpRegistration;
        if (noUdp == null) {
            return;
        }
        if (shmRegistration && values.get(Keys.MODE) == CommunicationMode.LOCAL) {
            set(Keys.LOCAL_TRANSPORT, RegistrationTransport.SHM, noUdp);
        } else {
            findings.warning(
                    noUdp.place(),
                    noUdp.key() + " is ignored: it needs shm_monitoring_enabled = true and network_enabled = false");
        }
    }

    private <T> void copy(Key<T> key, Entry entry) {
        set(key, parse(key.type(), entry), entry);
    }

    private <T> void set(Key<T> key, T value, Entry entry) {
        values = values.with(key, value, entry.place());
    }

    private static <T> T parse(ValueType<T> type, Entry entry) {
        return type.parse(entry.key(), entry.text());
    }
}
