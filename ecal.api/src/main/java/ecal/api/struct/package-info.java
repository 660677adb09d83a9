/** Structs that C++ can cast a pointer to. Programs use the annotations and {@link ecal.api.struct.Structs}; the rest supports the code that {@code ecal.codegen} generates. */
@NullMarked
package ecal.api.struct;

import org.jspecify.annotations.NullMarked;
