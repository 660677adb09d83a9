package ecal.api.internal.node;

import ecal.api.core.EcalException;
import ecal.api.spi.TransportProvider;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
        ServiceLoader.load(TransportProvider.class, loader)
                .forEach(provider -> found.put(provider.getClass().getName(), provider));
        OURS.forEach(name -> found.computeIfAbsent(name, _ -> instantiate(name, loader)));
        return found.values();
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
