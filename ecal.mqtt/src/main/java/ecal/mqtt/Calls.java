package ecal.mqtt;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.service.MethodSignature;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How services and their calls are written in MQTT. */
final class Calls {
    static final String METHOD = "method";
    /** The milliseconds for which the caller waits. */
    static final String TIMEOUT = "timeout";
    /** Present if the method ran. Otherwise the payload says what went wrong. */
    static final String RETURN_VALUE = "return";

    private static final int MAX_METHODS = 1000;

    private Calls() {}

    /** Three entries for each method: its name, and its two types. */
    static List<DataType> describe(Collection<MethodSignature> methods) {
        return methods.stream()
                .limit(MAX_METHODS)
                .flatMap(method ->
                        Stream.of(DataType.of(method.name(), METHOD), method.requestType(), method.responseType()))
                .toList();
    }

    static List<MethodSignature> methods(byte[] announcement, Limits limits) {
        List<DataType> entries = TypeList.decode(announcement, 3 * MAX_METHODS, limits);
        if (entries.size() % 3 != 0) {
            throw new IllegalArgumentException("it is not a list of methods");
        }
        return IntStream.range(0, entries.size() / 3)
                .mapToObj(i ->
                        MethodSignature.of(entries.get(3 * i).name(), entries.get(3 * i + 1), entries.get(3 * i + 2)))
                .toList();
    }
}
