package ecal.api.config;

import ecal.api.core.EcalException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Reads certificates and keys for TLS from PEM files. Each method throws an {@link EcalException} that names a file which is unfit. */
public final class Pem {
    private static final int MAX_BYTES = 1 << 20;
    private static final Pattern BLOCK = Pattern.compile("-----BEGIN ([A-Z ]+)-----([^-]+)-----END \\1-----");
    private static final Map<String, String> SIGNATURES =
            Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");
    private static final int SEQUENCE = 0x30;
    private static final int OCTET_STRING = 4;

    private Pem() {}

    /**
     * {@return the certificates of a file, at least one}
     *
     * @param file it may hold a key too
     */
    public static List<X509Certificate> certificates(Path file) {
        List<X509Certificate> found = new ArrayList<>();
        try {
            for (MatchResult block : blocks("certificate", file)) {
                if (block.group(1).equals("CERTIFICATE")) {
                    found.add((X509Certificate) CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(decode(block))));
                }
            }
        } catch (CertificateException | IllegalArgumentException _) {
            found.clear();
        }
        if (found.isEmpty()) {
            throw unfit(file + " is not a certificate in PEM", null);
        }
        return List.copyOf(found);
    }

    /**
     * {@return what trusts the authorities of a file, and no others}
     *
     * @param authorities their certificates
     */
    public static TrustManagerFactory trust(Path authorities) {
        try {
            KeyStore store = emptyStore();
            for (X509Certificate authority : certificates(authorities)) {
                store.setCertificateEntry("authority " + store.size(), authority);
            }
            TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            factory.init(store);
            return factory;
        } catch (GeneralSecurityException | IOException e) {
            throw unfit(authorities + ": " + e.getMessage(), e);
        }
    }

    /**
     * {@return what shows a certificate, and proves it with its key}
     *
     * @param certificate the own one first, and then any intermediate ones
     * @param key unencrypted, in PKCS #8, PKCS #1 or SEC 1
     */
    public static KeyManagerFactory identity(Path certificate, Path key) {
        List<X509Certificate> chain = certificates(certificate);
        MatchResult block = blocks("key", key).stream()
                .filter(each -> each.group(1).matches("(RSA |EC )?PRIVATE KEY"))
                .findFirst()
                .orElseThrow(() ->
                        unfit(key + " has no unencrypted key; 'openssl pkcs8 -topk8 -nocrypt' converts one", null));
        PrivateKey secret;
        try {
            secret = privateKey(block, chain.getFirst().getPublicKey());
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw unfit(key + " is damaged, or not the key of " + certificate, e);
        }
        try {
            KeyStore store = emptyStore();
            store.setKeyEntry("own", secret, new char[0], chain.toArray(X509Certificate[]::new));
            KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            factory.init(store, new char[0]);
            return factory;
        } catch (GeneralSecurityException | IOException e) {
            throw unfit(certificate + ": " + e.getMessage(), e);
        }
    }

    private static PrivateKey privateKey(MatchResult block, PublicKey owner) throws GeneralSecurityException {
        byte[] pkcs8 = block.group(1).equals("PRIVATE KEY") ? decode(block) : toPkcs8(decode(block), owner);
        PrivateKey key = KeyFactory.getInstance(owner.getAlgorithm()).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
        String algorithm = SIGNATURES.get(owner.getAlgorithm());
        if (algorithm != null) {
            Signature signature = Signature.getInstance(algorithm);
            signature.initSign(key);
            signature.update(owner.getEncoded());
            byte[] signed = signature.sign();
            signature.initVerify(owner);
            signature.update(owner.getEncoded());
            if (!signature.verify(signed)) {
                throw new KeyException("it belongs to another certificate");
            }
        }
        return key;
    }

    /** The JDK reads only PKCS #8, which is the older form behind a version and the algorithm's name. The public key starts with that name. */
    private static byte[] toPkcs8(byte[] bare, PublicKey owner) {
        byte[] info = owner.getEncoded();
        int name = info[1] >= 0 ? 2 : 2 + (info[1] & 0x7F);
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        body.writeBytes(new byte[] {2, 1, 0});
        body.write(info, name, 2 + info[name + 1]);
        body.writeBytes(element(OCTET_STRING, bare));
        return element(SEQUENCE, body.toByteArray());
    }

    private static byte[] element(int tag, byte[] content) {
        ByteBuffer out = ByteBuffer.allocate(4 + content.length).put((byte) tag);
        if (content.length > 0xFF) {
            out.put((byte) 0x82).put((byte) (content.length >> 8));
        } else if (content.length > 0x7F) {
            out.put((byte) 0x81);
        }
        out.put((byte) content.length).put(content);
        return Arrays.copyOf(out.array(), out.position());
    }

    private static byte[] decode(MatchResult block) {
        return Base64.getMimeDecoder().decode(block.group(2));
    }

    private static List<MatchResult> blocks(String what, Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return BLOCK.matcher(new String(in.readNBytes(MAX_BYTES), StandardCharsets.US_ASCII))
                    .results()
                    .toList();
        } catch (IOException e) {
            String reason = !Files.exists(file)
                    ? "there is no such file"
                    : Files.isReadable(file) ? e.getMessage() : "permission denied";
            throw new EcalException("Cannot read the " + what + " " + file + ": " + reason, e);
        }
    }

    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        return store;
    }

    private static EcalException unfit(String why, @Nullable Exception cause) {
        return new EcalException("Cannot set up TLS: " + why, cause);
    }
}
