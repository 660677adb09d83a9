/** A valid struct with its layout, free of the compiler's elements. */
@NullMarked
package ecal.codegen.model;

import org.jspecify.annotations.NullMarked;
