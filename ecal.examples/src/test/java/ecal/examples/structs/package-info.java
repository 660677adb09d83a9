/** Generated structs on their way between nodes. */
@NullMarked
package ecal.examples.structs;

import org.jspecify.annotations.NullMarked;
