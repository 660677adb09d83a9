package ecal.mqtt;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a broker listens. */
record Broker(String host, int port, boolean tls) {
    /** Unlike a URI, this takes a name with an underscore, as containers have. */
    private static final Pattern ADDRESS = Pattern.compile(
            "(?:tcp|mqtt|(?<tls>ssl|tls|mqtts))://(?<host>\\[[\\p{XDigit}:.]+]|[\\w.-]+)(?::(?<port>\\d{1,5}))?/?",
            Pattern.CASE_INSENSITIVE);

    /** An error does not quote the address, which may hold a password by mistake. */
    static Broker parse(String address) {
        if (address.contains("@")) {
            throw new IllegalArgumentException(
                    "The broker's address must not hold a user or password; give the password in a file or an environment variable");
        }
        Matcher parts = ADDRESS.matcher(address);
        if (parts.matches()) {
            boolean tls = parts.group("tls") != null;
            int port = parts.group("port") != null ? Integer.parseInt(parts.group("port")) : tls ? 8883 : 1883;
            if (port > 0 && port <= 65_535) {
                return new Broker(parts.group("host").replaceAll("[\\[\\]]", ""), port, tls);
            }
        }
        throw new IllegalArgumentException("The broker's address must be tcp://HOST:PORT, or ssl://HOST:PORT for TLS");
    }

    boolean isOnThisHost() {
        return host.matches("localhost|127\\.[\\d.]+|::1");
    }

    @Override
    public String toString() {
        return (tls ? "ssl://" : "tcp://") + (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
