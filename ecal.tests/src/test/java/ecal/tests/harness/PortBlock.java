package ecal.tests.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Three consecutive UDP ports that no other test on this machine has. eCAL shares its UDP ports, so binding them claims
 * nothing. The claim is the TCP port with the first number, which the kernel frees even if this JVM is killed.
 */
final class PortBlock implements AutoCloseable {
    private static final int SIZE = 3;

    // Above eCAL's own ports and below every system's ephemeral range.
    private static final int LOWEST = 20_000;
    private static final int BLOCKS = 4_000;
    private static final int ATTEMPTS = 200;

    private final ServerSocket claim;

    private PortBlock(ServerSocket claim) {
        this.claim = claim;
    }

    static PortBlock claim() {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        for (int attempt = 1; ; attempt++) {
            int first = LOWEST + SIZE * ThreadLocalRandom.current().nextInt(BLOCKS);
            try {
                for (int port = first; port < first + SIZE; port++) {
                    new DatagramSocket(port, loopback).close();
                }
                return new PortBlock(new ServerSocket(first, 1, loopback));
            } catch (IOException e) {
                if (attempt == ATTEMPTS) {
                    throw new UncheckedIOException("Found no free ports from " + LOWEST + " on", e);
                }
            }
        }
    }

    int first() {
        return claim.getLocalPort();
    }

    @Override
    public void close() throws IOException {
        claim.close();
    }
}
