package ecal.codegen.analysis;

import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Scalar;
import ecal.codegen.model.Struct;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Which names can stand in a header that both C and C++ read. */
final class CNames {
    private static final Pattern IDENTIFIER = Pattern.compile("[A-Za-z_]\\w{0,254}");
    private static final Pattern RESERVED = Pattern.compile("__.*|_[A-Z].*|u?int\\w+_t|ECAL_STRUCT_.*"
            + "|(U?INT(\\d+|_LEAST\\d+|_FAST\\d+|PTR|MAX)|PTRDIFF|SIG_ATOMIC|WCHAR|WINT)_(MIN|MAX|WIDTH|C)");
    private static final Pattern BESIDE_FUNCTIONS = Pattern.compile(
            "ecal_struct_.*|std|r?index|basename|ffsl{0,2}|b(cmp|copy|zero)|locale_t|mem(chr|cmp|cpy|mem|move|set)|str(n?(cat|cmp|cpy|dup|len)|r?chr|error|sep|signal|str|tok)");
    /** The keywords of both languages, and names that the standard headers or compilers define. */
    private static final Set<String> TAKEN = Set.of("""
            alignas alignof and and_eq asm auto bitand bitor bool break case catch char char16_t char32_t char8_t class
            co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype
            default delete do double dynamic_cast else enum explicit export extern false float for friend goto if inline
            int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public
            register reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast
            struct switch template this thread_local throw true try typedef typeid typename typeof typeof_unqual union
            unsigned using virtual void volatile wchar_t while xor xor_eq
            NULL SIZE_MAX SIZE_WIDTH errno linux max_align_t nullptr_t ptrdiff_t size_t unix
            """.strip().split("\\s+"));

    private CNames() {}

    /** Completes the sentence "'name' ..." if the name cannot be used. */
    static Optional<String> problemWith(String name) {
        if (!isIdentifier(name)) {
            return Optional.of("is not a C identifier; use up to 255 ASCII letters, digits and underscores");
        }
        if (isReserved(name)) {
            return Optional.of(
                    "is a keyword or reserved name in C or C++, which the generated header cannot use; rename it");
        }
        return Optional.empty();
    }

    /** What is wrong with the name of a type in a header that has functions. */
    static Optional<String> problemBesideFunctions(String type) {
        return BESIDE_FUNCTIONS.matcher(type).matches()
                ? Optional.of("The C header's own functions or <string.h> need the name '" + type + "'; rename it")
                : Optional.empty();
    }

    /** The same for a field and the types in it. */
    static Optional<String> problemBesideFunctions(Field field) {
        Stream<String> types = switch (field.type()) {
            case Struct nested -> nested.withDependencies().stream().map(ElementType.Named::cName);
            case ElementType.Enumeration enumeration -> Stream.of(enumeration.cName());
            case Scalar _ -> Stream.empty();
        };
        return Stream.concat(Stream.of(field.name()).filter(name -> name.startsWith("ecal_struct_")), types)
                .flatMap(name -> problemBesideFunctions(name).stream())
                .findFirst();
    }

    static boolean isReserved(String name) {
        return TAKEN.contains(name) || RESERVED.matcher(name).matches();
    }

    static boolean isIdentifier(String name) {
        return IDENTIFIER.matcher(name).matches();
    }
}
