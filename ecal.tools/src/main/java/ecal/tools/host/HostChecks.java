package ecal.tools.host;

import ecal.api.config.CommunicationMode;
import ecal.api.config.Configuration;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The checks of this machine. None of them sends a packet. */
final class HostChecks {
    private static final long LOW_SPACE = 128 << 20;

    private HostChecks() {}

    static Finding route(Configuration configuration) {
        boolean hasPeers = configuration.peers().port() != 0
                || !configuration.peers().addresses().isEmpty();
        if (configuration.mode() == CommunicationMode.LOCAL) {
            return Finding.ok(
                    "multicast",
                    "local mode needs no route, and sees no other host" + (hasPeers ? " but through peers" : ""));
        }
        String group = configuration.udp().networkGroup().getHostAddress();
        // Connecting a datagram socket only looks the route up.
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.connect(new InetSocketAddress(
                    configuration.udp().networkGroup(),
                    configuration.registration().networkPort()));
            return Finding.ok(
                    "multicast",
                    group + " is routed from " + socket.getLocalAddress().getHostAddress());
        } catch (IOException | UncheckedIOException _) {
            return hasPeers
                    ? Finding.ok(
                            "multicast",
                            "there is no route to " + group + ", so other hosts are seen only through peers")
                    : Finding.error(
                            "multicast",
                            "there is no route to " + group,
                            "sudo ip route add " + group.replaceFirst("\\d+$", "0/24") + " dev INTERFACE");
        }
    }

    /** Reads the hosts file only, because a resolver would ask servers that the configuration does not name. */
    static Finding hostName(String host) {
        String remedy = "unless DNS knows the name, add it to /etc/hosts: services and TCP dial hosts by name";
        try (Stream<String> lines = Files.lines(Path.of("/etc/hosts"), StandardCharsets.ISO_8859_1)) {
            boolean listed = lines.flatMap(line -> Stream.of(
                                    line.replaceFirst("#.*", "").strip().split("\\s+"))
                            .skip(1))
                    .anyMatch(host::equalsIgnoreCase);
            return listed
                    ? Finding.ok("host_name", host + " is in /etc/hosts")
                    : Finding.warning("host_name", host + " is not in /etc/hosts", remedy);
        } catch (IOException _) {
            return Finding.warning("host_name", "cannot read /etc/hosts to look for " + host, remedy);
        }
    }

    static Finding sharedMemory() {
        Path directory = CleanCommand.SHARED_MEMORY;
        if (!Files.isDirectory(directory)) {
            return Finding.warning(
                    "shared_memory", "there is no " + directory, "mount a tmpfs there, or make do with UDP and TCP");
        }
        if (!Files.isWritable(directory)) {
            return Finding.error(
                    "shared_memory", directory + " is not writable", "mount it read-write, with mode 1777");
        }
        long free = directory.toFile().getUsableSpace();
        String detail = directory + " has " + (free >> 20) + " MiB free";
        return free >= LOW_SPACE
                ? Finding.ok("shared_memory", detail)
                : Finding.warning(
                        "shared_memory",
                        detail,
                        "run 'ecal clean', or enlarge it: mount -o remount,size=1G /dev/shm, or docker run --shm-size=1g");
    }

    static Finding jvmFlags() {
        Module base = Object.class.getModule();
        Module shm = module("ecal.shm");
        Module chronicle = module("chronicle.core");
        List<String> missing = new ArrayList<>();
        if (!shm.isNativeAccessEnabled()) {
            missing.add("--enable-native-access=" + flagName(shm));
        }
        Stream.of("java.lang.reflect", "sun.nio.ch")
                .filter(name -> !base.isOpen(name, chronicle))
                .forEach(name -> missing.add("--add-opens=java.base/" + name + "=" + flagName(chronicle)));
        if (!base.isExported("jdk.internal.ref", chronicle)) {
            missing.add("--add-exports=java.base/jdk.internal.ref=" + flagName(chronicle));
        }
        return missing.isEmpty()
                ? Finding.ok("jvm_flags", "this JVM has the flags for native access and Chronicle")
                : Finding.warning(
                        "jvm_flags", "this JVM lacks flags for shared memory", "add " + String.join(" ", missing));
    }

    private static Module module(String name) {
        return ModuleLayer.boot()
                .findModule(name)
                .orElse(ClassLoader.getSystemClassLoader().getUnnamedModule());
    }

    private static String flagName(Module module) {
        return module.isNamed() ? module.getName() : "ALL-UNNAMED";
    }
}
