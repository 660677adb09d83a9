package ecal.mqtt;

import com.hivemq.client.mqtt.exceptions.ConnectionClosedException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5ConnAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5DisconnectException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5PubAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5PubRecException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5SubAckException;
import com.hivemq.client.mqtt.mqtt5.message.connect.connack.Mqtt5ConnAckReasonCode;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/** Puts the client's failures into words. */
final class Refusals {
    private Refusals() {}

    /** Whether trying again with the same settings is pointless. */
    static boolean isFinal(Throwable failure) {
        return causes(failure).anyMatch(cause -> switch (cause) {
            case Mqtt5ConnAckException refusal ->
                !refusal.getMqttMessage().getReasonCode().name().matches("SERVER_.*|.*_EXCEEDED|UNSPECIFIED_ERROR");
            case SSLException _ -> !String.valueOf(cause.getMessage()).contains("timed out");
            default -> false;
        });
    }

    static boolean isAboutRetaining(Throwable failure) {
        return failure instanceof Mqtt5ConnAckException refusal
                && refusal.getMqttMessage().getReasonCode() == Mqtt5ConnAckReasonCode.RETAIN_NOT_SUPPORTED;
    }

    static String reason(Throwable failure) {
        Throwable root = causes(failure).toList().getLast();
        if (causes(failure).anyMatch(CertificateException.class::isInstance)) {
            return "its certificate is not accepted (" + root.getMessage()
                    + "); check the trusted authorities and the host name";
        }
        if (causes(failure).anyMatch(SSLException.class::isInstance)) {
            return "TLS failed (" + String.valueOf(root.getMessage()).replaceFirst(": \\p{XDigit}{16,}", "")
                    + "); check the port and the client certificate";
        }
        return causes(failure)
                .map(Refusals::known)
                .flatMap(Optional::stream)
                .findFirst()
                .orElseGet(() -> Objects.requireNonNullElse(root.getMessage(), root.toString()));
    }

    private static Optional<String> known(Throwable cause) {
        return Optional.ofNullable(
                switch (cause) {
                    case Mqtt5ConnAckException e ->
                        switch (e.getMqttMessage().getReasonCode()) {
                            case NOT_AUTHORIZED, BAD_USER_NAME_OR_PASSWORD ->
                                "it demands a login, and does not accept the user and password, or the client certificate";
                            case UNSUPPORTED_PROTOCOL_VERSION -> "it does not speak MQTT 5";
                            default -> says(e.getMqttMessage().getReasonCode());
                        };
                    case Mqtt5DisconnectException e ->
                        "the connection ended with " + words(e.getMqttMessage().getReasonCode()) + " (" + e.getMessage()
                                + ")";
                    case Mqtt5PubAckException e -> refuses(e.getMqttMessage().getReasonCode());
                    case Mqtt5PubRecException e -> refuses(e.getMqttMessage().getReasonCode());
                    case Mqtt5SubAckException e ->
                        says(e.getMqttMessage().getReasonCodes().getFirst());
                    case UnknownHostException _ -> "its host name is unknown";
                    case ConnectionClosedException _ when cause.getCause() == null -> "it has closed the connection";
                    default -> null;
                });
    }

    private static String refuses(Enum<?> code) {
        return code.name().equals(ClientMends.TOO_LARGE.name())
                ? "it is beyond a size limit or quota of the broker"
                : says(code);
    }

    private static String says(Enum<?> code) {
        return "it says " + words(code);
    }

    private static String words(Enum<?> code) {
        return "'" + code.name().toLowerCase(Locale.ROOT).replace('_', ' ') + "'";
    }

    private static Stream<Throwable> causes(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(20);
    }
}
