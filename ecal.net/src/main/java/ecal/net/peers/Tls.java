package ecal.net.peers;

import ecal.api.config.PeerOptions;
import ecal.api.config.Pem;
import ecal.api.core.EcalException;
import ecal.api.spi.NodeContext;
import ecal.net.socket.Connection;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.SignatureException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;

/** A node's TLS 1.3, with certificates on both sides. Each new connection takes the files as they are then. Thread-safe. */
final class Tls {
    private final NodeContext node;
    private final PeerOptions.TlsFiles files;
    private List<Object> version;
    private SSLContext context;

    /** Throws an {@link EcalException} if a file is unfit. */
    Tls(NodeContext node, PeerOptions.TlsFiles files) {
        this.node = node;
        this.files = files;
        version = version();
        context = load();
    }

    void secure(Connection connection, boolean dialed) throws IOException {
        SSLEngine engine = current().createSSLEngine();
        engine.setUseClientMode(dialed);
        engine.setEnabledProtocols(new String[] {"TLSv1.3"});
        engine.setNeedClientAuth(true);
        connection.secure(engine);
    }

    /** What a failure of TLS means to an operator. */
    static String explain(SSLException failure) {
        String text = String.valueOf(failure.getMessage());
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        if (text.contains("Received fatal alert")) {
            return "it refuses this node's certificate (" + text.substring(text.lastIndexOf(' ') + 1)
                    + "); its log says why";
        }
        if (text.contains("plaintext connection") || text.contains("unrecognized SSL message")) {
            return "it does not use TLS, and this node has java.tls";
        }
        if (root instanceof CertificateExpiredException || root instanceof CertificateNotYetValidException) {
            return "its certificate is not valid at this time (" + root.getMessage() + ")";
        }
        return root instanceof CertPathBuilderException || root instanceof SignatureException
                ? "its certificate is not signed by an authority of java.tls.ca"
                : text.contains("Empty client certificate")
                        ? "it has no certificate from an authority of java.tls.ca"
                        : "TLS has failed: " + root.getMessage();
    }

    private synchronized SSLContext current() {
        List<Object> latest = version();
        if (!latest.equals(version)) {
            version = latest;
            try {
                context = load();
            } catch (EcalException e) {
                node.report(new EcalException(
                        "The files of java.tls have changed, but the earlier ones stay in use. " + e.getMessage(), e));
            }
        }
        return context;
    }

    private SSLContext load() {
        try {
            SSLContext made = SSLContext.getInstance("TLSv1.3");
            made.init(
                    Pem.identity(files.certificate(), files.key()).getKeyManagers(),
                    Pem.trust(files.authorities()).getTrustManagers(),
                    null);
            return made;
        } catch (GeneralSecurityException e) {
            throw new EcalException("Cannot set up TLS: " + e.getMessage(), e);
        }
    }

    /** The contents, since a copy can keep its time. */
    private List<Object> version() {
        return Stream.of(files.authorities(), files.certificate(), files.key())
                .map(Tls::fingerprint)
                .toList();
    }

    private static Object fingerprint(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return Arrays.hashCode(in.readNBytes(1 << 20));
        } catch (IOException _) {
            return "unreadable";
        }
    }
}
