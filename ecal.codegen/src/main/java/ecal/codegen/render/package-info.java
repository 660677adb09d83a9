/** Writes a model as Java source, as a C header and as a descriptor. */
@NullMarked
package ecal.codegen.render;

import org.jspecify.annotations.NullMarked;
