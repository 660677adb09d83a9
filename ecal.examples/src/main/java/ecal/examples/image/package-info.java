/** A struct with variable fields, filled in a loan and read in place. */
@NullMarked
package ecal.examples.image;

import org.jspecify.annotations.NullMarked;
