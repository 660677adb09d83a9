# Every key of eCAL 6.1, each with its default.
communication_mode: "local"

registration:
  registration_refresh: 1000
  registration_timeout: 10000
  loopback: true
  shm_transport_domain: ""
  local:
    transport_type: "udp"
    udp:
      port: 14000
    shm:
      domain: "ecal_mon"
      queue_size: 1024
  network:
    transport_type: "udp"
    udp:
      port: 14000

transport_layer:
  udp:
    config_version: "v2"
    port: 14002
    mask: "255.255.255.240"
    send_buffer: 5242880
    receive_buffer: 5242880
    join_all_interfaces: false
    npcap_enabled: false
    local: {group: "127.255.255.255", ttl: 1}
    network: {group: "239.0.0.1", ttl: 3}
  tcp: {number_executor_reader: 4, number_executor_writer: 4, max_reconnections: 5}

publisher:
  priority_local: ["shm", "udp", "tcp"]
  priority_network: ["udp", "tcp"]
  layer:
    shm:
      enable: true
      zero_copy_mode: false
      acknowledge_timeout_ms: 0
      memfile_buffer_count: 1
      memfile_min_size_bytes: 4096
      memfile_reserve_percent: 50
    udp: {enable: true}
    tcp: {enable: true}

subscriber:
  drop_out_of_order_messages: true
  layer:
    shm: {enable: true}
    udp: {enable: true}
    tcp: {enable: false}

time: {rt: "ecaltime-localtime", replay: ""}

logging:
  provider:
    console: {enable: true, log_level: ["info", "warning", "error", "fatal"]}
    file: {enable: false, log_level: []}
    udp: {enable: true, log_level: ["info", "warning", "error", "fatal"]}
    file_config: {path: ""}
    udp_config: {port: 14001}
  receiver:
    enable: false
    udp_config: {port: 14001}

application:
  sys: {filter_excl: "^launcher$|^viewer$"}
  terminal: {emulator: ""}

linuxptp:
  device: "/dev/ptp0"
