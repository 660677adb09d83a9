package ecal.api.config;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class IniSettingsTest extends WithFiles {
    @Test
    void keysAreConverted() {
        Configuration loaded = ini("""
                [Network]
                Multicast_Port = 15000
                bandwidth_max_udp = 1000000
                host_group_name = "cell #4"
                npcap_enabled = false
                [publisher]
                use_shm = 0
                use_udp_mc = 1
                use_tcp = 2
                memfile_zero_copy = 1
                share_ttype = 0
                share_tdesc = 0
                [monitoring]
                filter_log_file = fatal, error
                [experimental]
                network_monitoring_disabled = true
                shm_monitoring_enabled = true
                """);

        assertThat(loaded.warnings()).isEmpty();
        assertThat(valuesOf(loaded))
                .contains(
                        "registration.local.udp.port=15000",
                        "registration.network.udp.port=15000",
                        "logging.provider.udp_config.port=15001",
                        "logging.receiver.udp_config.port=15001",
                        "transport_layer.udp.port=15002",
                        "java.publisher.udp_bytes_per_second=1000000",
                        "registration.shm_transport_domain=cell #4",
                        "publisher.layer.shm.enable=false",
                        "publisher.layer.tcp.enable=true",
                        "java.publisher.always_on=[udp]",
                        "java.publisher.share_type_name=false",
                        "java.publisher.share_descriptor=false",
                        "publisher.layer.shm.zero_copy_mode=true",
                        "logging.provider.file.enable=true",
                        "logging.provider.file.log_level=[error, fatal]",
                        "registration.local.transport_type=shm");
    }

    @Test
    void omittedKeysHaveTheDefaultsOfEcal5() {
        assertThat(ini("").dump())
                .contains(
                        "transport_layer.udp.config_version = v1  (eCAL 5 default)",
                        "transport_layer.udp.mask = 0.0.0.15  (eCAL 5 default)",
                        "registration.registration_timeout = 60000  (eCAL 5 default)");
    }

    @Test
    void errorsUseTheNamesInTheFile() {
        String content = "[network]\nmulticast_ttl = 300\nnonsense\n[publisher]\nuse_shm = 3\nuse_shm = 1\n";

        assertThat(refusal(write("ecal.ini", content)))
                .contains(
                        ":2: network.multicast_ttl must be a whole number from 0 to 255",
                        ":3: expected '[section]' or 'key = value'",
                        ":5: publisher.use_shm must be 0 (off), 1 (always) or 2 (on demand)",
                        ":6: 'publisher.use_shm' is already on line 5");
    }

    @Test
    void whatIsIgnoredWarns() {
        assertThat(ini("multicast_ttl = 1\n[experimental]\nnetwork_monitoring_disabled = true")
                        .warnings())
                .satisfiesExactly(
                        line -> assertThat(line).contains(":1: ", "'network.multicast_ttl'"),
                        line -> assertThat(line).contains(":3: ", "needs shm_monitoring_enabled"));
    }
}
