package ecal.tests.harness;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads the datagrams recorded from native eCAL. The README beside them lists their content. */
public final class Datagrams {
    private Datagrams() {}

    /** The datagrams of one file, named without its extension, in the order of their arrival. */
    public static List<byte[]> load(String name) {
        try (InputStream file = Datagrams.class.getResourceAsStream("/datagrams/" + name + ".hex")) {
            if (file == null) {
                throw new IllegalArgumentException("There is no recording named " + name);
            }
            return Arrays.stream(new String(file.readAllBytes(), US_ASCII).split("\\r?\\n\\r?\\n"))
                    .map(Datagrams::parse)
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The start of a datagram, with room for that many more bytes. */
    public static ByteBuffer header(int kind, int id, int number, int length, int room) {
        ByteBuffer datagram = ByteBuffer.allocate(24 + room).order(ByteOrder.LITTLE_ENDIAN);
        datagram.put("ECAL".getBytes(US_ASCII));
        IntStream.of(5, kind, id, number, length).forEach(datagram::putInt);
        return datagram;
    }

    /** Sends a registration sample to the nodes of a sandbox, as one datagram with an empty name. */
    public static void broadcast(Sandbox sandbox, byte[] sample) throws IOException {
        byte[] name = {1, 0, 0};
        int length = name.length + sample.length;
        byte[] bytes = header(3, -1, 1, length, length).put(name).put(sample).array();
        try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            socket.send(new DatagramPacket(
                    bytes, bytes.length, InetAddress.ofLiteral("127.255.255.255"), sandbox.registrationPort()));
        }
    }

    /** Sends a whole datagram to an address of this host, or to a multicast group inside a namespace. */
    public static void send(byte[] datagram, String address, int port) throws IOException {
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.send(new DatagramPacket(datagram, datagram.length, InetAddress.ofLiteral(address), port));
        }
    }

    private static byte[] parse(String block) {
        String hex = block.lines()
                .filter(line -> !line.startsWith("#"))
                .map(Datagrams::expand)
                .collect(Collectors.joining());
        return HexFormat.of().parseHex(hex);
    }

    private static String expand(String line) {
        String[] run = line.replace(" ", "").split("\\*");
        return run.length == 1 ? run[0] : run[0].repeat(Integer.parseInt(run[1]));
    }
}
