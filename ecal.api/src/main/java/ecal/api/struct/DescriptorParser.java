package ecal.api.struct;

import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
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
 *
 * ecal-struct 2 adds the types instant and duration, and:
 * enum NAME:TYPE CONSTANT=VALUE...
 * struct NAME SIZE ALIGNMENT extensible
 * field NAME TYPE[LENGTH][LENGTH]... OFFSET
 * field NAME TYPE[&lt;=LENGTH] OFFSET
 * </pre>
 */
final class DescriptorParser {
    private static final String HEADER = "ecal-struct ";
    private static final int MAX_DIMENSIONS = 8;
    private static final int MAX_DEPTH = 32;
    /** Each word costs far more heap than its bytes. */
    private static final int MAX_WORDS = 200_000;

    private static final Pattern NAME = Pattern.compile("[A-Za-z_]\\w{0,254}");
    private static final Pattern TYPE =
            Pattern.compile("([\\w:]+)(?:\\[<=(\\d+)]|((?:\\[\\d+]){0," + MAX_DIMENSIONS + "}))");
    private static final Pattern DIGITS = Pattern.compile("\\d+");

    private final Map<String, FieldType> types = new HashMap<>();
    private final Map<String, Shape.Field> fields = new LinkedHashMap<>();
    private String structName = "";
    private long structSize;
    private boolean extensible;
    private boolean isVersion2;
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
        if (!type.encoding().equals(Structs.ENCODING) && (!type.encoding().isEmpty() || type.descriptorSize() == 0)) {
            throw new TypeMismatchException("expected a struct with its layout, but it announces '" + type + "'");
        }
        return parse(new String(type.descriptor(), StandardCharsets.ISO_8859_1));
    }

    static Shape parse(String text) {
        return new DescriptorParser().read(text.lines().iterator());
    }

    private Shape read(Iterator<String> lines) {
        String first = lines.hasNext() ? lines.next() : "";
        check(first.startsWith(HEADER), "it does not start with '" + HEADER + "1'");
        isVersion2 = first.equals(HEADER + 2);
        check(isVersion2 || first.equals(HEADER + 1), "its version is not 1 or 2; use a newer release of this library");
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
        String[] head = words[1].split(":", 2);
        boolean explicit = head.length == 2;
        needsVersion2(explicit);
        if (!(types.get(explicit ? head[1] : "i32") instanceof Primitive storage && storage.isInteger())) {
            throw invalid("an enum's type is no integer");
        }
        SequencedMap<Long, String> constants = new LinkedHashMap<>();
        for (int i = 2; i < words.length; i++) {
            String[] constant = words[i].split("=", 2);
            check(constant.length == head.length, "constants have values exactly if their enum has a type");
            long value = explicit ? value(constant[1], storage) : constants.size();
            check(constants.put(value, name(constant[0])) == null, "two constants have one value");
        }
        define(new FieldType.Enumeration(name(head[0]), storage, constants));
    }

    private void readStruct(String[] words) {
        finishAnyStruct();
        extensible = words.length == 5 && words[4].equals("extensible");
        needsVersion2(extensible);
        check(words.length == 4 || extensible, "a struct needs a name, a size and an alignment");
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
        boolean variable = spelled.group(2) != null;
        List<Integer> lengths = DIGITS.matcher(spelled.group(variable ? 2 : 3))
                .results()
                .map(digits -> number(digits.group()))
                .toList();
        needsVersion2(variable || lengths.size() > 1 || type == Primitive.INSTANT || type == Primitive.DURATION);
        check(!lengths.contains(0) && (type != Primitive.UTF8 || !lengths.isEmpty()), "the length must be positive");
        check(type != Primitive.UTF8 || lengths.size() == 1, "text has one length");
        long length = lengths.isEmpty() ? 0 : 1;
        for (int each : lengths) {
            length *= each;
            check(length <= Integer.MAX_VALUE, "the field has too many elements");
        }
        Shape.Field field =
                new Shape.Field(name(words[1]), type, (int) length, variable ? List.of() : lengths, number(words[3]));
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
        Shape shape = new Shape(structName, structSize, extensible, List.copyOf(fields.values()));
        check(shape.depth <= MAX_DEPTH, "structs are nested deeper than " + MAX_DEPTH);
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

    private long value(String word, Primitive storage) {
        long value;
        try {
            value = Long.parseLong(word);
        } catch (NumberFormatException _) {
            throw invalid("a number is malformed or too large");
        }
        int bits = BigInteger.valueOf(value).bitLength() + (storage.isSignedInteger() ? 1 : 0);
        check(
                bits <= storage.size() * Byte.SIZE && (value >= 0 || storage.isSignedInteger()),
                "a constant does not fit its type");
        return value;
    }

    private void needsVersion2(boolean used) {
        check(isVersion2 || !used, "that needs version 2");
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
