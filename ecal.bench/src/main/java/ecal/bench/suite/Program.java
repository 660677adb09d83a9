package ecal.bench.suite;

import java.util.Locale;

/** A system's worker program. The names in lower case are those of {@code --systems}. */
enum Program {
    JAVA,
    AERON,
    ICEORYX2,
    NATIVE,
    FLOOR;

    boolean isJvm() {
        return this != ICEORYX2 && this != NATIVE;
    }

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
