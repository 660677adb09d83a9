/**
 * The annotation processor for {@code @EcalStruct} records. Programs put it on the processor path or the processor
 * module path, and do not need it at run time.
 *
 * @provides javax.annotation.processing.Processor
 */
module ecal.codegen {
    requires com.palantir.javapoet;
    requires java.compiler;
    requires static com.google.auto.service;
    requires static org.jspecify;

    provides javax.annotation.processing.Processor with
            ecal.codegen.StructProcessor;
}
