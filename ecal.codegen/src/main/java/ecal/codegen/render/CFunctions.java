package ecal.codegen.render;

import ecal.codegen.model.Field;
import ecal.codegen.model.Struct;
import java.util.ArrayList;
import java.util.List;

/** The inline functions that size, write, check and read a struct with variable fields in C. */
final class CFunctions {
    private final Struct struct;
    private final List<String> parameters = new ArrayList<>();
    private final List<String> arguments = new ArrayList<>();
    private final List<String> terms = new ArrayList<>();
    private final StringBuilder checks = new StringBuilder();
    private final StringBuilder accessors = new StringBuilder();

    private CFunctions(Struct struct) {
        this.struct = struct;
    }

    static String render(Struct struct) {
        CFunctions functions = new CFunctions(struct);
        for (Field field : struct.fields()) {
            if (field.isVariable()) {
                functions.addVariable(field);
            }
            if (field.type() instanceof Struct nested && nested.hasData()) {
                functions.addNested(field, nested);
            }
        }
        return functions.ofWholeStruct() + functions.accessors;
    }

    private void addVariable(Field field) {
        long size = field.type().size();
        if (field.isText()) {
            terms.add("ecal_struct_text_size(strlen(" + parameter("const char *", field.name() + "_text") + "))");
        } else {
            terms.add("ecal_struct_padded(" + parameter("size_t ", field.name() + "_count") + " * " + size + ")");
        }
        checks.append("""
                    if (!ecal_struct_claim(checker, base + %s, %s, %s, %s, &span)) {
                        return false;
                    }
                """.formatted(field.offset(), field.maxLength(), size, field.isText()));
        accessors.append((field.isText() ? """

                static inline const char *%1$s_get_%2$s(const struct %1$s *self, const void *message) {
                    return self->%2$s.count == 0 ? "" : (const char *) message + self->%2$s.offset;
                }

                /* Returns false if the text is too long for the field or the buffer. */
                static inline bool %1$s_add_%2$s(struct %1$s *self, ecal_struct_builder *builder, const char *text) {
                    size_t offset = builder->used;
                    size_t count = strlen(text);
                    if (count > %4$s || ecal_struct_take(builder, ecal_struct_text_size(count), count) == NULL) {
                        return false;
                    }
                    memcpy(builder->message + offset, text, count);
                    self->%2$s.offset = count == 0 ? 0 : (uint32_t) offset;
                    self->%2$s.count = (uint32_t) count;
                    return true;
                }
                """ : """

                /* There are self->%2$s.count elements. */
                static inline const %3$s *%1$s_get_%2$s(const struct %1$s *self, const void *message) {
                    const void *start = (const char *) message + (self->%2$s.count == 0 ? 0 : self->%2$s.offset);
                    return (const %3$s *) start;
                }

                /* Returns the elements to fill, or NULL if they are too many for the field or the buffer. */
                static inline %3$s *%1$s_add_%2$s(struct %1$s *self, ecal_struct_builder *builder, size_t count) {
                    size_t offset = builder->used;
                    void *start = count > %4$s ? NULL : ecal_struct_take(builder, count * %5$s, %6$s);
                    if (start != NULL) {
                        self->%2$s.offset = count == 0 ? 0 : (uint32_t) offset;
                        self->%2$s.count = (uint32_t) count;
                    }
                    return (%3$s *) start;
                }
                """)
                .formatted(
                        struct.cName(),
                        field.name(),
                        CHeader.elementType(field),
                        field.maxLength(),
                        size,
                        field.type() instanceof Struct ? "0" : "count * " + size));
    }

    private void addNested(Field field, Struct nested) {
        terms.add(parameter("size_t ", field.name() + "_data_size"));
        checks.append("""
                    for (size_t i = 0; i < %s; i++) {
                        if (!%s(checker, %s + i * %s)) {
                            return false;
                        }
                    }
                """.formatted(
                        field.isVariable() ? "span.count" : field.length(),
                        nested.function("check_at"),
                        field.isVariable() ? "span.offset" : "base + " + field.offset(),
                        nested.size()));
    }

    private String parameter(String type, String name) {
        parameters.add(type + name);
        arguments.add(name);
        return name;
    }

    private String ofWholeStruct() {
        return """

                /* What the variable fields add to a message in which this struct is nested. */
                static inline size_t %1$s_data_size(%2$s) {
                    return %3$s;
                }

                /* The size of a message. */
                static inline size_t %1$s_size(%2$s) {
                    return ecal_struct_padded(%5$s) + %1$s_data_size(%4$s);
                }

                /* Starts a message with a zeroed struct in an 8-byte aligned buffer. Returns NULL if that is too small. */
                static inline struct %1$s *%1$s_begin(ecal_struct_builder *builder, void *buffer, size_t size) {
                    builder->message = (unsigned char *) buffer;
                    builder->size = size;
                    builder->used = 0;
                    return (struct %1$s *) ecal_struct_take(builder, %5$s, 0);
                }

                static inline bool %1$s_check_at(ecal_struct_checker *checker, size_t base) {
                %6$s    return true;
                }

                /* Whether the offsets and counts of a message lie within it. Call this before reading one. */
                static inline bool %1$s_check(const void *message, size_t size) {
                    ecal_struct_checker checker = {(const unsigned char *) message, size, %5$s, size - %5$s};
                    return size >= %5$s && %1$s_check_at(&checker, 0);
                }
                """.formatted(
                struct.cName(),
                String.join(", ", parameters),
                String.join("\n        + ", terms),
                String.join(", ", arguments),
                struct.size(),
                (struct.fields().stream().anyMatch(Field::isVariable) ? "    ecal_struct_span span;\n" : "") + checks);
    }
}
