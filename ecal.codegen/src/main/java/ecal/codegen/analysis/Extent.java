package ecal.codegen.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.lang.model.element.AnnotationValue;
import javax.lang.model.element.Element;
import javax.lang.model.element.RecordComponentElement;

/**
 * How many elements a component has, by its annotations.
 *
 * @param dimensions empty for a single value, a variable length, and after a mistake
 * @param maxLength 0 unless the length is variable
 */
record Extent(List<Integer> dimensions, int maxLength) {
    private static final Extent SINGLE = new Extent(List.of(), 0);
    private static final int MAX_DIMENSIONS = 8;

    /** Notes each mistake on {@code place}. */
    static Extent of(RecordComponentElement component, Element place, Findings findings) {
        List<String> given = Stream.of(Annotations.LENGTH, Annotations.MAX_LENGTH, Annotations.DIMENSIONS)
                .filter(annotation -> Annotations.has(component, annotation))
                .toList();
        List<Integer> lengths = new ArrayList<>();
        for (String annotation : given) {
            Object value = Annotations.value(component, annotation, "value").orElse("");
            for (Object each : value instanceof List<?> list ? list : List.of(value)) {
                if (!((each instanceof AnnotationValue wrapped ? wrapped.getValue() : each)
                        instanceof Integer length)) {
                    findings.incomplete();
                    return SINGLE;
                }
                lengths.add(length);
            }
        }
        Optional<String> problem = problemWith(component, given, lengths);
        if (problem.isPresent()) {
            findings.mistake(place, problem.get());
            return SINGLE;
        }
        return given.contains(Annotations.MAX_LENGTH)
                ? new Extent(List.of(), lengths.getFirst())
                : new Extent(List.copyOf(lengths), 0);
    }

    private static Optional<String> problemWith(
            RecordComponentElement component, List<String> given, List<Integer> lengths) {
        String name = "'" + component.getSimpleName() + "'";
        boolean isText = FieldTypes.is(component.asType(), String.class);
        int rank = isText ? 1 : FieldTypes.rank(component.asType());
        if (given.size() > 1) {
            return Optional.of(name + " can have only one of @Length, @MaxLength and @Dimensions; remove the others");
        }
        boolean hasDimensions = given.contains(Annotations.DIMENSIONS);
        if (rank > 1 && !hasDimensions) {
            return Optional.of(
                    name + " has " + rank + " dimensions; give their lengths with @Dimensions({...}), or, for"
                            + " rows that vary in number or length, wrap each in an @EcalStruct record");
        }
        if (given.isEmpty()) {
            return rank == 0
                    ? Optional.empty()
                    : Optional.of(name + " needs a length; add @Length(n) for a fixed one, or @MaxLength(n)");
        }
        String annotation = "@" + given.getFirst().substring(given.getFirst().lastIndexOf('.') + 1);
        if (hasDimensions && isText) {
            return Optional.of("@Dimensions applies only to arrays; give " + name + " a @Length or @MaxLength instead");
        }
        if (rank == 0) {
            return Optional.of(annotation + " applies only to arrays" + (hasDimensions ? "" : " and strings")
                    + "; remove it from " + name + ", or make that an array");
        }
        if (rank > MAX_DIMENSIONS) {
            return Optional.of(
                    name + " has " + rank + " dimensions, but the limit is " + MAX_DIMENSIONS + "; merge some");
        }
        if (lengths.size() != rank) {
            return Optional.of("@Dimensions has " + lengths.size() + " lengths; give one for each of the " + rank
                    + " dimensions of " + name);
        }
        long product = 1;
        for (int length : lengths) {
            if (length <= 0) {
                return Optional.of("The " + annotation + " of " + name + " must be positive, but is " + length);
            }
            product *= length;
            if (product > Integer.MAX_VALUE) {
                return Optional.of(name + " has more than " + Integer.MAX_VALUE + " elements; shorten a dimension");
            }
        }
        return Optional.empty();
    }
}
