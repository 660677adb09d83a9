package ecal.codegen.analysis;

import java.io.InputStream;
import java.lang.classfile.ClassFile;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.TypeElement;
import javax.tools.FileObject;
import javax.tools.StandardLocation;

/** Lists an enum's constants as they were declared. Eclipse's compiler sorts those of a compiled enum by name. */
public final class ConstantOrder {

    private final ProcessingEnvironment environment;
    private final Predicate<TypeElement> isSource;

    public ConstantOrder(ProcessingEnvironment environment, Predicate<TypeElement> isSource) {
        this.environment = environment;
        this.isSource = isSource;
    }

    /** Returns nothing if the order cannot be known. */
    Optional<List<Element>> of(TypeElement type) {
        List<Element> listed = type.getEnclosedElements().stream()
                .filter(member -> member.getKind() == ElementKind.ENUM_CONSTANT)
                .map(Element.class::cast)
                .toList();
        if (listed.size() < 2 || type.getClass().getName().startsWith("com.sun.tools.javac.") || isSource.test(type)) {
            return Optional.of(listed);
        }
        String file =
                environment.getElementUtils().getBinaryName(type).toString().replace('.', '/') + ".class";
        List<Callable<FileObject>> places = List.of(
                () -> environment.getElementUtils().getFileObjectOf(type),
                () -> environment.getFiler().getResource(StandardLocation.CLASS_PATH, "", file),
                () -> environment.getFiler().getResource(StandardLocation.CLASS_OUTPUT, "", file));
        for (Callable<FileObject> place : places) {
            List<String> fields = fieldsIn(place);
            if (listed.stream().allMatch(constant -> fields.contains(nameOf(constant)))) {
                return Optional.of(listed.stream()
                        .sorted(Comparator.comparingInt(constant -> fields.indexOf(nameOf(constant))))
                        .toList());
            }
        }
        return Optional.empty();
    }

    /** Each way to the class file works only in some of the compiler's settings, and fails in its own manner. */
    private static List<String> fieldsIn(Callable<FileObject> place) {
        try (InputStream in = place.call().openInputStream()) {
            return ClassFile.of().parse(in.readAllBytes()).fields().stream()
                    .map(field -> field.fieldName().stringValue())
                    .toList();
        } catch (Exception _) {
            return List.of();
        }
    }

    private static String nameOf(Element constant) {
        return constant.getSimpleName().toString();
    }
}
