package ecal.api.internal.runtime;

/** Text from the network must not steer a terminal or forge a log line. */
public final class Printable {
    private Printable() {}

    /** Escapes control characters, line separators and the marks that reorder text. */
    public static String of(String text) {
        StringBuilder out = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (Character.isISOControl(c)) {
                out.append("\\x%02x".formatted((int) c));
            } else if ((c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069)) {
                out.append("\\u%04x".formatted((int) c));
            } else {
                out.append(c);
            }
        }
        return out.toString();
    }
}
