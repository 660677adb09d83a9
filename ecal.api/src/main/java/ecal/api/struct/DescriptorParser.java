package ecal.api.struct;

import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the untrusted text that describes a struct. Each type precedes its uses, and the last struct is the topic's.
 *
 * <pre>
 * ecal-struct 1
 * enum NAME CONSTANT...
 * struct NAME SIZE ALIGNMENT
 * field NAME TYPE OFFSET
 * field NAME TYPE[LENGTH] OFFSET
 * </pre>
 */
final class DescriptorParser {
    private static final String HEADER = "ecal-struct ";
    private static final String VERSION = "1";
    private static final int MAX_DEPTH = 32;
    /** Each word costs far more heap than its bytes. */
    private static final int MAX_WORDS = 200_000;

    private static final Pattern NAME = Pattern.compile("[A-Za-z_]\\w{0,254}");
    private static final Pattern TYPE = Pattern.compile("([\\w:]+)(?:\\[(\\d+)])?");

    private final Map<String, FieldType> types = new HashMap<>();
    private final Map<String, Shape.Field> fields = new LinkedHashMap<>();
    private String structName = "";
    private long structSize;
    private long end;
    private int lineNumber = 1;
    private int wordsLeft = MAX_WORDS;

    private DescriptorParser() {
        for (Primitive primitive : Primitive.values()) {
            types.put(primitive.spelling(), primitive);
        }
    }

    /** Throws {@link TypeMismatchException} unless the type is a struct with a valid descriptor. */
    static Shape parse(DataType type) {
        if (!type.encoding().equals(Structs.ENCODING)) {
            throw new TypeMismatchException("expected a struct with its layout, but it announces '" + type + "'");
        }
        return parse(new String(type.descriptor(), StandardCharsets.ISO_8859_1));
    }

    static Shape parse(String text) {
        return new DescriptorParser().read(text.lines().iterator());
    }

    private Shape read(Iterator<String> lines) {
        String first = lines.hasNext() ? lines.next() : "";
        check(first.startsWith(HEADER), "it does not start with '" + HEADER + VERSION + "'");
        check(
                first.equals(HEADER + VERSION),
                "its version is not " + VERSION + "; use a newer release of this library");
        while (lines.hasNext()) {
            lineNumber++;
            String[] words = lines.next().split(" ", wordsLeft + 1);
            wordsLeft -= words.length;
            check(wordsLeft >= 0, "it has more than " + MAX_WORDS + " words");
            switch (words[0]) {
                case "enum" -> readEnum(words);
                case "struct" -> readStruct(words);
                case "field" -> readField(words);
                default -> check(false, "it is no enum, struct or field");
            }
        }
        check(!structName.isEmpty(), "it does not end with a struct");
        return finishStruct();
    }

    private void readEnum(String[] words) {
        finishAnyStruct();
        check(words.length > 2, "an enum needs a name and constants");
        define(new FieldType.Enumeration(
                name(words[1]), Arrays.stream(words).skip(2).map(this::name).toList()));
    }

    private void readStruct(String[] words) {
        finishAnyStruct();
        check(words.length == 4, "a struct needs a name, a size and an alignment");
        structName = name(words[1]);
        structSize = number(words[2]);
        check(Integer.bitCount(number(words[3])) == 1, "the alignment is no power of two");
    }

    private void readField(String[] words) {
        check(words.length == 4 && !structName.isEmpty(), "a field needs a struct, a name, a type and an offset");
        Matcher spelled = TYPE.matcher(words[2]);
        FieldType type = spelled.matches() ? types.get(spelled.group(1)) : null;
        if (type == null) {
            throw invalid("the field's type is unknown");
        }
        int length = spelled.group(2) == null ? 0 : number(spelled.group(2));
        check(length > 0 || (spelled.group(2) == null && type != Primitive.UTF8), "the length must be positive");
        Shape.Field field = new Shape.Field(name(words[1]), type, length, number(words[3]));
        check(
                field.offset() >= end && field.size() <= structSize - field.offset(),
                "the field overlaps another, or the end");
        check(fields.put(field.name(), field) == null, "the field's name is taken");
        end = field.offset() + field.size();
    }

    private void finishAnyStruct() {
        if (!structName.isEmpty()) {
            finishStruct();
        }
    }

    private Shape finishStruct() {
        check(!fields.isEmpty(), "a struct has no field");
        Shape shape = new Shape(structName, structSize, List.copyOf(fields.values()));
        check(shape.depth() <= MAX_DEPTH, "structs are nested deeper than " + MAX_DEPTH);
        define(shape);
        structName = "";
        fields.clear();
        end = 0;
        return shape;
    }

    private void define(FieldType type) {
        check(types.put(type.spelling(), type) == null, "a type is defined twice");
    }

    private String name(String word) {
        check(NAME.matcher(word).matches(), "a name is no C identifier of up to 255 characters");
        return word;
    }

    private int number(String word) {
        try {
            int number = Integer.parseInt(word);
            check(number >= 0, "a number is negative");
            return number;
        } catch (NumberFormatException _) {
            throw invalid("a number is malformed or too large");
        }
    }

    private void check(boolean condition, String problem) {
        if (!condition) {
            throw invalid(problem);
        }
    }

    private TypeMismatchException invalid(String problem) {
        return new TypeMismatchException("its struct descriptor is invalid at line " + lineNumber + ": " + problem);
    }
}
