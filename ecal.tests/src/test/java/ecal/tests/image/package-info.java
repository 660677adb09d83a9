/** Tests of what is shipped: the image of the examples, and the artifacts as an outside project uses them. */
@NullMarked
package ecal.tests.image;

import org.jspecify.annotations.NullMarked;
