package ecal.tools.recclient;

import ecal.api.codec.Codec;
import ecal.record.WriteOptions;
import ecal.tests.harness.Nodes;
import ecal.tests.record.Drives;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A client in this JVM, and its controller on another node. */
abstract class WithRecClient {
    final Nodes nodes = new Nodes();

    @TempDir
    Path folder;

    Path store;
    RecClient client;
    Controller controller;

    @BeforeEach
    void startClient() {
        store = folder.resolve("store");
        client = new RecClient(
                nodes.start(RecClient.UNIT_NAME),
                new Store(store),
                WriteOptions.defaults().memoryBytes(4 << 20),
                _ -> {});
        controller = new Controller(nodes.start("controller"));
    }

    @AfterEach
    void endClient() {
        try (nodes) {
            client.close();
        }
    }

    static List<String> values(Path measurement) {
        return Drives.values(measurement, Codec.string());
    }

    /** With {@code HOST} for the name of this host. */
    List<String> filesBelow(Path top) throws IOException {
        String host = controller.ecal.hostName();
        try (Stream<Path> all = Files.walk(top)) {
            return all.filter(Files::isRegularFile)
                    .map(file -> ("/" + top.relativize(file))
                            .replace("/" + host + "/" + host, "/HOST/HOST")
                            .replace("/" + host + "/", "/HOST/")
                            .substring(1))
                    .toList();
        }
    }
}
