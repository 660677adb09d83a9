package ecal.codegen.render;

import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Scalar;
import ecal.codegen.model.Struct;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A self-contained module for Rust 1.77, whose assertions fail on a target with another layout. Padding is spelled out,
 * so that a struct's bytes can be sent. An alignment above the natural one is left out, as a payload does not have it.
 */
public final class RustModule {
    private static final String ALLOW =
            "#[allow(dead_code, non_camel_case_types, non_snake_case, non_upper_case_globals)]\n";
    private static final Set<String> KEYWORDS = Set.of("""
            abstract as async await become box break const continue do dyn else enum extern false final fn for gen if impl
            in let loop macro match mod move mut override priv pub ref return static struct trait true try type typeof
            unsafe unsized use virtual where while yield
            """.strip().split("\\s+"));
    /** Not even a raw identifier can be one of these. */
    private static final Set<String> UNUSABLE = Set.of("_", "Self", "crate", "self", "super");
    /** A type must not hide what the module itself uses. */
    private static final Pattern TAKEN_BY_TYPES = Pattern.compile("[iuf](8|16|32|64)|usize|str|ecal|Option|Default");

    private RustModule() {}

    public static String render(Struct struct) {
        StringBuilder out = new StringBuilder("// " + Templates.notice(struct) + "\n");
        for (ElementType.Named type : struct.withAnnouncedDependencies()) {
            out.append('\n')
                    .append(
                            switch (type) {
                                case ElementType.Enumeration enumeration -> define(enumeration);
                                case Struct nested -> define(nested);
                            });
        }
        return out.append("""

                %1$simpl %2$s {
                    /// The name that a publisher announces.
                    pub const NAME: &'static str = "%3$s";
                    /// The encoding that a publisher announces.
                    pub const ENCODING: &'static str = "%4$s";
                    /// The descriptor that a publisher announces.
                    pub const DESCRIPTOR: &'static str = concat!(
                %5$s    );

                    /// The struct in a message, without a copy; none if that is misaligned, has the wrong size, or lies.
                    pub fn view(__message: &[u8]) -> Option<&Self> {
                        ecal::view(__message, %6$s)
                    }

                    /// Whether `view` can read the messages of a publisher that announces this descriptor.
                    pub fn accepts(__descriptor: &str) -> bool {
                        ecal::accepts(Self::DESCRIPTOR, __descriptor)
                    }

                    /// Starts a message.
                    pub fn builder() -> ecal::Builder<Self> {
                        Default::default()
                    }
                }

                """.formatted(
                                ALLOW,
                                typeName(struct),
                                struct.name(),
                                Descriptor.ENCODING,
                                Descriptor.literals(struct)
                                        .map(line -> "        " + line + ",\n")
                                        .collect(Collectors.joining()),
                                struct.extensible()))
                .append(Templates.read("runtime.rs"))
                .toString();
    }

    /** No Rust enum, since a message can hold any number. */
    private static String define(ElementType.Enumeration enumeration) {
        return """
                %1$s#[repr(transparent)]
                #[derive(Clone, Copy, Debug, PartialEq, Eq)]
                pub struct %2$s(pub %3$s);

                %1$simpl %2$s {
                %4$s}

                unsafe impl ecal::Plain for %2$s {}
                """.formatted(
                        ALLOW,
                        typeName(enumeration),
                        enumeration.storage().descriptorName(),
                        enumeration.constants().stream()
                                .map(constant -> "    pub const " + identifier(constant.name()) + ": Self = Self("
                                        + constant.value() + ");\n")
                                .collect(Collectors.joining()));
    }

    private static String define(Struct struct) {
        String name = typeName(struct);
        StringBuilder members = new StringBuilder();
        StringBuilder assertions = new StringBuilder(assertion("size_of::<" + name + ">()", struct.size()));
        long end = 0;
        for (Field field : struct.fields()) {
            members.append(padding(end, field.offset()))
                    .append("    pub " + identifier(field.name()) + ": " + type(field) + ",\n");
            assertions.append(assertion("offset_of!(" + name + ", " + identifier(field.name()) + ")", field.offset()));
            end = field.offset() + field.size();
        }
        return """
                %1$s#[repr(C%3$s)]
                #[derive(Clone, Copy, Debug)]
                pub struct %2$s {
                %4$s}

                %5$s
                impl Default for %2$s {
                    fn default() -> Self {
                        ecal::zero()
                    }
                }

                unsafe impl ecal::Plain for %2$s {%6$s}
                """.formatted(
                        ALLOW,
                        name,
                        struct.packed() ? ", packed" : "",
                        members.append(padding(end, struct.size())),
                        assertions,
                        struct.hasData() ? check(struct) : "");
    }

    private static String check(Struct struct) {
        return """

                    const HAS_DATA: bool = true;

                    fn check(__checker: &mut ecal::Checker<'_>, __base: usize) -> bool {
                        %s
                    }
                """.formatted(struct.fields().stream()
                .filter(Field::hasData)
                .map(field -> "<" + type(field) + " as ecal::Plain>::check(__checker, __base + " + field.offset() + ")")
                .collect(Collectors.joining("\n            && ")));
    }

    private static String type(Field field) {
        String type = switch (field.type()) {
            case Scalar.BOOLEAN, Scalar.TEXT -> "u8";
            case Scalar.INSTANT, Scalar.DURATION -> "i64";
            case Scalar scalar -> scalar.descriptorName();
            case ElementType.Named named -> typeName(named);
        };
        if (field.isVariable()) {
            return (field.isText() ? "ecal::Text<" : "ecal::Span<" + type + ", ") + field.maxLength() + ">";
        }
        for (int length : field.dimensions().reversed()) {
            type = "[" + type + "; " + length + "]";
        }
        return type;
    }

    private static String padding(long from, long to) {
        return from == to ? "" : "    pub __padding" + from + ": [u8; " + (to - from) + "],\n";
    }

    private static String assertion(String expression, long expected) {
        return "const _: () = assert!(::core::mem::" + expression + " == " + expected + ");\n";
    }

    private static String typeName(ElementType.Named type) {
        return TAKEN_BY_TYPES.matcher(type.name()).matches() ? "__" + type.name() : identifier(type.name());
    }

    /** C reserves names that start with two underscores, so no other has them. */
    private static String identifier(String name) {
        if (UNUSABLE.contains(name)) {
            return "__" + name;
        }
        return KEYWORDS.contains(name) ? "r#" + name : name;
    }
}
