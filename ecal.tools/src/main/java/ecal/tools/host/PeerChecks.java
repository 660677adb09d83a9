package ecal.tools.host;

import ecal.api.config.PeerOptions;
import ecal.api.config.Pem;
import ecal.api.core.EcalException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import javax.net.ssl.X509TrustManager;

/** The checks of {@code java.peers} and {@code java.tls}. */
final class PeerChecks {
    private static final Duration NOTICE = Duration.ofDays(14);
    private static final int CONNECT_MILLIS = 2000;

    private PeerChecks() {}

    static Finding tls(PeerOptions.TlsFiles files) {
        try {
            Pem.identity(files.certificate(), files.key());
            List<X509Certificate> chain = Pem.certificates(files.certificate());
            X509TrustManager trust =
                    (X509TrustManager) Pem.trust(files.authorities()).getTrustManagers()[0];
            X509Certificate[] own = chain.toArray(X509Certificate[]::new);
            Instant end = chain.stream()
                    .map(PeerChecks::endOf)
                    .min(Comparator.naturalOrder())
                    .orElseThrow();
            if (end.isBefore(Instant.now())) {
                return Finding.error(
                        "tls",
                        files.certificate() + " has expired at " + end,
                        "renew it; running nodes take the new files up");
            }
            trust.checkClientTrusted(own, "UNKNOWN");
            trust.checkServerTrusted(own, "UNKNOWN");
            String detail = chain.getFirst().getSubjectX500Principal() + " is valid until " + end;
            return end.isBefore(Instant.now().plus(NOTICE))
                    ? Finding.warning("tls", detail, "renew it in time; running nodes take the new files up")
                    : Finding.ok("tls", detail);
        } catch (EcalException e) {
            return Finding.error("tls", String.valueOf(e.getMessage()), "correct java.tls");
        } catch (CertificateException e) {
            return Finding.error(
                    "tls",
                    "a peer with this java.tls.ca would refuse " + files.certificate() + ": " + e.getMessage(),
                    "have one of those authorities sign it, for use by clients and by servers");
        }
    }

    /** One unreachable peer does no harm while another introduces this node. */
    static List<Finding> reach(List<InetSocketAddress> peers) {
        List<Finding> findings = peers.parallelStream().map(PeerChecks::reach).toList();
        return findings.isEmpty() || findings.stream().anyMatch(finding -> finding.status() == Finding.Status.OK)
                ? findings
                : findings.stream()
                        .map(finding -> Finding.error("peers", finding.detail(), finding.remedy()))
                        .toList();
    }

    private static Finding reach(InetSocketAddress peer) {
        String name = PeerOptions.print(peer);
        String failure = "";
        try {
            for (InetAddress address : InetAddress.getAllByName(peer.getHostString())) {
                try (Socket socket = new Socket()) {
                    socket.connect(new InetSocketAddress(address, peer.getPort()), CONNECT_MILLIS);
                    return Finding.ok("peers", name + " takes connections");
                } catch (IOException e) {
                    failure = String.valueOf(e.getMessage());
                }
            }
        } catch (UnknownHostException _) {
            return Finding.warning("peers", name + ": unknown name", "correct java.peers, or use an address");
        }
        return Finding.warning(
                "peers", name + ": " + failure, "start that node with this java.port, and let the firewall pass it");
    }

    @SuppressWarnings("JavaUtilDate") // A certificate has nothing else.
    private static Instant endOf(X509Certificate certificate) {
        return certificate.getNotAfter().toInstant();
    }
}
