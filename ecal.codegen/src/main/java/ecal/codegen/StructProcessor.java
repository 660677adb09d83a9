package ecal.codegen;

import com.google.auto.service.AutoService;
import com.palantir.javapoet.JavaFile;
import com.palantir.javapoet.TypeSpec;
import ecal.codegen.analysis.Analysis;
import ecal.codegen.analysis.Annotations;
import ecal.codegen.analysis.ConstantOrder;
import ecal.codegen.analysis.GeneratedNames;
import ecal.codegen.analysis.Mistake;
import ecal.codegen.analysis.StructAnalyzer;
import ecal.codegen.model.Field;
import ecal.codegen.model.Struct;
import ecal.codegen.render.CHeader;
import ecal.codegen.render.Descriptor;
import ecal.codegen.render.PythonModule;
import ecal.codegen.render.RustModule;
import ecal.codegen.render.StructSource;
import ecal.codegen.render.ViewSource;
import ecal.codegen.render.WriterSource;
import java.io.IOException;
import java.io.Writer;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.Processor;
import javax.annotation.processing.RoundEnvironment;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.Element;
import javax.lang.model.element.ModuleElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.tools.StandardLocation;

/** Generates the codecs, writer, view and files for other languages of each {@code @EcalStruct} record. */
@AutoService(Processor.class)
public final class StructProcessor extends AbstractProcessor {
    /** Elements do not outlive their round, so records that wait for another processor's output are kept by name. */
    private final Set<Postponed> postponed = new LinkedHashSet<>();

    private final GeneratedNames generatedNames = new GeneratedNames();

    /** An enum's mistake turns up with each struct that uses it. */
    private final Set<Mistake> reported = new HashSet<>();

    /** The top-level types of all rounds so far. */
    private final Set<String> sources = new HashSet<>();

    private record Postponed(String module, String name) {}

    /** For the service loader. */
    public StructProcessor() {}

    @Override
    public Set<String> getSupportedAnnotationTypes() {
        return Annotations.ALL;
    }

    @Override
    public SourceVersion getSupportedSourceVersion() {
        return SourceVersion.latestSupported();
    }

    /** A record that is still postponed at the end names a missing type, which the compiler reports itself. */
    @Override
    @SuppressWarnings("DoNotClaimAnnotations") // Unclaimed ones are a warning under -Xlint:processing.
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        if (round.processingOver()) {
            return true;
        }
        Elements elements = processingEnv.getElementUtils();
        round.getRootElements().forEach(root -> sources.add(root.toString()));
        StructAnalyzer analyzer = new StructAnalyzer(new ConstantOrder(processingEnv, this::isSource));
        for (TypeElement annotation : annotations) {
            if (Annotations.OF_ENUMS.contains(annotation.getQualifiedName().toString())) {
                round.getElementsAnnotatedWith(annotation)
                        .forEach(
                                element -> analyzer.checkEnumAnnotation(element).forEach(this::report));
            }
        }

        Optional<String> missing = Prerequisites.missing(processingEnv.getSourceVersion());
        for (TypeElement type : typesOf(annotations, round)) {
            if (missing.isPresent()) {
                report(new Mistake(type, missing.get()));
                break;
            }
            switch (analyzer.analyze(type)) {
                case Analysis.Valid(Struct struct) -> generate(type, struct);
                case Analysis.Invalid(List<Mistake> mistakes) -> mistakes.forEach(this::report);
                case Analysis.Incomplete() -> {
                    ModuleElement module = elements.getModuleOf(type);
                    postponed.add(new Postponed(
                            module == null ? "" : module.getQualifiedName().toString(),
                            type.getQualifiedName().toString()));
                }
            }
        }
        return true;
    }

    private Set<TypeElement> typesOf(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        Elements elements = processingEnv.getElementUtils();
        Set<TypeElement> types = new LinkedHashSet<>();
        for (Postponed earlier : postponed) {
            ModuleElement module = elements.getModuleElement(earlier.module());
            types.add(
                    module == null
                            ? elements.getTypeElement(earlier.name())
                            : elements.getTypeElement(module, earlier.name()));
        }
        postponed.clear();
        for (TypeElement annotation : annotations) {
            if (annotation.getQualifiedName().contentEquals(Annotations.STRUCT)) {
                types.addAll(ElementFilter.typesIn(round.getElementsAnnotatedWith(annotation)));
            }
        }
        return types;
    }

    private void generate(TypeElement record, Struct struct) {
        Elements elements = processingEnv.getElementUtils();
        Optional<Mistake> mistake =
                generatedNames.claim(record, struct, elements).or(() -> misfitInLibrary(record, struct));
        if (mistake.isPresent()) {
            report(mistake.get());
            return;
        }
        try {
            write(StructSource.render(struct), struct, record);
            write(WriterSource.render(struct), struct, record);
            write(ViewSource.render(struct), struct, record);
            write(".h", CHeader.render(struct), struct, record);
            write(".py", PythonModule.render(struct), struct, record);
            write(".rs", RustModule.render(struct), struct, record);
        } catch (IOException e) {
            report(new Mistake(record, "Cannot write the generated files of " + struct.name() + ": " + e.getMessage()));
        }
    }

    private boolean isSource(TypeElement type) {
        return sources.contains(
                processingEnv.getElementUtils().getOutermostTypeElement(type).toString());
    }

    /** Says what is wrong if a nested struct was compiled earlier, and its generated classes do not fit its record. */
    private Optional<Mistake> misfitInLibrary(TypeElement record, Struct struct) {
        Elements elements = processingEnv.getElementUtils();
        for (Field field : struct.fields()) {
            if (field.type() instanceof Struct nested
                    && !sources.contains(nested.record().topLevelClassName().canonicalName())) {
                String subject = "The struct " + nested.record().canonicalName() + " of '" + field.name() + "' ";
                TypeElement generated = GeneratedNames.find(nested.structClass(), record, elements);
                if (generated == null) {
                    return Optional.of(
                            new Mistake(
                                    record,
                                    subject
                                            + "comes without its generated classes; build its library with the ecal.codegen processor"));
                }
                if (ElementFilter.fieldsIn(generated.getEnclosedElements()).stream()
                        .noneMatch(constant -> constant.getSimpleName().contentEquals(Struct.FINGERPRINT)
                                && Objects.equals(constant.getConstantValue(), Descriptor.fingerprint(nested)))) {
                    return Optional.of(
                            new Mistake(
                                    record,
                                    subject
                                            + "was generated by an earlier release, or before a type in it changed; compile its library again, in a clean build"));
                }
            }
        }
        return Optional.empty();
    }

    private void write(String extension, String text, Struct struct, Element origin) throws IOException {
        try (Writer file = processingEnv
                .getFiler()
                .createResource(
                        StandardLocation.SOURCE_OUTPUT,
                        struct.record().packageName(),
                        struct.name() + extension,
                        origin)
                .openWriter()) {
            file.write(text);
        }
    }

    private void write(TypeSpec type, Struct struct, Element origin) throws IOException {
        JavaFile.builder(
                        struct.record().packageName(),
                        type.toBuilder().addOriginatingElement(origin).build())
                .addFileComment(
                        "Generated by ecal.codegen from $L. Do not edit.",
                        struct.record().canonicalName())
                // An import keeps a class called String in the same package from hiding the real one.
                .skipJavaLangImports(false)
                .indent("    ")
                .build()
                .writeTo(processingEnv.getFiler());
    }

    private void report(Mistake mistake) {
        if (reported.add(mistake)) {
            processingEnv.getMessager().printError(mistake.message(), mistake.element());
        }
    }
}
