package ecal.codegen.analysis;

import com.palantir.javapoet.ClassName;
import ecal.codegen.model.Struct;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import org.jspecify.annotations.Nullable;

/** The classes generated in one compilation, so that none takes the name of another class. */
public final class GeneratedNames {
    private static final String SUPPORT_PACKAGE = "ecal.api.struct.";

    private final Map<ClassName, ClassName> recordByClass = new HashMap<>();

    /** Takes the names of the struct's classes, and says what is wrong if one is not free. */
    public Optional<Mistake> claim(TypeElement record, Struct struct, Elements elements) {
        for (ClassName generated : List.of(struct.structClass(), struct.writerClass(), struct.viewClass())) {
            ClassName other = recordByClass.putIfAbsent(generated, struct.record());
            String name = generated.canonicalName();
            TypeElement existing = find(generated, record, elements);
            if (other != null || (existing != null && !isFromEarlierBuild(existing))) {
                String rival = other == null ? "an existing class" : "the one for " + other.canonicalName();
                return Optional.of(new Mistake(
                        record,
                        "The generated class " + name + " clashes with " + rival
                                + "; rename one, or choose another name with @EcalStruct(name = \"...\")"));
            }
        }
        return Optional.empty();
    }

    public static @Nullable TypeElement find(ClassName name, TypeElement user, Elements elements) {
        ModuleElement module = elements.getModuleOf(user);
        return module == null
                ? elements.getTypeElement(name.canonicalName())
                : elements.getTypeElement(module, name.canonicalName());
    }

    /** An incremental build has the classes of the last one on its path. */
    private static boolean isFromEarlierBuild(TypeElement type) {
        return type.getSuperclass().toString().startsWith(SUPPORT_PACKAGE)
                || ElementFilter.fieldsIn(type.getEnclosedElements()).stream()
                        .anyMatch(field -> field.asType().toString().startsWith(SUPPORT_PACKAGE));
    }
}
