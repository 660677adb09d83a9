package ecal.shm.file;

/** Finds out whether the JVM has the flags that Chronicle needs, without initialising any class of Chronicle's. */
final class ChronicleAccess {
    private ChronicleAccess() {}

    static boolean isGranted() {
        Module chronicle;
        try {
            chronicle = Class.forName("net.openhft.chronicle.core.OS", false, ChronicleAccess.class.getClassLoader())
                    .getModule();
        } catch (ClassNotFoundException | LinkageError _) {
            return false;
        }
        Module base = Object.class.getModule();
        return base.isOpen("java.lang.reflect", chronicle)
                && base.isOpen("sun.nio.ch", chronicle)
                && base.isExported("jdk.internal.ref", chronicle);
    }
}
