package ecal.tools.payload;

import static java.nio.charset.StandardCharsets.US_ASCII;

import ecal.api.core.DataType;
import ecal.api.struct.Structs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of an announced struct, as the manual's grammar of a descriptor gives them. Immutable. */
public record StructLayout(String name, List<Field> fields) {
    /**
     * One field.
     *
     * @param kind a primitive as the descriptor spells it, or {@code enum} or {@code struct}
     * @param dimensions none for a single value or a text; for a variable array its most elements
     * @param constants the names of an enum
     */
    public record Field(
            String name,
            String kind,
            List<Integer> dimensions,
            @Nullable StructLayout nested,
            List<String> constants) {
        public boolean isBytes() {
            return kind.matches("[iu]8") && dimensions.size() == 1;
        }
    }

    /** Throws a {@link ecal.api.core.TypeMismatchException} if the library cannot read the type either. */
    public static StructLayout of(DataType type) {
        var _ = Structs.dynamic().readerFor(type);
        Map<String, List<String>> enums = new HashMap<>();
        Map<String, StructLayout> structs = new HashMap<>();
        StructLayout last = new StructLayout("", new ArrayList<>());
        for (String line : new String(type.descriptor(), US_ASCII).lines().toList()) {
            String[] words = line.split(" ", -1);
            switch (words[0]) {
                case "enum" ->
                    enums.put(
                            before(':', words[1]),
                            Stream.of(words)
                                    .skip(2)
                                    .map(word -> before('=', word))
                                    .toList());
                case "struct" -> {
                    last = new StructLayout(words[1], new ArrayList<>());
                    structs.put(words[1], last);
                }
                case "field" -> {
                    String element = before('[', words[2]);
                    String kind = before(':', element);
                    String named = element.substring(element.indexOf(':') + 1);
                    List<Integer> dimensions = Stream.of(
                                    words[2].substring(element.length()).split("\\D+", -1))
                            .filter(digits -> !digits.isEmpty() && !kind.equals("utf8"))
                            .map(Integer::valueOf)
                            .toList();
                    last.fields()
                            .add(new Field(
                                    words[1],
                                    kind,
                                    dimensions,
                                    kind.equals("struct") ? structs.get(named) : null,
                                    kind.equals("enum") ? enums.getOrDefault(named, List.of()) : List.of()));
                }
                default -> {}
            }
        }
        return last;
    }

    private static String before(char end, String word) {
        return word.indexOf(end) < 0 ? word : word.substring(0, word.indexOf(end));
    }
}
