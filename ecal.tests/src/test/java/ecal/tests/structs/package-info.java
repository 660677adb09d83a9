/** Generated structs on their way between nodes. */
@NullMarked
package ecal.tests.structs;

import org.jspecify.annotations.NullMarked;
