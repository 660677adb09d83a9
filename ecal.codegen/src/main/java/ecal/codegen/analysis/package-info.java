/** Turns a record into a model, or into the list of everything that is wrong with it. */
@NullMarked
package ecal.codegen.analysis;

import org.jspecify.annotations.NullMarked;
