package ecal.mqtt;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.hivemq.client.mqtt.MqttClientSslConfig;
import ecal.api.core.EcalException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;

/** Makes the client's TLS settings from PEM files. The client always checks the broker's host name. */
final class Tls {
    private static final Pattern KEY = Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]+)-----END PRIVATE KEY-----");

    private Tls() {}

    static MqttClientSslConfig configure(BridgeOptions.Values options) {
        try {
            return MqttClientSslConfig.builder()
                    .trustManagerFactory(options.authorities == null ? null : trust(options.authorities))
                    .keyManagerFactory(
                            options.certificate == null || options.key == null
                                    ? null
                                    : identity(options.certificate, options.key))
                    .build();
        } catch (GeneralSecurityException | IOException e) {
            throw new EcalException("Cannot set up TLS: " + e.getMessage(), e);
        }
    }

    private static TrustManagerFactory trust(Path file) throws GeneralSecurityException, IOException {
        KeyStore store = emptyStore();
        for (Certificate authority : certificates(file)) {
            store.setCertificateEntry("authority " + store.size(), authority);
        }
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(store);
        return factory;
    }

    private static KeyManagerFactory identity(Path certificate, Path keyFile)
            throws GeneralSecurityException, IOException {
        Certificate[] chain = certificates(certificate);
        Matcher pem = KEY.matcher(new String(SmallFiles.read("key", keyFile), US_ASCII));
        if (!pem.find()) {
            throw new KeyException(
                    keyFile + " has no unencrypted key in PKCS #8; 'openssl pkcs8 -topk8 -nocrypt' converts one");
        }
        PrivateKey key;
        try {
            key = KeyFactory.getInstance(chain[0].getPublicKey().getAlgorithm())
                    .generatePrivate(
                            new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pem.group(1))));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new KeyException(keyFile + " is damaged, or not the key of " + certificate, e);
        }
        KeyStore store = emptyStore();
        store.setKeyEntry("client", key, new char[0], chain);
        KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        factory.init(store, new char[0]);
        return factory;
    }

    /** A file may hold a key too. */
    private static Certificate[] certificates(Path file) throws CertificateException {
        String pem = KEY.matcher(new String(SmallFiles.read("certificate", file), US_ASCII))
                .replaceAll("")
                .strip();
        try {
            Certificate[] found = CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(pem.getBytes(US_ASCII)))
                    .toArray(Certificate[]::new);
            if (found.length > 0) {
                return found;
            }
        } catch (CertificateException _) {
            // Refused below.
        }
        throw new CertificateException(file + " is not a certificate in PEM");
    }

    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        return store;
    }
}
