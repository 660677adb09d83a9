package ecal.api.internal.node;

import ecal.api.core.EcalException;
import ecal.api.spi.TransportProvider;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Finds the transport modules. */
public final class Providers {
    /** Both jars list their provider in a file of the same name, of which an uber jar keeps only one. */
    private static final List<String> OURS = List.of("ecal.shm.ShmTransportProvider", "ecal.net.NetTransportProvider");

    private Providers() {}

    public static Collection<TransportProvider> find() {
        ClassLoader loader = Providers.class.getClassLoader();
        Map<String, TransportProvider> found = new LinkedHashMap<>();
        if (isRelocatedWhole()) {
            System.getLogger(Providers.class.getName())
                    .log(
                            System.Logger.Level.WARNING,
                            "This jar has relocated the package 'ecal' as a whole, which also changes the names of"
                                    + " eCAL's files and properties, so that settings are ignored. Relocate its"
                                    + " subpackages, such as 'ecal.api', one by one.");
        }
        try {
            ServiceLoader.load(TransportProvider.class, loader)
                    .forEach(provider -> found.put(provider.getClass().getName(), provider));
        } catch (ServiceConfigurationError e) {
            throw new EcalException(
                    "Cannot load a transport: " + e.getMessage()
                            + ". If the build removes unused classes, have it keep all of ecal-shm and ecal-net.",
                    e);
        }
        OURS.forEach(name -> found.computeIfAbsent(name, _ -> instantiate(name, loader)));
        return found.values();
    }

    /** A tool that relocates also rewrites each text that looks like the name of a class in the package. */
    private static boolean isRelocatedWhole() {
        return !"Xecal.yaml".substring(1).equals("ecal.yaml");
    }

    private static @Nullable TransportProvider instantiate(String name, ClassLoader loader) {
        try {
            return Class.forName(name, true, loader)
                    .asSubclass(TransportProvider.class)
                    .getConstructor()
                    .newInstance();
        } catch (ClassNotFoundException _) {
            return null;
        } catch (ReflectiveOperationException e) {
            throw new EcalException("Cannot start the transport " + name + ": " + e, e);
        }
    }
}
