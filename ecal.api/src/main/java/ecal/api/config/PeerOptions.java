package ecal.api.config;

import ecal.api.core.EcalException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How a node reaches Java nodes without multicast: {@code java.port}, {@code java.peers} and {@code java.tls}. Immutable. */
public final class PeerOptions {
    private static final Pattern HOST_AND_PORT =
            Pattern.compile("(?:\\[([\\p{XDigit}:.]+(?:%[\\w.-]+)?)]|([\\w.-]+)):(\\d{1,5})");

    static final ValueType<InetSocketAddress> ADDRESS = ValueType.of(
            "HOST:PORT, such as base:7400, 10.0.0.1:7400 or [fd00::1]:7400",
            PeerOptions::parse,
            address -> address.getPort() > 0,
            PeerOptions::print);

    private final Values values;

    PeerOptions(Values values) {
        this.values = values;
    }

    /**
     * The files for TLS, each in PEM.
     *
     * @param authorities the certificates that a peer's must be signed by
     * @param certificate the node's own, followed by any intermediate ones
     * @param key its private key
     */
    public record TlsFiles(Path authorities, Path certificate, Path key) {}

    /** {@return the one TCP port on which the node serves other Java nodes, or 0 for any} */
    public int port() {
        return values.get(Keys.NODE_PORT);
    }

    /** {@return the nodes that it connects to first, with their names unresolved} */
    public List<InetSocketAddress> addresses() {
        return values.get(Keys.PEERS);
    }

    /**
     * {@return the files for TLS, if it is on} A relative path in a configuration file starts in that file's folder.
     *
     * @throws EcalException if only some of the three are set
     */
    public Optional<TlsFiles> tls() {
        List<Key<String>> keys = List.of(Keys.TLS_CA, Keys.TLS_CERT, Keys.TLS_KEY);
        List<String> missing = keys.stream()
                .filter(key -> values.get(key).isEmpty())
                .map(Key::name)
                .toList();
        if (missing.isEmpty()) {
            return Optional.of(new TlsFiles(path(Keys.TLS_CA), path(Keys.TLS_CERT), path(Keys.TLS_KEY)));
        }
        if (missing.size() < keys.size()) {
            throw new EcalException("TLS needs java.tls.ca, java.tls.cert and java.tls.key; set "
                    + String.join(" and ", missing) + " too");
        }
        return Optional.empty();
    }

    /**
     * {@return an address as {@code java.peers} spells it}
     *
     * @param address resolved or not
     */
    public static String print(InetSocketAddress address) {
        String host = address.isUnresolved()
                ? address.getHostString()
                : address.getAddress().getHostAddress();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
    }

    private Path path(Key<String> key) {
        Path given = Path.of(values.get(key));
        return values.origin()
                .file()
                .filter(_ -> values.isFromFile(key))
                .map(file -> file.resolveSibling(given))
                .orElse(given);
    }

    private static InetSocketAddress parse(String text) {
        Matcher parts = HOST_AND_PORT.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException();
        }
        return InetSocketAddress.createUnresolved(
                Objects.requireNonNullElse(parts.group(1), parts.group(2)), Integer.parseInt(parts.group(3)));
    }
}
