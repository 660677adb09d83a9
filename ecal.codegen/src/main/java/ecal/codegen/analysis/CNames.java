package ecal.codegen.analysis;

import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Which names can stand in a header that both C and C++ read. */
final class CNames {
    private static final Pattern IDENTIFIER = Pattern.compile("[A-Za-z_]\\w{0,254}");
    private static final Pattern RESERVED = Pattern.compile("__.*|_[A-Z].*|u?int\\w+_t|ECAL_STRUCT_.*"
            + "|(U?INT(\\d+|_LEAST\\d+|_FAST\\d+|PTR|MAX)|PTRDIFF|SIG_ATOMIC|WCHAR|WINT)_(MIN|MAX|WIDTH|C)");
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

    static boolean isReserved(String name) {
        return TAKEN.contains(name) || RESERVED.matcher(name).matches();
    }

    static boolean isIdentifier(String name) {
        return IDENTIFIER.matcher(name).matches();
    }
}
